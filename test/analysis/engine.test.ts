import { State } from "../../src/analysis/executor/state.js";
import { describe, expect, it, vi } from "vitest";
import { askZ3 } from "../../src/analysis/solver/z3.js";
import { diagnosesOf } from "../support/analyze.js";

vi.mock("../../src/analysis/solver/z3.js", { spy: true });

const brief = (diagnoses: Awaited<ReturnType<typeof diagnosesOf>>) =>
  diagnoses.map(({ at, severity, rule }) => `${at.line} ${severity} ${rule}`);

describe("the solver", () => {
  const guarded = (condition: string) =>
    `int f(unsigned a, unsigned b) {\n  int *p = 0;\n  if (${condition})\n    return *p;\n  return 0;\n}\n`;

  it("refutes a path that intervals cannot, and answers the same query from its cache", async () => {
    vi.mocked(askZ3).mockClear();
    const impossible = guarded("(a & b) > (a | b)");
    expect(await diagnosesOf(impossible + impossible.replace("int f", "int g"))).toEqual([]);
    expect(askZ3).toHaveBeenCalledTimes(1);
  });

  it("gives values that trigger the bug", async () => {
    const [found] = await diagnosesOf(guarded("(a ^ b) == 0x1234 && (a * 3 & 0xff) == 0x99"));
    const [a, b] = [BigInt(found!.values!["a"]!), BigInt(found!.values!["b"]!)];
    expect([found!.severity, a ^ b, (a * 3n) & 0xffn]).toEqual(["error", 0x1234n, 0x99n]);
  });

  it("is not started for an easy path", async () => {
    vi.mocked(askZ3).mockClear();
    expect(brief(await diagnosesOf(guarded("a > 5 && b == a + 1")))).toEqual(["4 error null-dereference"]);
    expect(askZ3).not.toHaveBeenCalled();
  });
});

describe("the search", () => {
  const branches = Array.from({ length: 40 }, (_, i) => `  if (flags[${i}]) total += ${i};\n`).join("");
  const source = `int f(const int *flags) {\n  int total = 0, zero = 0;\n${branches}  return total / zero;\n}\n`;

  it.each(["breadth-first", "depth-first"] as const)("reaches the end of 2^40 paths %s", async (searchOrder) => {
    expect(brief(await diagnosesOf(source, { searchOrder }))).toEqual(["43 error division-by-zero"]);
  });

  it("pays for each path that a computed goto makes", async () => {
    const labels = Array.from({ length: 100 }, (_, i) => `op${i}`);
    const interpreter = `int run(const unsigned char *code, int *stack) {
      static void *table[] = { ${labels.map((label) => `&&${label}`).join()} };
      goto *table[*code++];
      ${labels.map((label, i) => `${label}: if (*stack == ${i}) return 0; goto *table[*code++];`).join("\n")}
    }`;
    const fork = vi.spyOn(State.prototype, "fork");
    await diagnosesOf(interpreter, { stepBudget: 2000 });
    expect(fork.mock.calls.length).toBeLessThan(5000);
    fork.mockRestore();
  });

  it("stops at its budget of steps, which depth-first order spends on one path", async () => {
    expect(await diagnosesOf(source, { stepBudget: 100 })).toEqual([]);
    expect(await diagnosesOf(source, { stepBudget: 150, searchOrder: "depth-first" })).toHaveLength(1);
  });
});

describe("a callee in another file", () => {
  const files = {
    "main.c": "void drop(char *text);\nchar f(char *text) {\n  drop(text);\n  return *text;\n}\n",
    "drop.c": "void release(void *memory);\nvoid drop(char *text) {\n  release(text);\n}\n",
    "release.c": "#include <stdlib.h>\nvoid release(void *memory) {\n  free(memory);\n}\n",
  };

  it("is followed, and the trace leads through it", async () => {
    const [found] = await diagnosesOf(files);
    expect(found?.trace.map(({ at }) => `${at.file}:${at.line}`)).toEqual([
      "main.c:3",
      "drop.c:3",
      "release.c:3",
      "main.c:4",
    ]);
  });

  it("is unknown past the call depth, which costs the finding and invents none", async () => {
    expect(await diagnosesOf(files, { callDepth: 0 })).toEqual([]);
  });
});

describe("code in a test folder", () => {
  const library = "#include <stdlib.h>\nint *make(void) {\n  return malloc(sizeof(int));\n}\n";
  const source = "int *make(void);\nvoid f(void) {\n  int *number = make();\n  *number = 1;\n}\n";

  it.each([
    ["src/a.c", ["5 error memory-leak", "4 warning unchecked-null-return"]],
    ["tests/a.c", ["5 warning memory-leak"]],
  ])("trusts the library, and does not block on a leak: %s", async (path, expected) => {
    expect(brief(await diagnosesOf({ [path]: source, "library.c": library }))).toEqual(expected);
  });
});

it("counts an overflow's index in elements, also when one member is read", async () => {
  const source = "struct point { int x, y, z; } points[4];\nint f(void) {\n  return points[4].y;\n}\n";
  expect(await diagnosesOf(source)).toMatchObject([
    { message: "Index 4 is read past the end of `points`, which has 4 elements", values: { index: "4" } },
  ]);
});

describe("the fix for what a wrapper allocated", () => {
  const source = (ending: string) => `#include <stdlib.h>
static char *text_new(void) { return calloc(1, 8); }
static void text_free(char *text) { free(text); }
int f(int is_early) {
  char *text = text_new();
  if (!text) return -1;
  if (is_early) {
    return 1;
  }
  ${ending}
}`;

  it("is the release that another path makes", async () => {
    const [found] = await diagnosesOf(source("text_free(text); return 0;"));
    expect(found?.fix?.edits).toMatchObject([{ line: 8, text: "text_free(text); " }]);
  });

  it("is not guessed when there is none", async () => {
    expect((await diagnosesOf(source("abort();"))).map(({ fix }) => fix)).toEqual([undefined]);
  });
});

it("does not apply a callee that was read with other sizes of its types", async () => {
  const files = (type: string) => ({
    "main.c": "void pair(long two[2]);\nlong f(void) {\n  long two[2];\n  pair(two);\n  return two[1];\n}\n",
    "pair.c": `void pair(${type} two[2]) {\n  two[0] = 1;\n}\n`,
  });
  expect(await diagnosesOf(files("int"))).toEqual([]);
  expect(brief(await diagnosesOf(files("long")))).toEqual(["5 error uninitialized-read"]);
});
