import { describe, expect, it } from "vitest";
import { createAnalyzer } from "../../../src/analysis/analyzer.js";
import { floatError } from "../../../src/checks/float-error.js";
import { formatString } from "../../../src/checks/format-string.js";
import { infiniteLoop } from "../../../src/checks/infinite-loop.js";
import { moduleBoundary } from "../../../src/checks/module-boundary.js";
import { diagnosesOf } from "../../support/analyze.js";
import { programOf } from "../../support/program.js";

const checks = [floatError, formatString, infiniteLoop, moduleBoundary];

async function traceOf(files: string | Record<string, string>, module?: string) {
  const diagnoses = await diagnosesOf(files, { checks }, module);
  return diagnoses.flatMap(({ trace }) => trace.map(({ at, message }) => `${at.file}:${at.line} ${message}`));
}

describe("module-boundary", () => {
  it("traces a parameter from the entry into a callee in another file", async () => {
    const files = {
      "ring.c": "int fetch(int at);\nint ring_get(int index) {\n  int slot = index + 1;\n  return fetch(slot);\n}",
      "slots.c": "int slots[8];\nint fetch(int at) {\n  return slots[at];\n}",
    };
    expect(await traceOf(files, "ring")).toEqual([
      "ring.c:2 `index` enters module `ring` through `ring_get`",
      "ring.c:3 `slot` takes its value from `index`",
      "ring.c:4 `slot` is passed to `fetch`",
      "slots.c:3 `at` is used as an index",
    ]);
    expect(await traceOf(files)).toEqual([]);
  });

  it("describes each parameter", async () => {
    const { program, functionsOf } = programOf({
      "a.c": "void f(const char *s, int *out, int n) { if (s) *out = 1; }",
    });
    const { boundary } = await createAnalyzer(program, { checks }).judge(functionsOf("a.c")[0]!, "m");
    expect(boundary).toEqual([
      { name: "s", direction: "input", status: "validated" },
      { name: "out", direction: "output", status: "unvalidated" },
      { name: "n", direction: "input", status: "unused" },
    ]);
  });
});

describe("format-string", () => {
  it.each([
    ['printf("a\\n\\"%5d\\"", total);', 'printf("a\\n\\"%5ld\\"", total);'],
    ['printf("%#x", total);', 'printf("%#lx", total);'],
    ['printf("%*d", total, n);', 'printf("%*d", (int)total, n);'],
    ['printf("%*d", total - 1, n);', 'printf("%*d", (int)(total - 1), n);'],
    ['scanf("%d", n);', 'scanf("%d", &n);'],
    ['printf("\\x41%d", total);', undefined],
    ['printf("%" "d", total);', undefined],
    ['scanf("%f", n);', undefined],
  ])("mends %s as %s", async (call, mended) => {
    const [diagnosis] = await diagnosesOf(`#include <stdio.h>\nvoid f(long total, int n) {\n${call}\n}`, { checks });
    const edits = diagnosis!.fix?.edits.toReversed();
    expect(
      edits?.reduce((line, edit) => line.slice(0, edit.column - 1) + edit.text + line.slice(edit.endColumn - 1), call),
    ).toBe(mended);
  });

  it.each([
    ["LP64", 1],
    ["ILP32", 0],
    ["LLP64", 0],
  ] as const)("takes the width of long from %s", async (model, count) => {
    const { program, functionsOf } = programOf(
      { "a.c": '#include <stdio.h>\nvoid f(long n) { printf("%d", n); }' },
      model,
    );
    const { diagnoses } = await createAnalyzer(program, { checks }).judge(functionsOf("a.c")[0]!);
    expect(diagnoses).toHaveLength(count);
  });

  it("does not take a project's own warn for the library's", async () => {
    const files = {
      "a.c": 'void warn(const char *, ...);\nvoid f(void) { warn("50%s", 1); }',
      "b.c": "void warn(const char *text, ...) {}",
    };
    expect(await traceOf(files)).toEqual([]);
  });

  it("says nothing of a format that a missing header completes", async () => {
    expect(await traceOf('#include <stdio.h>\nvoid f(long n) { printf("%" FORMAT " seen", n); }')).toEqual([]);
  });
});

describe("infinite-loop", () => {
  it("gives the character that stalls the loop, and the way round", async () => {
    const source = "void f(const char *s) {\n  while (*s) {\n    if (*s == ';')\n      continue;\n    s++;\n  }\n}";
    expect((await diagnosesOf(source, { checks }))[0]!.values).toEqual({ "*s": "';'" });
    expect((await traceOf(source)).map((step) => step.split(" ")[0])).toEqual([
      "main.c:2",
      "main.c:3",
      "main.c:4",
      "main.c:2",
    ]);
  });
});

describe("float-error", () => {
  it("traces a value to the test behind it", async () => {
    const source =
      "double f(double x, int n) {\n  if (n == 0) {\n    double d = n;\n    return x / d;\n  }\n  return x;\n}";
    expect(await traceOf(source)).toEqual([
      "main.c:2 `n == 0` is true",
      "main.c:3 `d` is set to `n`",
      "main.c:4 `x / d` divides by `d`, which is zero",
    ]);
  });
});
