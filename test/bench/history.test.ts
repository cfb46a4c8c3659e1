import { describe, expect, it } from "vitest";
import { temporaryFolder, temporaryRepository } from "../support/repository.js";
import { accuracy, checkout, HEADERS, nullRead, sound, table, untestedAllocation, zeroDivision } from "./support.js";

const COLUMNS = ["repo", "introduced", "fix", "file", "function", "first_line", "last_line", "kind", "reach"];

/** One commit brings a bug to each of lines 1 and 2, and the next fixes them. */
function history() {
  const { folder, commit } = temporaryRepository();
  commit({ "README.md": "" });
  commit({ "a.c": sound("f") + sound("g") + sound("h") });
  const bug = commit({ "a.c": nullRead("f") + zeroDivision("g") + sound("h") });
  const fix = commit({ "a.c": sound("f") + sound("g") + sound("h") });
  const here = temporaryFolder({
    "bugs.tsv": table(
      COLUMNS,
      ["a/b", bug, fix, "a.c", "f", 1, 1, "null", "local"],
      ["a/b", bug, fix, "a.c", "wrong_kind", 2, 2, "leak", "local"],
      ["a/b", bug, fix, "a.c", "wrong_place", 3, 3, "null", "local"],
      ["a/b", "0000000", "0000000", "a.c", "absent", 1, 1, "null", "local"],
      ["c/d", bug, fix, "a.c", "f", 1, 1, "null", "local"],
    ),
  });
  const run = (...args: string[]) => accuracy(here, ...args, `a/b=${folder}`, "--table", "bugs.tsv").stdout;
  return { run, commit, bug: bug.slice(0, 10) };
}

describe("the measures on history", () => {
  it("catch an introduced bug only by its kind and place, and say what failed or was left out", () => {
    const { run, bug } = history();
    const output = run("introduced", "--build", checkout());
    expect(output).toContain("Left out 1 of 5 rows. Not given: c/d");
    expect(output).toMatch(
      /caught .* f \S+\n +hit +error null-dereference a.c:1\n +other error division-by-zero a.c:2/,
    );
    expect(output.match(new RegExp(`^missed a/b ${bug}`, "gm"))).toHaveLength(2);
    expect(output).toMatch(/FAILED a\/b 0000000 .*unknown revision/);
    expect(output).toContain("cases=4 caught=1 caught_pct=25 failed=1 blocking_pct=100 other_findings=5");
  });

  it("count a warning as caught but not as blocking, and a note as neither", () => {
    const { run } = history();
    const at = (severity: string) => run("introduced", "--build", checkout(`rules: { null-dereference: ${severity} }`));
    expect(at("warning")).toContain("caught=1 caught_pct=25 failed=1 blocking_pct=0");
    expect(at("note")).toContain("caught=0");
  });

  it("undo a fix", () => {
    expect(history().run("regressions", "--build", checkout())).toContain("cases=4 caught=1 caught_pct=25 failed=1");
  });

  it("credit a peer only when it reports more with the bug than without", () => {
    const { run } = history();
    expect(run("regressions", "--tool", "gcc")).toContain("cases=4 caught=1 caught_pct=25 failed=1");

    const { folder, commit: change } = temporaryRepository();
    change({ "a.c": nullRead("f") });
    const noFix = change({ "a.c": nullRead("f") + sound("g") });
    const here = temporaryFolder({ t: table(COLUMNS, ["a/b", noFix, noFix, "a.c", "f", 1, 1, "null", "local"]) });
    const peer = (measure: string) => accuracy(here, measure, `a/b=${folder}`, "--table=t", "--tool=gcc").stdout;
    expect(peer("introduced")).toContain("cases=1 caught=1");
    expect(peer("regressions")).toContain("cases=1 caught=0 caught_pct=0 failed=0");
  });

  it("take the newest commits for noise, or the newest large ones", () => {
    const { run, commit } = history();
    commit({ "b.c": HEADERS + untestedAllocation("boxed") });
    commit({ "README.md": "No C changes here.\n" });
    const noise = (...args: string[]) => run("noise", "--build", checkout(), ...args);
    expect(noise("--commits=3")).toContain("commits=3 blocked_pct=33.3 commented_pct=66.7 failed=0");
    expect(noise("--commits=3", "--least-lines=3")).toContain("commits=2 blocked_pct=0 commented_pct=50 failed=0");
  });

  it("compare two builds on a table's commits, each once", () => {
    const { run, bug } = history();
    const output = run("compare", checkout("rules: { division-by-zero: off }"), checkout(), "--on=introduced");
    expect(output).toContain(`gained  a/b ${bug} error division-by-zero a.c:2 in g: `);
    expect(output).toContain("compared=1 gained=1 lost=0 changed=0 same=1 new_fingerprints=0 failed=1");
  });
});
