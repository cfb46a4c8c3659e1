import { applyArithmetic } from "../../c/arithmetic.js";
import type { ArithmeticOperator } from "../../ir/ir.js";
import { ASSUMED, weaker } from "./story.js";
import type { Evidence } from "./story.js";
import { contains, greatest, least, rangeOfWidth, wrap } from "./term.js";
import type { Range, Width } from "./term.js";

/** An end with no evidence is a constant as written; one with `ASSUMED` is merely not ruled out. */
export interface Bounds extends Range {
  readonly minBy?: Evidence | undefined;
  readonly maxBy?: Evidence | undefined;
}

/** The exact result before wrapping, or undefined where C leaves it undefined. */
export function compute(operator: ArithmeticOperator, left: bigint, right: bigint, bits: number): bigint | undefined {
  const isBadShift = (operator === "<<" || operator === ">>") && right >= bits;
  return isBadShift ? undefined : applyArithmetic(operator, left, right);
}

function corners(operator: ArithmeticOperator, left: Bounds, right: Bounds, bits: number): Bounds | undefined {
  let min: bigint | undefined, max: bigint | undefined, minBy: Evidence | undefined, maxBy: Evidence | undefined;
  for (let corner = 0; corner < 4; corner++) {
    const a = corner < 2 ? left.min : left.max;
    const aBy = corner < 2 ? left.minBy : left.maxBy;
    const b = corner % 2 === 0 ? right.min : right.max;
    const bBy = corner % 2 === 0 ? right.minBy : right.maxBy;
    const value = compute(operator, a, b, bits);
    if (value === undefined) return undefined;
    const by = operator === "*" && a === 0n ? aBy : operator === "*" && b === 0n ? bBy : weaker(aBy, bBy);
    if (min === undefined || value < min) {
      min = value;
      minBy = by;
    }
    if (max === undefined || value > max) {
      max = value;
      maxBy = by;
    }
  }
  return { min: min!, max: max!, minBy, maxBy };
}

function unwrapped(operator: ArithmeticOperator, left: Bounds, right: Bounds, bits: number): Bounds | undefined {
  // Chance or input reaches every remainder and every masked value.
  const by = left.maxBy?.kind === "input" && right.min === right.max ? left.maxBy : ASSUMED;
  switch (operator) {
    case "/":
      if (right.min <= 0n && right.max >= 0n) {
        return left.min >= 0n && right.min === 0n
          ? { min: 0n, max: left.max, minBy: ASSUMED, maxBy: ASSUMED }
          : undefined;
      }
      return corners(operator, left, right, bits);
    case "%": {
      const limit = greatest(right.max, -right.min) - 1n;
      if (limit < 0n) return undefined;
      if (left.min >= 0n && left.max < right.min) return left;
      return { min: left.min >= 0n ? 0n : -limit, max: least(limit, greatest(left.max, 0n)), minBy: by, maxBy: by };
    }
    case "&": {
      const limits = [left, right].filter((side) => side.min >= 0n).map((side) => side.max);
      return limits.length > 0 ? { min: 0n, max: limits.reduce(least), minBy: by, maxBy: by } : undefined;
    }
    case "|":
    case "^": {
      if (left.min < 0n || right.min < 0n) return undefined;
      const max = (1n << BigInt(greatest(left.max, right.max).toString(2).length)) - 1n;
      return { min: operator === "|" ? greatest(left.min, right.min) : 0n, max, minBy: ASSUMED, maxBy: ASSUMED };
    }
    case "+":
    case "-":
    case "*":
    case "<<":
    case ">>":
      return corners(operator, left, right, bits);
  }
}

/** Bounds on `left operator right`, or undefined when they are no better than its type's. */
export function operationBounds(
  operator: ArithmeticOperator,
  left: Bounds,
  right: Bounds,
  width: Width,
): Bounds | undefined {
  if (left.min === left.max && right.min === right.max) {
    const exact = compute(operator, left.min, right.min, width.bits);
    if (exact === undefined) return undefined;
    const by = weaker(left.minBy, right.minBy);
    return { min: wrap(exact, width), max: wrap(exact, width), minBy: by, maxBy: by };
  }
  const result = unwrapped(operator, left, right, width.bits);
  if (!result || contains(rangeOfWidth(width), result)) return result;
  // Signed overflow is undefined, and sizes are taken not to wrap: a product of non-negative values stays one.
  return operator === "*" && result.min >= 0n && result.min <= rangeOfWidth(width).max
    ? { min: result.min, max: rangeOfWidth(width).max, minBy: result.minBy, maxBy: ASSUMED }
    : undefined;
}
