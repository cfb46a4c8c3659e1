import { expect, it } from "vitest";
import { analyzeFiles } from "../../src/scan/index.js";
import { brief, project } from "./review.js";

const header = (empty: string) => `#ifndef CHECKS_H
#define CHECKS_H
#include <assert.h>
#ifdef SELF_CHECKS
#define VERIFY(condition) assert(condition)
#else
#define VERIFY(condition) ${empty}
#endif
#endif
`;
const user = (index: number) => `#include "checks.h"
void fill(char *code);
int first(void) {
  char code[4];
  fill(code);
  VERIFY(code[${index}] == 0);
  return code[0];
}
`;

it.each(["", "((void)0)", "do { } while (0)"])(
  "judges the arguments of a macro that is `%s` by default",
  async (empty) => {
    const { push } = project({ "checks.h": header(empty), "a.c": user(2) });
    expect((await push({ "a.c": user(3) })).findings).toEqual([]);
    expect(brief((await push({ "a.c": user(4) })).findings)).toEqual(["buffer-overflow a.c:6"]);
  },
);

it("judges them inside an arm that is off too", async () => {
  const { report } = await analyzeFiles({ "checks.h": header(""), "a.c": `#ifdef EXTRA\n${user(4)}#endif\n` });
  expect(brief(report.findings)).toEqual(["buffer-overflow a.c:7"]);
});

it("loses only one function to a forced arm that leaves a brace open", async () => {
  const source = (divisor: number) => `int first(int n) {
#if VERSION >= 2
  if (n > 0) {
#endif
    n++;
#ifdef HAS_VERSION_2
  }
#endif
  return n;
}
int second(int n) {
  int parts = 1;
#if VERSION >= 2
  parts = ${divisor};
#endif
  return n / parts;
}
`;
  expect(brief((await project({ "a.c": source(2) }).push({ "a.c": source(0) })).findings)).toEqual([
    "division-by-zero a.c:16",
  ]);
});
