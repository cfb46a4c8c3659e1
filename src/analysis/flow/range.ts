/** Closed intervals of integers, and C's operators on them. Pointers count as unsigned, and null as zero. */
import type { CType } from "../../c/types.js";
import type { ArithmeticOperator, ComparisonOperator } from "../../ir/ir.js";

export interface Range {
  readonly min: bigint;
  readonly max: bigint;
}

export const EITHER_TRUTH: Range = { min: 0n, max: 1n };

const SIZES = Array.from({ length: 17 }, (_, bytes) => 1n << BigInt(bytes * 8));
const UNSIGNED = SIZES.map((count): Range => ({ min: 0n, max: count - 1n }));
const SIGNED = SIZES.map((count): Range => ({ min: -count / 2n, max: count / 2n - 1n }));

/** Undefined unless it is an integer or a pointer. */
export function rangeOfType(type: CType): Range | undefined {
  if (type.kind === "pointer") return UNSIGNED[type.size];
  if (type.kind !== "integer") return undefined;
  return type.name === "_Bool" ? EITHER_TRUTH : (type.signed ? SIGNED : UNSIGNED)[type.size];
}

export function exactly(value: bigint): Range {
  return { min: value, max: value };
}

export function covers(outer: Range, inner: Range): boolean {
  return outer.min <= inner.min && inner.max <= outer.max;
}

const lesser = (a: bigint, b: bigint): bigint => (a < b ? a : b);
const greater = (a: bigint, b: bigint): bigint => (a > b ? a : b);

export function hull(first: Range, second: Range): Range {
  return { min: lesser(first.min, second.min), max: greater(first.max, second.max) };
}

/** Undefined when they share no value. */
export function meet(first: Range, second: Range): Range | undefined {
  const [min, max] = [greater(first.min, second.min), lesser(first.max, second.max)];
  return min <= max ? { min, max } : undefined;
}

export function shifted(range: Range, by: bigint): Range {
  return { min: range.min + by, max: range.max + by };
}

/** The values after conversion to a type that holds `limits`. */
export function wrapped(range: Range, limits: Range): Range {
  if (covers(limits, range)) return range;
  const count = limits.max - limits.min + 1n;
  const min = ((((range.min - limits.min) % count) + count) % count) + limits.min;
  const result = shifted(range, min - range.min);
  return result.max <= limits.max ? result : limits;
}

/** Removes `hole` where that leaves an interval. Undefined when nothing is left. */
export function without(range: Range, hole: Range): Range | undefined {
  if (covers(hole, range)) return undefined;
  if (covers(hole, exactly(range.min))) return { min: hole.max + 1n, max: range.max };
  if (covers(hole, exactly(range.max))) return { min: range.min, max: hole.min - 1n };
  return range;
}

export const NEGATED: Readonly<Record<ComparisonOperator, ComparisonOperator>> = {
  "==": "!=",
  "!=": "==",
  "<": ">=",
  "<=": ">",
  ">": "<=",
  ">=": "<",
};

/** The operator that says the same with its operands swapped. */
export const MIRRORED: Readonly<Record<ComparisonOperator, ComparisonOperator>> = {
  "==": "==",
  "!=": "!=",
  "<": ">",
  "<=": ">=",
  ">": "<",
  ">=": "<=",
};

/** The part of `left` for which the comparison holds with some value of `right`. */
export function satisfying(left: Range, operator: ComparisonOperator, right: Range): Range | undefined {
  switch (operator) {
    case "==":
      return meet(left, right);
    case "!=":
      return right.min === right.max ? without(left, right) : left;
    case "<":
    case "<=":
      return meet(left, { min: left.min, max: operator === "<" ? right.max - 1n : right.max });
    case ">":
    case ">=":
      return meet(left, { min: operator === ">" ? right.min + 1n : right.min, max: left.max });
  }
}

export function compareRanges(left: Range, operator: ComparisonOperator, right: Range): Range {
  if (!satisfying(left, operator, right)) return exactly(0n);
  return satisfying(left, NEGATED[operator], right) ? EITHER_TRUTH : exactly(1n);
}

/** The result before it is fitted to a type of `bits` bits. Undefined when nothing can be said. */
export function applyToRanges(
  operator: ArithmeticOperator,
  left: Range,
  right: Range,
  bits: number,
): Range | undefined {
  switch (operator) {
    case "+":
      return { min: left.min + right.min, max: left.max + right.max };
    case "-":
      return { min: left.min - right.max, max: left.max - right.min };
    case "*":
      return corners(left, right, (a, b) => a * b);
    case "/": {
      const signs = [meet(right, { min: right.min, max: -1n }), meet(right, { min: 1n, max: right.max })];
      const parts = signs.flatMap((divisor) => (divisor ? [corners(left, divisor, (a, b) => a / b)] : []));
      return parts.length > 0 ? parts.reduce(hull) : undefined;
    }
    case "%":
      return remainder(left, right);
    case "<<":
    case ">>":
      if (right.min < 0n || right.max >= bits) return undefined;
      return corners(left, right, (a, b) => (operator === "<<" ? a << b : a >> b));
    default:
      return bitwise(operator, left, right);
  }
}

/** For an operation that is monotonic in each operand. */
function corners(left: Range, right: Range, apply: (a: bigint, b: bigint) => bigint): Range {
  const values = [left.min, left.max].flatMap((a) => [apply(a, right.min), apply(a, right.max)]);
  return { min: values.reduce(lesser), max: values.reduce(greater) };
}

function remainder(left: Range, right: Range): Range | undefined {
  const most = greater(-right.min, right.max) - 1n;
  if (most < 0n) return undefined;
  if (right.min === right.max && left.min / right.min === left.max / right.min) {
    return { min: left.min % right.min, max: left.max % right.min };
  }
  return { min: greater(lesser(left.min, 0n), -most), max: lesser(greater(left.max, 0n), most) };
}

function bitwise(operator: "&" | "|" | "^", left: Range, right: Range): Range | undefined {
  if (left.min === left.max && right.min === right.max) {
    return exactly(
      operator === "&" ? left.min & right.min : operator === "|" ? left.min | right.min : left.min ^ right.min,
    );
  }
  const masks = [left, right].filter((range) => range.min >= 0n).map((range) => range.max);
  if (operator === "&") return masks.length > 0 ? { min: 0n, max: masks.reduce(lesser) } : undefined;
  if (masks.length < 2) return undefined;
  const allOnes = (1n << BigInt(masks.reduce(greater).toString(2).length)) - 1n;
  return { min: operator === "|" ? greater(left.min, right.min) : 0n, max: allOnes };
}
