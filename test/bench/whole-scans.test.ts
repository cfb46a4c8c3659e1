import { describe, expect, it } from "vitest";
import { ITC_SUITES } from "../../bench/accuracy/itc.js";
import { temporaryFolder, temporaryRepository } from "../support/repository.js";
import {
  accuracy,
  checkout,
  HEADERS,
  nullRead,
  sound,
  table,
  untestedAllocation,
  untestedStream,
  zeroDivision,
} from "./support.js";

describe("itc", () => {
  it("wins a case whose defect is reported and whose twin is not", () => {
    const { folder, commit } = temporaryRepository();
    const files = Object.keys(ITC_SUITES).flatMap((name) => [`01.w_Defects/${name}.c`, `02.wo_Defects/${name}.c`]);
    commit({
      ...Object.fromEntries(files.map((file) => [file, "\n"])),
      "01.w_Defects/null_pointer.c": [
        nullRead("n_001"),
        nullRead("n_002_func"),
        zeroDivision("n_003"),
        sound("n_004"),
        nullRead("n_main"),
      ]
        .join("")
        .replaceAll(") { ", ")\n{ "),
      "02.wo_Defects/null_pointer.c": (sound("n_001") + nullRead("n_002")).replaceAll(") { ", ")\n{ "),
    });
    const { stdout } = accuracy(folder, "itc", "regehr/itc-benchmarks=.", "--commit=HEAD", "--build", checkout());
    expect(stdout).toMatch(/null_pointer +won +1\/ 4 +missed 003 004 +alarms on fixed 002\n/);
    expect(stdout).toContain("cases=4 detected_pct=50 alarms_pct=25 won_pct=25");
  });
});

describe("sample", () => {
  it("draws by its seed from the commit's paths, with no settings and no untested allocations", () => {
    const { folder, commit } = temporaryRepository();
    const errors = Array.from({ length: 12 }, (_, i) => nullRead(`f${i}`)).join("");
    const sampled = commit({
      ".github/cverify.yml": "rules: { null-dereference: off }",
      "src/a.c": HEADERS + untestedAllocation("boxed") + untestedStream("opened") + errors,
      "other/b.c": zeroDivision("g"),
    });
    commit({ "src/a.c": sound("f") });
    const sample = (seed: number) =>
      accuracy(folder, "sample", "a/b=.", `--scan=a/b@HEAD^:src`, "--size=3", `--seed=${seed}`, "--build", checkout());

    const { stdout, stderr } = sample(1);
    expect(stderr).toContain("errors=12 warnings=1 untested_allocations=1 drawn=4");
    const rows = stdout.split("\n").map((line) => line.split("\t"));
    expect(rows[0]!.join(" ")).toBe("repo commit file function line rule severity label note");
    expect(rows.filter((cells) => cells[6] === "error")).toHaveLength(3);
    expect(rows[4]).toEqual(["a/b", sampled, "src/a.c", "opened", "4", "unchecked-null-return", "warning", "", ""]);
    expect(sample(1).stdout).toBe(stdout);
    expect(sample(2).stdout).not.toBe(stdout);
  });
});

describe("precision", () => {
  const header = "repo commit file function line rule severity label note".split(" ");
  const row = (repo: string, severity: string, label: string) => [repo, "abc1234", "a.c", "f", 1, "r", severity, label];

  it("counts real and latent findings as right, by set and project", () => {
    const errors = ["real", "latent", "false", "unsure"].map((label) => row("a/b", "error", label));
    const folder = temporaryFolder({
      "sets/one.tsv": table(header, ...errors, row("c/d", "error", "real"), row("c/d", "warning", "false")),
      "sets/two.tsv": table(header, row("e/f", "warning", "latent")),
    });
    expect(accuracy(folder, "precision", "sets").stdout.trim().split("\n").slice(2)).toEqual([
      "| one | a/b | 2 of 4 (50%) | none |",
      "| one | c/d | 1 of 1 (100%) | 0 of 1 (0%) |",
      "| one | all | 3 of 5 (60%) | 0 of 1 (0%) |",
      "| two | e/f | none | 1 of 1 (100%) |",
      "| two | all | none | 1 of 1 (100%) |",
    ]);
  });

  it("refuses a row that has no label yet", () => {
    const folder = temporaryFolder({ "one.tsv": table(header, row("a/b", "error", "")) });
    const { status, stderr } = accuracy(folder, "precision", "one.tsv");
    expect(stderr).toMatch(/one.tsv:2: label is "": .*latent/);
    expect(status).toBe(1);
  });
});

describe("compare", () => {
  it("lists what a whole scan gains, loses and grades otherwise", () => {
    const { folder, commit } = temporaryRepository();
    commit({ "a.c": HEADERS + nullRead("f") + zeroDivision("g") + untestedStream("h") });
    const older = checkout("rules: { division-by-zero: off }");
    const newer = checkout("rules: { null-dereference: warning, unchecked-null-return: off }");
    const { stdout } = accuracy(folder, "compare", older, newer, "a/b=.", "--scan=a/b");
    expect(stdout).toMatch(/^gained .* error division-by-zero a.c:4 in g: \S/m);
    expect(stdout).toMatch(/^lost .* warning unchecked-null-return a.c:5 in h: \S/m);
    expect(stdout).toMatch(/^changed .* error -> warning null-dereference a.c:3 in f: \S/m);
    expect(stdout).toContain("compared=1 gained=1 lost=1 changed=1 same=0");
  });
});
