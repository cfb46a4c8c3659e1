/** Floating-point values are followed while they are constants. Otherwise equal computations give equal atoms. */
import type { CType } from "../../c/types.js";
import type { ArithmeticOperator, ComparisonOperator } from "../../ir/ir.js";
import { NUMBER, shapeOf } from "../values/atoms.js";
import type { Atoms } from "../values/atoms.js";
import { holds } from "../values/constraints.js";
import { constant, contains, isConstant, keyOf, soleAtom } from "../values/term.js";
import type { Term } from "../values/term.js";

export function floatValue(term: Term): number | undefined {
  const origin = soleAtom(term)?.origin;
  if (origin?.kind === "float") return origin.value;
  // Zeroed memory.
  return isConstant(term) && term.constant === 0n ? 0 : undefined;
}

function rounded(atoms: Atoms, value: number, type: CType): Term {
  return atoms.float(type.kind === "float" && type.size === 4 ? Math.fround(value) : value);
}

export function floatArithmetic(
  atoms: Atoms,
  operator: ArithmeticOperator,
  left: Term,
  right: Term,
  type: CType,
): Term {
  const a = floatValue(left);
  const b = floatValue(right);
  if (a === undefined || b === undefined) return atoms.opaque(`f${operator}${keyOf(left)}:${keyOf(right)}`, NUMBER);
  return rounded(atoms, operator === "+" ? a + b : operator === "-" ? a - b : operator === "*" ? a * b : a / b, type);
}

export function floatComparison(atoms: Atoms, operator: ComparisonOperator, left: Term, right: Term): Term {
  const a = floatValue(left);
  const b = floatValue(right);
  if (a === undefined || b === undefined) {
    return atoms.opaque(`f${operator}${keyOf(left)}:${keyOf(right)}`, { ...NUMBER, min: 0n, max: 1n });
  }
  if (Number.isNaN(a) || Number.isNaN(b)) return constant(BigInt(operator === "!="));
  return constant(BigInt(holds(a < b ? -1n : a > b ? 1n : 0n, operator)));
}

export function floatCast(atoms: Atoms, value: Term, from: CType, to: CType): Term {
  const known = from.kind === "float" ? floatValue(value) : isConstant(value) ? Number(value.constant) : undefined;
  const { sort } = shapeOf(to);
  if (known !== undefined && to.kind === "float") return rounded(atoms, known, to);
  if (known !== undefined && Number.isFinite(known)) {
    const whole = BigInt(Math.trunc(known));
    if (contains(sort, { min: whole, max: whole })) return constant(whole);
  }
  return from.kind === to.kind ? value : atoms.opaque(`as${to.kind}${keyOf(value)}`, { ...sort, isPointer: false });
}
