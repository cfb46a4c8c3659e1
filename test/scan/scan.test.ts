import { rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { analyzeFiles, analyzePaths, analyzeSource, InputError } from "../../src/index.js";
import { temporaryFolder } from "../support/repository.js";
import { brief, divide, project } from "./review.js";

async function findingsIn(files: Record<string, string | Uint8Array>) {
  return brief((await analyzeFiles(files)).report.findings);
}

describe("a call reaches", () => {
  const caller = "int count(void);\nint f(void) { return 8 / count(); }\n";
  const [zero, one] = ["int count(void) { return 0; }\n", "int count(void) { return 1; }\n"];
  it.each([
    ["a definition in another folder", { "lib/far/b.c": zero }, true],
    ["its own file's before any other", { "src/a.c": caller + one, "src/b.c": zero }, false],
    ["the nearer of two", { "src/b.c": zero, "lib/c.c": one }, true],
    ["neither of two that are equally near", { "src/b.c": zero, "src/c.c": zero }, false],
    ["the one of two that is switched on", { "src/b.c": zero, "src/c.c": `#ifdef EXOTIC\n${one}#endif\n` }, true],
    ["no stub that other macros replace", { "src/b.c": `#ifdef WITH_COUNT\n${one}#else\n${zero}#endif\n` }, false],
    [
      "no function that a macro reduces to a stub",
      { "src/b.c": "#define ON 0\nint count(void) {\n  if (!ON) return 0;\n  return 1;\n}\n" },
      false,
    ],
    ["no other file's static", { "src/b.c": `static ${zero}` }, false],
    ["no stand-in among the tests", { "src/tests/stub.c": zero }, false],
    ["vendored code, though that is not judged", { "vendor/b.c": zero + divide("theirs") }, true],
  ])("%s", async (_, files, isFound) => {
    expect(await findingsIn({ "src/a.c": caller, ...files })).toEqual(isFound ? ["division-by-zero src/a.c:2"] : []);
  });
});

describe("a scan", () => {
  it("judges a string", async () => {
    const { report, sources } = await analyzeSource(divide("f"));
    expect(report.findings).toMatchObject([{ rule: "division-by-zero", file: "input.c", function: "f", cwe: 369 }]);
    expect(sources).toEqual({ "input.c": divide("f") });
  });

  it("merges configurations, and counts each function once", async () => {
    const text =
      "int f(int a) {\n  int n = 0;\n#ifdef EXOTIC\n  if (a > 1) return 1 / n;\n#endif\n  return 2 / n;\n}\n";
    const { report } = await analyzeSource(text);
    expect(brief(report.findings)).toEqual(["division-by-zero input.c:4", "division-by-zero input.c:6"]);
    expect(report.stats.analyzed).toBe(1);
  });

  it("applies severities, patterns and static assertions", async () => {
    const settings =
      "rules: { division-by-zero: note }\npatterns: [{ id: no-doubling, match: '* 2', message: shift, severity: warning }]\n";
    const { report } = await analyzeFiles({
      ".github/cverify.yml": settings,
      "a.c": `${divide("f")}_Static_assert(sizeof(int) == 2, "small");\n`,
    });
    expect(report.findings.map((one) => `${one.severity} ${one.rule} ${one.function}`)).toEqual([
      "warning no-doubling f",
      "note division-by-zero f",
      "error assertion ",
    ]);
  });

  it("finds a module's boundary", async () => {
    const { report } = await analyzeFiles({
      "ring/ring.h": "int ring_first(const int *items);\n",
      "ring/ring.c":
        '#include "ring.h"\nint ring_first(const int *items) { return *items; }\nint inner(const int *p) { return *p; }\n',
    });
    expect(brief(report.findings)).toEqual(["module-boundary ring/ring.c:2"]);
    expect(report.boundaries).toMatchObject([{ module: "ring", function: "ring_first" }]);
  });

  it("leaves vendored code out unless it is named", async () => {
    const root = temporaryFolder({ "vendor/lib/a.c": divide("f") });
    const { report } = await analyzePaths(["."], { root });
    expect([report.findings, report.skipped[0]?.reason]).toEqual([[], expect.stringContaining("vendored")]);
    for (const path of ["vendor/lib", "vendor/lib/a.c"])
      expect((await analyzePaths([path], { root })).report.findings).toHaveLength(1);
  });

  it("judges a file outside its root, with the headers that are named", async () => {
    const outer = temporaryFolder({
      "root/x.txt": "",
      "else/a.c": `#include <n.h>\n${divide("f", "N")}`,
      "inc/n.h": "#define N 0\n",
    });
    const { report } = await analyzePaths([join(outer, "else/a.c")], {
      root: join(outer, "root"),
      includeFolders: ["../inc"],
    });
    expect(brief(report.findings)).toEqual(["division-by-zero ../else/a.c:6"]);
  });

  it.each([
    { command: String.raw`cc -I ../two -DOTHER="a b" -D"LESS=2" -c ../a.c` },
    { arguments: ["cc", "-isystem/built/there/two", "-D", "LESS=2", "../a.c"] },
  ])("uses a compile_commands.json from another checkout: %j", async (entry) => {
    const root = temporaryFolder({
      "a.c": `#include <n.h>\n${divide("f", "N - LESS")}`,
      "one/n.h": "#define N 1\n",
      "two/n.h": "#define N 2\n",
      "compile_commands.json": JSON.stringify([{ directory: "/built/there/out", file: "../a.c", ...entry }]),
    });
    expect(brief((await analyzePaths(["a.c"], { root })).report.findings)).toEqual(["division-by-zero a.c:6"]);
  });
});

describe("files as people save them", () => {
  const source = (comment: string) =>
    `#include "sub/Zero.h"\nint f(int total)\n{\n  int parts = ZERO; // ${comment}\n  return /* ${comment} */ total / parts;\n}\n`;
  const plain = source("ab");
  const bytes = (comment: string) => Buffer.from(source(comment), "latin1");
  const utf16 = Buffer.from(`\uFEFF${source("é字")}`, "utf16le");
  it.each([
    ["plain", plain],
    ["UTF-8 with a mark", `\uFEFF${source("é😀")}`],
    ["UTF-16LE", utf16],
    ["UTF-16BE", Buffer.from(utf16).swap16()],
    ["Latin-1", bytes("r\xe9")],
    ["GBK", bytes("\xd6\xd0\xce\xc4")],
    ["Shift-JIS that ends in a backslash's byte", bytes("\x82\xcc\x95\x5c")],
    ["CRLF", plain.replaceAll("\n", "\r\n")],
    ["mixed line ends", plain.replace("\n{\n", "\r\n{\r")],
    ["tabs and form feeds", plain.replaceAll("  ", "\t\f")],
    ["a continued line", plain.replace("total)\n{", "total)\\\n{")],
    ["no last newline", plain.trimEnd()],
    ["a backslash and the wrong case in an include", plain.replace("sub/Zero", "SUB\\zero")],
  ])("%s", async (_, content) => {
    const { report } = await analyzeFiles({ "мой код/a b.c": content, "мой код/sub/Zero.h": "#define ZERO 0" });
    expect(report.findings).toMatchObject([{ rule: "division-by-zero", file: "мой код/a b.c", line: 5, column: 25 }]);
  });
});

describe("bad input", () => {
  it("is passed over with a reason, and costs no other finding", async () => {
    const { folder, git, review, commit } = project({});
    symlinkSync("../outside.c", join(folder, "link.c"));
    commit({
      "good.c": `${divide("f")}int broken(void) { return 1 + ; }\n`,
      "binary.c": Buffer.from([0x7f, 0x45, 0, 0, 1, 2, 0]),
      "class.h": "class Shape {\npublic:\n  int sides;\n};\n",
      "stored.c": "version https://git-lfs.github.com/spec/v1\noid sha256:0\nsize 1\n",
    });
    git("update-index", "--add", "--cacheinfo", `160000,${"1".repeat(40)},module`);
    git("commit", "-q", "--amend", "--no-edit");
    const report = await review();
    expect(brief(report.findings)).toEqual(["division-by-zero good.c:5"]);
    expect(report.stats).toEqual({ analyzed: 1, cached: 0, skipped: 1 });
    expect(report.skipped).toMatchObject([
      { file: "binary.c", reason: expect.stringContaining("binary") },
      { file: "class.h", reason: expect.stringContaining("C++") },
      { file: "good.c", function: "broken" },
      { file: "link.c", reason: expect.stringContaining("link") },
      { file: "module", reason: expect.stringContaining("submodule") },
      { file: "stored.c", reason: expect.stringContaining("LFS") },
    ]);
  });

  it("makes no old finding new when the base's blob is missing, and is not remembered", async () => {
    const { folder, git, commit, review } = project({ "a.c": divide("f") });
    commit({ "a.c": divide("f") + divide("g") });
    const id = git("rev-parse", "HEAD^:a.c");
    rmSync(join(folder, ".git/objects", id.slice(0, 2), id.slice(2)));
    expect(await review()).toMatchObject({
      findings: [],
      skipped: [{ file: "a.c", reason: expect.stringContaining("missing") }],
    });
    git("hash-object", "-w", join(temporaryFolder({ "a.c": divide("f") }), "a.c"));
    expect(brief((await review()).findings)).toEqual(["division-by-zero a.c:11"]);
  });

  it("is named when there is no C, or the settings file has the wrong name", async () => {
    const { report } = await analyzeFiles({ ".github/cverify.yaml": "" });
    expect(report.problems).toEqual([
      expect.stringContaining("name it .github/cverify.yml"),
      expect.stringContaining("No .c or .h file"),
    ]);
  });

  it("is refused when a path leaves the tree", async () => {
    await expect(analyzeFiles({ "../a.c": "" })).rejects.toThrow(InputError);
  });
});
