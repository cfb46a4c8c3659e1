import { spawnSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import type { Report } from "../../src/finding/report.js";
import { analyzeDiff, analyzeFiles } from "../../src/scan/index.js";
import { builtCli } from "../support/built.js";
import { temporaryFolder, temporaryRepository } from "../support/repository.js";
import { sarifErrors } from "../support/sarif.js";

const SETTINGS = ".github/cverify.yml";
const listed = (report: Report) =>
  report.findings.map((each) => `${each.file}:${each.line} ${each.severity} ${each.rule}`);

const dividing = (note = "") => `int share(int total) {\n  int parts = 0;\n  return total / parts; ${note}\n}\n`;
const NO_STRTOK = 'patterns:\n  - { id: no-strtok, match: "strtok (", message: use strtok_r, severity: error }\n';
const splitting = (name: string) => `char *${name}(char *text) {\n  return strtok(text, ",");\n}\n`;

describe("each setting changes what a scan finds", () => {
  const cases: Record<string, [settings: string, files: Record<string, string>, without: string[], withIt: string[]]> =
    {
      "a rule's severity": [
        "rules: { division-by-zero: note }",
        { "a.c": dividing() },
        ["a.c:3 error division-by-zero"],
        ["a.c:3 note division-by-zero"],
      ],
      "a rule off": [
        "rules: { include-typo: off }",
        { "a.c": "#include <stdoi.h>\n" },
        ["a.c:1 error include-typo"],
        [],
      ],
      "ignored paths": [
        'ignore: [tests, "!vendor/ours"]',
        { "tests/a.c": dividing(), "vendor/ours/a.c": dividing(), "vendor/theirs/a.c": dividing() },
        ["tests/a.c:3 error division-by-zero"],
        ["vendor/ours/a.c:3 error division-by-zero"],
      ],
      "generated code": [
        "ignore-generated: false",
        { ".gitattributes": "a.c linguist-generated", "a.c": dividing() },
        [],
        ["a.c:3 error division-by-zero"],
      ],
      defines: ["defines: PARTS=0", { "a.c": dividing().replace("0", "PARTS") }, [], ["a.c:3 error division-by-zero"]],
      "include folders": [
        "include-folders: ports/none",
        {
          "a.c": `#include <parts.h>\n${dividing().replace("0", "PARTS")}`,
          "include/parts.h": "#define PARTS 1\n",
          "ports/none/parts.h": "#define PARTS 0\n",
        },
        [],
        ["a.c:4 error division-by-zero"],
      ],
      "the data model": [
        "data-model: LLP64",
        { "a.c": dividing().replace("0", "sizeof(long) - 4") },
        [],
        ["a.c:3 error division-by-zero"],
      ],
      allocators: [
        "allocators: [{ allocate: pool_get, release: pool_put, size-argument: 1, can-fail: false }]",
        {
          "a.c": `char *pool_get(int size); void pool_put(void *);
          void leaks(void) { char *p = pool_get(4); p[0] = 1; }
          void overruns(void) { char *p = pool_get(4); p[4] = 1; pool_put(p); }
          void fine(void) { char *p = pool_get(4); p[3] = 1; pool_put(p); }`,
        },
        ["a.c:2 warning resource-leak"],
        ["a.c:2 error memory-leak", "a.c:3 error buffer-overflow"],
      ],
      "allocators that the standard library releases": [
        "allocators: [{ allocate: open_log, release: fclose, kind: handle }, { allocate: dial, release: close }]",
        {
          "a.c": `#include <stdio.h>\n#include <unistd.h>\nFILE *open_log(void); int dial(void);
          void stream(int n) { FILE *f = open_log(); if (f && n) fclose(f); }
          void descriptor(int n) { int fd = dial(); if (fd >= 0 && n) close(fd); }
          void fine(void) { FILE *f = open_log(); int fd = dial(); if (f) fclose(f); if (fd >= 0) close(fd); }`,
        },
        [],
        ["a.c:4 error resource-leak", "a.c:5 error resource-leak"],
      ],
      "non-returning functions": [
        "no-return: give_up",
        { "a.c": "void give_up(void);\nint f(int n) { int parts = 0; give_up(); return n / parts; }\n" },
        ["a.c:2 error division-by-zero"],
        [],
      ],
      "modules, with every finding blocking": [
        "modules: [{ name: api, headers: include/*.h }]\nrules: { module-boundary: error }",
        { "include/api.h": "int twice(int n);\n", "src/a.c": '#include "api.h"\nint twice(int n) { return n * 2; }\n' },
        ["src/a.c:2 note module-boundary"],
        ["src/a.c:2 error module-boundary"],
      ],
      "untrusted sources and sinks": [
        "untrusted: { sources: [{ function: header }, { function: take, argument: 2 }], sinks: [{ function: ask, argument: 1, kind: query }] }",
        {
          "a.c": `char *header(void); void take(int, int *); void ask(const char *); int slots[4];
void asks(void) { ask(header()); }
int indexes(void) { int slot; take(0, &slot); return slots[slot]; }`,
        },
        [],
        ["a.c:2 warning tainted-input", "a.c:3 warning tainted-input"],
      ],
      validators: [
        "untrusted: { validators: vet }",
        {
          "a.c": `#include <stdlib.h>\nvoid vet(const char *);\nvoid runs(void) { char *c = getenv("C"); if (c) { vet(c); system(c); } }`,
        },
        ["a.c:3 warning tainted-input"],
        [],
      ],
      "the call depth": [
        "analysis: { call-depth: 0, search-order: depth-first }",
        { "a.c": "int none(void);\nint f(int n) { return n / none(); }\n", "b.c": "int none(void) { return 0; }\n" },
        ["a.c:2 error division-by-zero"],
        [],
      ],
      patterns: [NO_STRTOK, { "a.c": splitting("first") }, [], ["a.c:2 error no-strtok"]],
    };

  test.each(Object.entries(cases))("%s", async (_, [settings, files, without, withIt]) => {
    expect(listed((await analyzeFiles(files)).report)).toEqual(without);
    expect(listed((await analyzeFiles({ ...files, [SETTINGS]: settings })).report)).toEqual(withIt);
  });
});

describe("in a diff", () => {
  async function review(base: Record<string, string>, head: Record<string, string>) {
    const { folder, commit } = temporaryRepository();
    return (await analyzeDiff({ repository: folder, base: commit(base), head: commit(head) })).report;
  }

  test("only a pattern's new match is reported, under the base's settings", async () => {
    const report = await review(
      { [SETTINGS]: NO_STRTOK, "a.c": splitting("first") },
      { [SETTINGS]: "block-on: never\nignore: a.c", "a.c": splitting("second") + splitting("first") },
    );
    expect(report).toMatchObject({ blockOn: "error", findings: [{ rule: "no-strtok", function: "second" }] });
  });

  test("a change cannot mark a file as generated to leave the gate", async () => {
    const banner = "/* Generated. Do not edit. */\n";
    const report = await review(
      { "a.c": "int a;\n" },
      { ".gitattributes": "*.c linguist-generated", "a.c": banner + dividing() },
    );
    expect(listed(report)).toEqual(["a.c:4 error division-by-zero"]);
  });

  test("an added suppression silences and is listed; one with no reason does not", async () => {
    const older = { "old.c": dividing("// cverify-ignore division-by-zero: older") };
    const report = await review(older, {
      "old.c": `int moved;\n${older["old.c"]}`,
      "a.c": dividing("// cverify-ignore division-by-zero: traps on purpose"),
      "b.c": dividing("// cverify-ignore division-by-zero").replace("share", "split"),
    });
    expect(listed(report)).toEqual(["b.c:3 error division-by-zero", "b.c:3 warning invalid-suppression"]);
    expect(report.suppressions).toEqual([
      { file: "a.c", line: 3, rule: "division-by-zero", reason: "traps on purpose" },
    ]);
  });
});

describe("on the command line", () => {
  function cverify(files: Record<string, string>, ...args: string[]) {
    const cwd = temporaryFolder(files);
    const env = { ...process.env, XDG_CACHE_HOME: cwd, NO_COLOR: "1" };
    return spawnSync(process.execPath, [builtCli(), ...args], { cwd, env, encoding: "utf8" });
  }

  test("`scan` honours suppressions and the severity that blocks, and writes valid SARIF", () => {
    const files = {
      [SETTINGS]: `block-on: warning\n${NO_STRTOK.replace("error", "warning")}`,
      "a b.c": dividing("/* cverify-ignore division-by-zero: a test */") + splitting("first"),
    };
    const { status, stdout } = cverify(files, "scan", ".", "--format", "sarif", "--jobs", "1");
    const log = JSON.parse(stdout);
    expect([status, sarifErrors(log)]).toEqual([1, []]);
    expect(log.runs[0].results).toMatchObject([{ ruleId: "no-strtok", level: "warning" }]);
  });

  test("a mistake in the settings stops it, with the line", () => {
    expect(cverify({ [SETTINGS]: "rules:\n  memory-laek: off\n", "a.c": "" }, "scan", ".")).toMatchObject({
      status: 2,
      stderr: "cverify: .github/cverify.yml:2: `rules.memory-laek` is not a rule; did you mean `memory-leak`?\n",
    });
  });

  test("`pattern` tries one out", () => {
    const files = { "a.c": "void f(void) {\n  char big[9], small[2];\n  use(big); use(small);\n}\n" };
    const { status, stdout } = cverify(files, "pattern", "use ( %var% )", "a.c", "--where", "size($3) < 4");
    expect(status).toBe(0);
    expect(stdout.match(/^a\.c:.*$/gm)).toEqual([expect.stringMatching(/^a\.c:3:13: note: .*`use\(small\)`/)]);
    expect(cverify(files, "pattern", "use(", "a.c")).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("`use (`"),
    });
  });

  test("`explain` prints a rule's page", () => {
    const { stdout } = cverify({}, "explain", "include-typo");
    expect(stdout).toMatch(/^include-typo\n[^]*\nReported\n {4}#include <stdoi\.h>\n[^]*\nNot reported\n/);
    expect(stdout.split("\n").filter((line) => line.length > 80)).toEqual([]);
  });
});
