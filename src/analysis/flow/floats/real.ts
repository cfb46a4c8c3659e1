/** Intervals of IEEE 754 values. The ends may be infinite, and NaN is tracked beside them. */
import type { ComparisonOperator } from "../../../ir/ir.js";
import type { Step } from "../../values/story.js";

/** With `min` above `max` it holds no number, and so can only be NaN. */
export interface Real {
  readonly min: number;
  readonly max: number;
  readonly nan: boolean;
  /** Both ends really occur, because chance or the outside world picks the value. */
  readonly attained?: boolean | undefined;
  /** The assignments and tests that explain it. */
  readonly causes?: readonly Step[] | undefined;
}

export const ANY: Real = { min: -Infinity, max: Infinity, nan: true };
export const NOT_A_NUMBER: Real = { min: Infinity, max: -Infinity, nan: true };

export function point(value: number): Real {
  return Number.isNaN(value) ? NOT_A_NUMBER : { min: value, max: value, nan: false };
}

export function isPoint({ min, max, nan }: Real): boolean {
  return min === max && !nan;
}

export function hasNumbers({ min, max }: Real): boolean {
  return min <= max;
}

export function holds({ min, max }: Real, value: number): boolean {
  return min <= value && value <= max;
}

export function isBounded({ min, max }: Real): boolean {
  return Number.isFinite(min) && Number.isFinite(max);
}

export function roundedTo(size: number, value: number): number {
  return size === 4 ? Math.fround(value) : value;
}

/** The neighbouring `double`, above or below. */
export function step(value: number, direction: 1 | -1): number {
  if (value === 0) return direction * Number.MIN_VALUE;
  if (value === direction * Infinity) return value;
  const doubles = Float64Array.of(value);
  new BigInt64Array(doubles.buffer)[0]! += BigInt(direction * Math.sign(value));
  return doubles[0]!;
}

/** Rounding to nearest never reorders values, so the extremes of a result lie at the corners. */
export function arithmetic(operator: string, left: Real, right: Real, size: number): Real {
  if (!hasNumbers(left) || !hasNumbers(right)) return NOT_A_NUMBER;
  if (operator === "/" && holds(right, 0)) return ANY;
  const compute = (a: number, b: number): number =>
    operator === "+" ? a + b : operator === "-" ? a - b : operator === "*" ? a * b : a / b;
  const corners = [left.min, left.max].flatMap((a) =>
    [right.min, right.max].map((b) => roundedTo(size, compute(a, b))),
  );
  if (corners.some(Number.isNaN)) return isPoint(left) && isPoint(right) ? NOT_A_NUMBER : ANY;
  return {
    min: Math.min(...corners),
    max: Math.max(...corners),
    nan: left.nan || right.nan || (!(isPoint(left) && isPoint(right)) && !(isBounded(left) && isBounded(right))),
    attained: (left.attained && isPoint(right)) || (right.attained && isPoint(left)),
  };
}

/**
 * The part of `left` for which the comparison with some value of `right` comes out as `truth`. A comparison with
 * NaN is false, except by `!=`. Undefined when there is no such part.
 */
export function comparing(left: Real, operator: ComparisonOperator, right: Real, truth: boolean): Real | undefined {
  const allowsNan = truth === (operator === "!=");
  if (allowsNan && right.nan) return left;
  const allows = (sign: "<" | "=" | ">"): boolean =>
    (operator === "!=" ? sign !== "=" : operator.includes(sign)) === truth;
  const bound = (limit: number, direction: 1 | -1): number => (allows("=") ? limit : step(limit, direction));
  let min = allows("<") ? left.min : Math.max(left.min, bound(right.min, 1));
  let max = allows(">") ? left.max : Math.min(left.max, bound(right.max, -1));
  if (!allows("=") && isPoint(right)) {
    if (min === right.min) min = step(min, 1);
    if (max === right.max) max = step(max, -1);
  }
  const nan = allowsNan && left.nan;
  if (min > max || !hasNumbers(right)) return nan ? NOT_A_NUMBER : undefined;
  return min === left.min && max === left.max && nan === left.nan ? left : { min, max, nan };
}
