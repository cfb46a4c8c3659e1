import { describe, expect, it } from "vitest";
import type { FunctionContext } from "../../src/analysis/check.js";
import { failedFloatAssertions } from "../../src/analysis/flow/floats/contracts.js";
import { assertion } from "../../src/checks/assertion.js";
import { compileAndRun, includeFolder } from "../analysis/flow/gcc.js";
import { diagnosesOf, expectationsIn } from "../support/analyze.js";

const flags = ["-std=c11", "-Wall", "-Wextra", "-pedantic", "-Werror", "-idirafter", includeFolder];

const holding = `verifiable_read(cells, 8); verifiable_write(cells, 8); verifiable_pointer(cells);
  verifiable_separated(cells, cells + 1, 4); in_range(3, 3, 3); is_positive(1); is_nonzero(-1);
  will_add_overflow(UINT_MAX, 1); will_signed_add_overflow(INT_MAX, 1); will_signed_add_overflow(INT_MIN, -1);
  is_nan(NAN); is_infinity(-INFINITY); is_finite(DBL_MAX); will_multiply_overflow(1e200, -1e200);
  will_lose_precision(1e16, 0.5); valid(cells); valid_read(cells); separated(cells, cells + 1); null(none);
  initialized(some)`.split(/;\s+/);

const failing = `verifiable_read(none, 1); verifiable_write(cells, -1); verifiable_pointer(none);
  verifiable_separated(cells + 1, cells, 5); in_range(4, 0, 3); in_range(-1, 0, 3); is_positive(0); is_nonzero(0);
  will_add_overflow(UINT_MAX, 0); will_signed_add_overflow(INT_MAX, -1); will_signed_add_overflow(INT_MIN, 0);
  is_nan(INFINITY); is_infinity(NAN); is_finite(NAN); will_multiply_overflow(INFINITY, 2);
  will_lose_precision(1e15, 0.5); will_lose_precision(1, 0); valid(none); separated(cells, cells); null(some);
  initialized(none)`.split(/;\s+/);

describe("verification.h", () => {
  it("compiles without a warning, answers at run time, and stops at a false assert_true", () => {
    const source = `#include <math.h>
#include <verification.h>
STATIC_ASSERT(sizeof(int) == 4);
int main(void) {
  int cells[2] = { 0 }, *some = cells, *none = NULL;
  if (!VERIFICATION_CHECK(some == none)) fputs("went on\\n", stderr);
  ${holding.map((each) => `assert_true(${each}, "${each}");`).join("\n")}
  ${failing.map((each) => `assert_true(!${each}, "!${each}");`).join("\n")}
  assert_true(false, "the end");
}
`;
    const { stderr, signal } = compileAndRun(source, flags);
    expect(stderr).toBe("<stdin>:6: verification check failed\nwent on\nassertion failed: the end\n");
    expect(signal).toBe("SIGABRT");
  });

  it("decides assertions about floating-point values", async () => {
    const source = `#include <math.h>
#include <verification.h>
static double scale(double x) { assert_true(is_finite(x) && x > 0, "positive"); return 2 * x; }
double fine(double any) { VERIFICATION_CHECK(any > 0 || is_nan(1)); return scale(any) + scale(0.5); }
double endless(void) { return scale(INFINITY); } // expect: error assertion
double negative(double x) { return x < 0 ? scale(x) : 0; } // expect: error assertion
void missing(void) { double x = NAN; VERIFICATION_CHECK(!is_nan(x)); } // expect: error assertion
void large(void) { assert_true(!will_multiply_overflow(1e200, 1e200), "fits"); } // expect: error assertion
void small(void) { assert_true(!will_lose_precision(1e20, 1), "counts"); } // expect: error assertion
`;
    const onFunction = (context: FunctionContext) =>
      failedFloatAssertions(context.fn, context).forEach((each) => context.suspect(each));
    const diagnoses = await diagnosesOf(source, { checks: [{ rule: assertion.rule, onFunction }] });
    expect(diagnoses.map(({ at, severity, rule }) => `${at.line} ${severity} ${rule}`)).toEqual(expectationsIn(source));
    expect(diagnoses[0]!.values).toEqual({ x: "Infinity" });
  });

  it("states preconditions that the analyzer checks at each call", async () => {
    const source = `#include <verification.h>
static int table[8];
static int get(int slot) { assert_true(in_range(slot, 0, 7), "slot"); return table[slot]; }
static int half(int n) { VERIFICATION_CHECK(is_positive(n)); return n / 2; }
static int sum(int a, int b) { assert_true(!will_signed_add_overflow(a, b), "sum"); return a + b; }
static void wipe(char *p, int n) { assert_true(verifiable_write(p, n), "room"); }
static void swap(int *a, int *b) { assert_true(valid(a) && valid(b) && separated(a, b), "apart"); }
void fine(void) { char text[4]; int a = get(7), b = half(sum(1, 2)); wipe(text, 4); swap(&a, &b); }
void past(void) { get(8); } // expect: error assertion
void zero(void) { half(0); } // expect: error assertion
void large(void) { sum(INT_MAX, 1); } // expect: error assertion
void small(void) { char text[4]; wipe(text, 5); } // expect: error assertion
void same(void) { int a = 0; swap(&a, &a); } // expect: error assertion
`;
    const found = (await diagnosesOf(source)).map(({ at, severity, rule }) => `${at.line} ${severity} ${rule}`);
    expect(found).toEqual(expectationsIn(source));
  });
});
