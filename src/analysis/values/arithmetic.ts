/**
 * C's integer operators on terms. Constants wrap exactly. Symbolic sums stay linear unless they may go below
 * zero in an unsigned type or are narrowed: an unknown `n + 1` is taken not to overflow, which keeps it
 * comparable with `n` at the price of never exploring the path where it does.
 */
import type { ArithmeticOperator } from "../../ir/ir.js";
import { integerSort } from "./atoms.js";
import type { Atoms } from "./atoms.js";
import type { Condition, Constraints } from "./constraints.js";
import { compute } from "./operation-bounds.js";
import { weaker } from "./story.js";
import * as terms from "./term.js";
import { constant, contains, isConstant, mapAtoms, rangeOfWidth, soleAtom, withSource, wrap } from "./term.js";
import type { Term, Width } from "./term.js";

/** Hashes and checksums would otherwise build terms without end. */
const MOST_PARTS = 6;
const DEEPEST = 8;

export class Arithmetic {
  constructor(
    private readonly atoms: Atoms,
    private readonly constraints: Constraints,
  ) {}

  convert(value: Term, width: Width): Term {
    if (isConstant(value)) return withSource(constant(wrap(value.constant, width)), value.source);
    if (contains(rangeOfWidth(width), this.constraints.bounds(value))) return value;
    // A sum of values of this signed type already has it, since it is taken not to overflow.
    if (width.signed && width.bits >= 32 && value.parts.every(({ atom }) => contains(rangeOfWidth(width), atom)))
      return value;
    const origin = soleAtom(value)?.origin;
    // Descriptors are handed out from the lowest up, so whoever keeps one in a `short` has room for it.
    if (origin?.kind === "resource" && !soleAtom(value)!.isPointer && width.signed && width.bits >= 16) return value;
    if (origin?.kind === "conversion" && origin.width.bits >= width.bits) {
      return this.convert(withSource(origin.operand, value.source), width);
    }
    return withSource(this.atoms.conversion(value, width), value.source);
  }

  /** The result as a mathematical integer, for the operators that can overflow. */
  exact(operator: ArithmeticOperator, left: Term, right: Term): Term | undefined {
    let result: Term | undefined;
    if (operator === "+") result = terms.add(left, right);
    else if (operator === "-") result = terms.subtract(left, right);
    else if (operator === "*" && isConstant(right)) result = terms.scale(left, right.constant);
    else if (operator === "*" && isConstant(left)) result = terms.scale(right, left.constant);
    return result && withSource(result, weaker(left.source, right.source));
  }

  apply(operator: ArithmeticOperator, left: Term, right: Term, width: Width): Term {
    const source = weaker(left.source, right.source);
    if (isConstant(left) && isConstant(right)) {
      const value = compute(operator, left.constant, right.constant, width.bits);
      if (value !== undefined) return withSource(constant(wrap(value, width)), source);
    }
    const linear = this.exact(operator, left, right) ?? this.shortcut(operator, left, right, width);
    if (linear && linear.parts.length <= MOST_PARTS) return withSource(this.settle(linear, width), source);
    if (linear || [left, right].some((term) => term.parts.some((part) => part.atom.depth >= DEEPEST))) {
      const key = `${operator}${terms.keyOf(left)}:${terms.keyOf(right)}`;
      return this.atoms.opaque(key, integerSort(width));
    }
    const swap = "*&|^".includes(operator) && !isConstant(right) && terms.keyOf(left) > terms.keyOf(right);
    const [first, second] = swap || (isConstant(left) && "&|^".includes(operator)) ? [right, left] : [left, right];
    return withSource(this.atoms.operation(operator, first, second, width), source);
  }

  private settle(linear: Term, width: Width): Term {
    if (isConstant(linear)) return this.convert(linear, width);
    if (width.signed) return linear;
    const { min } = this.constraints.bounds(linear);
    const isAddress = linear.parts.some((part) => part.atom.isPointer);
    return isAddress || (min >= 0n && min <= rangeOfWidth(width).max) ? linear : this.convert(linear, width);
  }

  private shortcut(operator: ArithmeticOperator, left: Term, right: Term, width: Width): Term | undefined {
    if (isConstant(left) && !isConstant(right) && "&|^".includes(operator)) {
      return this.shortcut(operator, right, left, width);
    }
    if (!isConstant(right)) return undefined;
    const amount = right.constant;
    if (operator === "&") return this.mask(left, amount, width);
    if (amount === 0n && operator !== "/" && operator !== "%") return left;
    if (operator === "<<" && amount > 0n && amount <= 4n) {
      const shifted = terms.scale(left, 1n << amount);
      return contains(rangeOfWidth(width), this.constraints.bounds(shifted)) ? shifted : undefined;
    }
    if (operator !== "/" || amount === 0n) return undefined;
    if (left.constant % amount !== 0n || left.parts.some((part) => part.factor % amount !== 0n)) return undefined;
    const parts = left.parts.map(({ atom, factor }) => ({ atom, factor: factor / amount }));
    return { constant: left.constant / amount, parts, source: undefined };
  }

  /** Sees through setting, clearing and flipping flags, so that `flags & X` stays one value while they change. */
  private mask(value: Term, bits: bigint, width: Width): Term | undefined {
    if (bits === 0n) return terms.ZERO;
    const origin = soleAtom(value)?.origin;
    if (origin?.kind === "conversion" && bits > 0n && bits <= rangeOfWidth(origin.width).max) {
      return this.apply("&", origin.operand, constant(bits), width);
    }
    if (origin?.kind !== "operation" || !isConstant(origin.right)) return undefined;
    const other = origin.right.constant;
    if (origin.operator === "&") return this.apply("&", origin.left, constant(bits & other), width);
    if (origin.operator === "^" && (bits & (bits - 1n)) === 0n) {
      const own = this.apply("&", origin.left, constant(bits), width);
      return (other & bits) === 0n ? own : terms.subtract(constant(bits), own);
    }
    if (origin.operator !== "|") return undefined;
    if ((other & bits) === bits) return constant(bits);
    return (other & bits) === 0n ? this.apply("&", origin.left, constant(bits), width) : undefined;
  }

  /** 1 or 0, as C gives for a comparison. */
  truth(condition: Condition): Term {
    const answer = isConstant(condition.difference) ? this.constraints.decide(condition) : undefined;
    const value =
      answer === undefined ? this.atoms.comparison(condition.operator, condition.difference) : constant(BigInt(answer));
    return withSource(value, condition.difference.source);
  }

  /** Drops the conversions that this path shows to change nothing. */
  simplify(term: Term): Term {
    return mapAtoms(term, ({ origin }) => {
      if (origin.kind !== "conversion") return undefined;
      const fits = contains(rangeOfWidth(origin.width), this.constraints.bounds(origin.operand));
      return fits ? this.simplify(origin.operand) : undefined;
    });
  }

  /** Also replaces each number that has one value by that value, so that equal addresses look equal. */
  pin(term: Term): Term {
    return mapAtoms(this.simplify(term), (atom) => {
      const value = atom.isPointer ? undefined : this.constraints.valueOf(terms.termOf(atom));
      return value === undefined || atom.origin.kind === "resource" ? undefined : constant(value);
    });
  }
}

/** The value that the author means: sizes and indexes as if no conversion of 32 bits or more changed them. */
export function unconverted(term: Term): Term {
  return mapAtoms(term, ({ origin }) =>
    origin.kind === "conversion" && origin.width.bits >= 32 ? unconverted(origin.operand) : undefined,
  );
}
