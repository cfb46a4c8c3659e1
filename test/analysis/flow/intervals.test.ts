import { describe, expect, it } from "vitest";
import { graphOf } from "../../../src/analysis/flow/cfg.js";
import { analyzeIntervals } from "../../../src/analysis/flow/intervals.js";
import { calleeName, localsIn } from "../../../src/analysis/flow/operands.js";
import { programOf } from "../../support/program.js";
import { integerProgram } from "./integer-programs.js";

function lower(parameters: string, body: string) {
  const source = `#include <setjmp.h>\nvoid probe(int, ...); int any(void); jmp_buf place;\nvoid f(${parameters}) { ${body} }`;
  return programOf({ "a.c": source }).functionsOf("a.c")[0]!;
}

function probed(body: string) {
  const fn = lower("int n, unsigned u, char *p", body);
  const block = fn.blocks.findIndex(({ instructions }) => instructions.some((each) => calleeName(each) === "probe"));
  const index = fn.blocks[block]!.instructions.findIndex((each) => calleeName(each) === "probe");
  const call = fn.blocks[block]!.instructions[index]!;
  return { intervals: analyzeIntervals(fn), block, index, value: call.kind === "call" ? call.args[1]! : undefined! };
}

describe("intervals", () => {
  it.each([
    ["for (int i = 0; i < 1000; i++) probe(0, i);", "0..999"],
    ["int i; for (i = 0; i <= 1000; i += 3) any(); probe(0, i);", "1001..1003"],
    ["for (unsigned i = 0; i != 50; i++) probe(0, i);", "0..49"],
    ["for (int i = 0; i < n; i++) probe(0, i);", "0..2147483646"],
    ["for (int i = 0; i < 9; i++) for (int j = 0; j < i; j++) probe(0, j);", "0..7"],
    ["u = 8; while (u-- > 0) probe(0, u);", "0..7"],
    ["u = 0; while (any()) u = (u + 1) % 16; probe(0, u);", "0..15"],
    ["unsigned char c = 250; c += 10; probe(0, c);", "4..4"],
    ["if (u < 10) probe(0, u - 1);", "0..4294967295"],
    ["if (n >= 0 && (unsigned long)n < 16) probe(0, n);", "0..15"],
    ["switch (n) { case 3: case 5 ... 9: probe(0, n); }", "3..9"],
    ["if (!p) probe(0, p);", "0..0"],
    ["if (p) probe(0, p + 1);", "1..18446744073709551615"],
    ["n = 2; if (n > 5) probe(0, n);", "unreachable"],
    ["n = 2; int *q = &n; *q = 9; probe(0, n);", "-2147483648..2147483647"],
    ["volatile short v = 1; probe(0, v);", "-32768..32767"],
    ["short s = 1; if (setjmp(place)) probe(0, s); s = 2; any();", "-32768..32767"],
  ])("%s gives %s", (body, expected) => {
    const { intervals, value, block, index } = probed(body);
    const range = intervals.rangeOf(value, block, index);
    expect(range ? `${range.min}..${range.max}` : "unreachable").toBe(expected);
  });

  it.each([
    ["int x; if (n) x = 1; else x = 2; if (u) probe(0, x);", true],
    ["int x; if (n) x = 1; if (u) probe(0, x);", false],
    ["int x; if (x > 0) probe(0, x);", false],
    ["if (n) goto past; int x = 1; past: probe(0, x);", false],
  ])("%s leaves x assigned: %s", (body, expected) => {
    const { intervals, value, block } = probed(body);
    expect(intervals.isAssignedAt(block, localsIn(value)[0]!)).toBe(expected);
  });

  it("settles loops nested forty deep", () => {
    const loops = Array.from({ length: 40 }, (_, n) => `for (int i${n} = 0; i${n} < 5; i${n}++)`).join(" ");
    const { intervals, value, block, index } = probed(`${loops} probe(0, i39);`);
    expect(intervals.rangeOf(value, block, index)).toMatchObject({ min: 0n, max: 4n });
  });
});

describe("the graph", () => {
  it("has a block dominate exactly what cannot be reached without it", () => {
    for (let seed = 1; seed <= 4; seed++) {
      const { variables, body } = integerProgram(seed);
      const graph = graphOf(lower(variables.join(), body));
      for (const removed of graph.order) {
        const reached = new Set(removed === 0 ? [] : [0]);
        for (const block of reached)
          for (const next of graph.successors[block]!) if (next !== removed) reached.add(next);
        const dominated = graph.order.filter((block) => graph.dominates(removed, block));
        expect(dominated).toEqual(graph.order.filter((block) => !reached.has(block)));
      }
    }
  });

  it("nests natural loops, and leaves out a cycle with two ways in", () => {
    const nested = graphOf(lower("int n", "while (any()) { while (any()) n++; if (n) continue; n--; }")).loops;
    expect(nested.map(({ parent }) => parent)).toEqual([undefined, nested[0]]);
    expect([...nested[1]!.blocks].every((block) => nested[0]!.blocks.has(block))).toBe(true);
    expect(graphOf(lower("int n", "if (n) goto b; a: any(); b: if (any()) goto a;")).loops).toEqual([]);
  });
});
