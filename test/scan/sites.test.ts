import { describe, expect, it } from "vitest";
import type { Finding } from "../../src/finding/finding.js";
import { project } from "./review.js";

/** The lines given are the file's from the fifth on. */
function holding(...lines: string[]) {
  const head =
    "#include <stdlib.h>\nint step(int n);\nint load(int a, int b)\n{ char *p = malloc(8); int rc, slots[4];";
  return `${head}\n${lines.join("\n")}\n  free(p);\n  return 0;\n}\n`;
}

const linesOf = (findings: readonly Finding[] = []) => findings.map(({ line }) => line);

async function compared(before: string, after: string) {
  const { findings, comparison } = await project({ "a.c": before }).push({ "a.c": after });
  const all = [...findings, ...comparison!.older, ...comparison!.fixed!];
  expect(new Set(all.map(({ fingerprint }) => fingerprint)).size).toBe(all.length);
  return { added: linesOf(findings), older: linesOf(comparison?.older), fixed: linesOf(comparison?.fixed) };
}

const A = ["if (a == 1)", "  return -1;"];
const B = ["if (b == 2)", "  return -1;"];
const MENDED = ["if (a == 1) { free(p);", "  return -1; }"];
const stepped = (argument: string, mend = "") => [`rc = step(${argument});`, `if (rc) { ${mend}return -1; }`];

describe("a second site of an old fault is the new one", () => {
  it.each([
    ["above it", A, [...B, ...A], 6, 8],
    ["below it", A, [...A, ...B], 8, 6],
    ["above it, under the same condition", stepped("a"), [...stepped("b"), ...stepped("a")], 6, 8],
    ["below it, under the same condition", stepped("a"), [...stepped("a"), ...stepped("b")], 8, 6],
    ["below it, as a copy with all around it", stepped("a"), [...stepped("a"), ...stepped("a")], 8, 6],
    ["while the old one is edited", A, [...B, "if (a == 1)", "  return -2;"], 6, 8],
    ["while the old one's condition is edited", A, [...B, "if (a >= 1)", "  return -1;"], 6, 8],
    ["at another index", ["slots[4] = 1;"], ["slots[9] = 1;", "slots[4] = 1;"], 5, 6],
    [
      "in another case",
      ["switch (a) {", "case 1: return -1; }"],
      ["switch (a) { case 2: return -1;", "case 1: return -1; }"],
      5,
      6,
    ],
  ])("%s", async (_, before, after, added, older) => {
    expect(await compared(holding(...before), holding(...after))).toEqual({
      added: [added],
      older: [older],
      fixed: [],
    });
  });

  it("while its variable is renamed", async () => {
    const after = holding(...B, ...A).replaceAll(/\bp\b/g, "text");
    expect(await compared(holding(...A), after)).toEqual({ added: [6], older: [8], fixed: [] });
  });
});

describe("one site is fixed and another is new", () => {
  it.each([
    ["below it", A, [...MENDED, ...B], 8],
    ["above it", A, [...B, ...MENDED], 6],
    ["under the same condition", stepped("a"), [...stepped("a", "free(p); "), ...stepped("b")], 8],
    ["when the old exit is rewritten", A, ["if (a == 1)", "  exit(1);", ...B], 8],
    ["when the old exit is deleted", [...A, "step(0);"], ["step(0);", ...B], 7],
    [
      "when the old exit is deleted, and another loses its release",
      [...A, ...stepped("b", "free(p); ")],
      stepped("b"),
      6,
    ],
    [
      "when the old exit is mended, and a release well above another goes",
      [...A, "if (b) { free(p);", "step(0); return -2; }"],
      [...MENDED, "if (b) {", "step(0); return -2; }"],
      8,
    ],
    ["when a release changes places", [...A, ...stepped("b", "free(p); ")], [...MENDED, ...stepped("b")], 8],
  ])("%s", async (_, before, after, added) => {
    expect(await compared(holding(...before), holding(...after))).toEqual({ added: [added], older: [], fixed: [6] });
  });
});

describe("an old site stays older when", () => {
  const ending = (type: string, last: string) =>
    `#include <stdlib.h>\n${type} f(void)\n{\n  char *p = malloc(8);\n${last}}\n`;
  const uses = (...lines: string[]) => `void f(int a)\n{\n  int *p = 0;\n${lines.join("\n")}\n}\n`;
  it.each([
    ["it is edited", holding(...A), holding("if (a == 1)", "  return step(b);")],
    ["its condition is edited too", holding(...A), holding("if (step(a) < b)", "  return -2;")],
    ["it gains braces and a neighbour", holding(...A), holding("if (a == 1) {", "step(0);", "return -1;", "}")],
    ["it is put under a further condition", holding(...A), holding("if (a == 1) {", "if (b)", "return -1;", "}")],
    [
      "it changes places",
      holding(...A, "step(1);", "step(2);", "step(3);"),
      holding("step(1);", "step(2);", "step(3);", ...A),
    ],
    ["its index changes", holding("slots[4] = 1;"), holding("slots[5] = 1;")],
    ["its expression moves", holding("slots[4] = 1;", "step(1);"), holding("step(1);", "if (b) slots[4] = 2;")],
    ["the function's end becomes a return", ending("void", ""), ending("int", "  return 0;\n")],
    [
      "its exit becomes a jump to another",
      ending("int", "  if (p) return 1;\n  free(p);\nout:\n  return 0;\n"),
      ending("int", "  if (p) goto out;\n  free(p);\nout:\n  return 0;\n"),
    ],
    ["the use that hid it is deleted", uses("p[0] = 1;", "p[1] = a;"), uses("p[1] = a;")],
    ["the use that hid it is guarded", uses("p[0] = 1;", "p[1] = a;"), uses("if (p) p[0] = 1;", "p[1] = a;")],
  ])("%s", async (_, before, after) => {
    const { added, older } = await compared(before, after);
    expect([added, older.length]).toEqual([[], 1]);
  });

  it("its function is renamed, moved and reformatted with all its sites", async () => {
    const moved = holding(...A, ...B, "step(0);")
      .replace("load", "read_all")
      .replaceAll(")\n  return", ") return");
    const report = await project({ "a.c": holding(...A, ...B), "b.c": "" }).push({ "a.c": "", "b.c": moved });
    expect([report.findings, linesOf(report.comparison?.older)]).toEqual([[], [5, 6]]);
  });
});
