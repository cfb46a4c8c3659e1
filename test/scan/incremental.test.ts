import { describe, expect, it } from "vitest";
import { analyzeFiles, type CacheStore } from "../../src/scan/index.js";
import { writeFiles } from "../support/repository.js";
import { brief, divide, project } from "./review.js";

describe("a diff", () => {
  it("judges only the touched function, and reports only what is new", async () => {
    const report = await project({ "a.c": divide("old") + divide("edited", 2) }).push({
      "a.c": divide("old") + divide("edited"),
    });
    expect(brief(report.findings)).toEqual(["division-by-zero a.c:11"]);
    expect(report.stats).toEqual({ analyzed: 1, cached: 0, skipped: 0 });
  });

  it("judges those that a struct's new member can break, and not those that merely point to it", async () => {
    const file = (member: string) => `#include <stdlib.h>
struct pair { ${member} int first, second; };
int get(struct pair *p) { return p->second; }
struct pair *make(void) { struct pair *p = malloc(8); if (p) p->second = 0; return p; }
`;
    const report = await project({ "a.c": file("") }).push({ "a.c": file("int added;") });
    expect([brief(report.findings), report.stats.analyzed]).toEqual([["buffer-overflow a.c:4"], 1]);
  });

  it("analyzes nothing the second time, unless told to start afresh", async () => {
    const { push, review } = project({ "a.c": divide("f", 2) });
    const first = await push({ "a.c": divide("f") });
    expect(await review()).toEqual({ ...first, stats: { analyzed: 0, cached: 1, skipped: 0 } });
    expect((await review({ head: undefined })).stats).toEqual({ analyzed: 0, cached: 1, skipped: 0 });
    expect(await review({ fresh: true })).toEqual(first);
  });

  it("lists what was fixed and what stays, with the base's fingerprints", async () => {
    const { push } = project({ "a.c": "" });
    const before = await push({ "a.c": divide("f") + divide("g") });
    const after = await push({ "a.c": divide("f", 2) + divide("g").replace("+ 1", "+ 3") });
    expect(before.findings).toHaveLength(2);
    expect(after.findings).toEqual([]);
    expect(after.comparison).toEqual({ fixed: [before.findings[0]], older: [before.findings[1]] });
  });

  it("reviews the work tree, and from the merge base", async () => {
    const { folder, git, commit, review } = project({ "a.c": divide("f"), "b.c": divide("g", 2) });
    git("branch", "topic");
    commit({ "a.c": divide("f", 2) });
    git("checkout", "-q", "topic");
    writeFiles(folder, { "b.c": divide("g") });
    expect((await review({ base: "main", head: undefined })).findings).toHaveLength(2);
    expect(brief((await review({ base: "main", head: undefined, mergeBase: true })).findings)).toEqual([
      "division-by-zero b.c:5",
    ]);
  });

  it("tells which of two findings that are alike is the new one", async () => {
    const body = (...lines: string[]) => `int f(int a)\n{\n${lines.join("\n")}\n  return 0;\n}\n`;
    const [old, added] = ["  if (a == 1) abort();", "  if (a == 2) abort();"];
    const settings = "patterns: [{ id: no-abort, match: 'abort (', message: return an error }]\n";
    const report = await project({ ".github/cverify.yml": settings, "a.c": body(old) }).push({
      "a.c": body(added, old),
    });
    expect(brief(report.findings)).toEqual(["no-abort a.c:3"]);
    expect(report.findings[0]!.fingerprint).not.toBe(report.comparison!.older[0]!.fingerprint);
  });
});

describe("an old finding is not new after", () => {
  const [bad, good] = [divide("bad"), divide("good", 2)];
  const split = `static int half(int total)\n{\n  int parts = 0;\n  return total / parts;\n}\nint bad(int total) { return total * 2; }\n`;
  it.each([
    ["moving its function", { "a.c": `${good}\n\n${bad}` }, 0],
    ["editing a comment", { "a.c": bad.replace("{", "{ /* a\n comment */") + good }, 0],
    ["reformatting", { "a.c": (bad + good).replaceAll("\n", " ").replaceAll(" = ", "=") }, 0],
    ["changing line ends", { "a.c": (bad + good).replaceAll("\n", "\r\n") }, 0],
    ["renaming the file", { "a.c": null, "lib/b.c": bad + good }, 0],
    ["renaming and editing the file", { "a.c": null, "b.c": bad.replace("+ 1", "+ 2") + good }, 1],
    ["renaming its function", { "a.c": divide("renamed") + good }, 1],
    ["renaming its variable", { "a.c": bad.replaceAll("parts", "pieces") + good }, 1],
    ["moving its function to another file", { "a.c": good, "other.c": bad }, 1],
    ["moving its lines into a new function", { "a.c": split + good }, 2],
  ])("%s", async (_, changes, touched) => {
    const report = await project({ "a.c": bad + good, "other.c": "int other;\n" }).push(changes, { findFixed: false });
    expect(report.findings).toEqual([]);
    expect(report.stats.analyzed).toBe(touched);
    expect(report.comparison?.older).toHaveLength(Math.min(touched, 1));
  });

  it("another function gains an arm under the same macro", async () => {
    const arm = (divisor: number) => `#ifdef EXOTIC\n  { int n = ${divisor}; a = a / n; }\n#endif\n`;
    const file = (added: string) => `int f(int a) {\n${arm(0)}  return a;\n}\nint g(int a) {\n${added}  return a;\n}\n`;
    const report = await project({ "a.c": file("") }).push({ "a.c": file(arm(2)) });
    expect([report.findings, report.stats.analyzed]).toEqual([[], 1]);
  });
});

describe("a finding is new when", () => {
  const index =
    '#include "sizes.h"\nvoid at(struct box *out) { struct box b = {0}; b.cells[LAST] = 1; *out = b; }\nint other(void) { return 1; }\n';
  const sizes = (cells: number, last: number) => `#define LAST ${last}\nstruct box { int cells[${cells}]; };\n`;
  it.each([
    ["a macro", sizes(4, 4)],
    ["a type", sizes(3, 3)],
  ])("%s changes in a header that an unchanged file includes", async (_, header) => {
    const files = { "src/a.c": index, "include/sizes.h": '#include "inner.h"\n', "include/inner.h": sizes(4, 3) };
    const report = await project(files).push({ "include/inner.h": header });
    expect(brief(report.findings)).toEqual(["buffer-overflow src/a.c:2"]);
    expect(report.stats.analyzed).toBe(1);
  });

  it("an included fragment changes", async () => {
    const files = { "a.c": divide("f", '\n#include "value.inc"\n'), "value.inc": "2\n" };
    expect(brief((await project(files).push({ "value.inc": "0\n" })).findings)).toEqual(["division-by-zero a.c:7"]);
  });

  it("it is in a header's function, which relies on the file that includes it", async () => {
    const files = { "user.c": '#define NONE 0\n#include "inline.h"\n', "inline.h": `static inline ${divide("f", 2)}` };
    const report = await project(files).push({ "inline.h": `static inline ${divide("f", "NONE")}` });
    expect(brief(report.findings)).toEqual(["division-by-zero inline.h:5"]);
  });

  it("it is under an #if that is off", async () => {
    const file = (divisor: number) => `#if defined(EXOTIC) && LEVEL > 2\n${divide("f", divisor)}#endif\n`;
    expect(brief((await project({ "a.c": file(2) }).push({ "a.c": file(0) })).findings)).toEqual([
      "division-by-zero a.c:6",
    ]);
  });

  it("its function is a copy of one that stays", async () => {
    const report = await project({ "a.c": divide("f") }).push({ "a.c": divide("f") + divide("g") });
    expect(brief(report.findings)).toEqual(["division-by-zero a.c:11"]);
  });

  it("its file moves out of an ignored folder", async () => {
    const { push } = project({ ".github/cverify.yml": "ignore: [old/**]\n", "old/a.c": divide("f") });
    expect(brief((await push({ "old/a.c": null, "a.c": divide("f") })).findings)).toEqual(["division-by-zero a.c:5"]);
  });

  it("its severity rises to blocking", async () => {
    const file = (body: string) => `int f(int *p)\n{\n${body}\n}\n`;
    const { push } = project({ "a.c": "" });
    const before = await push({ "a.c": file("  int value = *p;\n  if (!p) return 0;\n  return value;") });
    const after = await push({ "a.c": file("  p = 0;\n  int value = *p;\n  return value;") });
    expect([...before.findings, ...after.findings].map(({ rule, severity }) => `${severity} ${rule}`)).toEqual([
      "warning null-dereference",
      "error null-dereference",
    ]);
  });

  it("the change tries to switch its own gate off", async () => {
    const report = await project({ "a.c": divide("f", 2) }).push({
      ".github/cverify.yml": "rules: { division-by-zero: off }\n",
      ".gitattributes": "a.c linguist-vendored\n",
      "a.c": `/* Code generated by a tool. DO NOT EDIT. */\n${divide("f")}`,
    });
    expect(brief(report.findings)).toEqual(["division-by-zero a.c:6"]);
  });
});

describe("a fingerprint", () => {
  it.each([
    ["an old file", { "a.c": divide("f", 2) }],
    ["a file that the change adds", {}],
  ])("in %s survives later pushes that move and rename", async (_, files) => {
    const { push, first } = project({ "keep.c": "", ...files });
    const [one] = (await push({ "a.c": divide("f") })).findings;
    const [two] = (await push({ "a.c": null, "b.c": `\n\n${divide("f")}` }, { base: first })).findings;
    expect(two).toMatchObject({ file: "b.c", line: 7, fingerprint: one!.fingerprint });
  });
});

describe("a suppression", () => {
  it("silences a finding, and is listed by the change that adds it only", async () => {
    const silenced = divide("f").replace("  return", "  // cverify-ignore division-by-zero: meant\n  return");
    const { push } = project({ "a.c": divide("f", 2) });
    const report = await push({ "a.c": silenced });
    expect(report.findings).toEqual([]);
    expect(report.suppressions).toEqual([{ file: "a.c", line: 5, rule: "division-by-zero", reason: "meant" }]);
    expect((await push({ "a.c": `\n${silenced}` })).suppressions).toEqual([]);
  });
});

describe("a cached judgement", () => {
  const files = {
    "main.c": '#include "api.h"\nint f(void)\n{\n  count parts = BIAS + zero();\n  return 8 / parts;\n}\n',
    "api.h": "#define BIAS 0\ntypedef int count;\nint zero(void);\n",
    "zero.c": "int deep(void);\nint zero(void) { return deep(); }\n",
    "deep.c": "int deep(void)\n{\n  return 0;\n}\n",
  };

  /** Scans `before`, then `after` from its cache, which must say just what a scan with none does. */
  async function rescan(before: Record<string, string>, changes: Record<string, string>) {
    const entries = new Map<string, string>();
    const cache: CacheStore = {
      getMany: async (keys) => keys.map((key) => entries.get(key)),
      putMany: async (added) => added.forEach(([key, value]) => entries.set(key, value)),
    };
    await analyzeFiles(before, { cache });
    const after = { ...before, ...changes };
    const [{ report }, { report: cold }] = [await analyzeFiles(after, { cache }), await analyzeFiles(after)];
    expect(JSON.stringify(report.findings)).toBe(JSON.stringify(cold.findings));
    return report;
  }

  it("follows the function and its callees as they move", async () => {
    const spread = (text: string) => `/* moved */\n\n${text.replace("{", "{ // why\n\n")}`;
    const report = await rescan(files, { "main.c": spread(files["main.c"]), "deep.c": spread(files["deep.c"]) });
    expect(report.stats).toEqual({ analyzed: 0, cached: 3, skipped: 0 });
    expect(brief(report.findings)).toEqual(["division-by-zero main.c:9"]);
  });

  it("moves its fix with it", async () => {
    const text = '#include <stdio.h>\nvoid f(void)\n{\n  int n = 0;\n  scanf("%d", n);\n}\n';
    const report = await rescan({ "a.c": text }, { "a.c": `\n\n${text}` });
    expect([report.stats.cached, report.findings[0]?.fix?.edits[0]?.line]).toEqual([1, 7]);
    await rescan({ "a.c": text }, { "a.c": text.replace("  scanf", "\n\tscanf") });
  });

  it.each([
    ["a macro", { "api.h": files["api.h"].replace("BIAS 0", "BIAS 1") }, 1],
    ["a type", { "api.h": files["api.h"].replace("int count", "unknown_t count") }, 1],
    ["a callee's callee", { "deep.c": files["deep.c"].replace("0", "1") }, 3],
    ["which definition is meant", { "rival.c": "int zero(void) { return 1; }\n" }, 2],
  ])("is dropped when %s changes", async (what, changes, analyzed) => {
    const report = await rescan(files, changes);
    expect(report.stats.analyzed).toBe(analyzed);
    if (what !== "a type") expect(report.findings).toEqual([]);
  });

  it("is dropped when a constant's value changes", async () => {
    const constant = {
      "a.c": "extern const int parts;\nint f(void) { return 8 / parts; }\n",
      "b.c": "const int parts = 2;\n",
    };
    const report = await rescan(constant, { "b.c": "const int parts = 0;\n" });
    expect(brief(report.findings)).toEqual(["division-by-zero a.c:2"]);
  });
});
