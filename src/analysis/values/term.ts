/**
 * Every value is a term: a constant plus a sum of atoms with constant factors, over the mathematical integers.
 * An atom is whatever is not linear: a parameter, a word of memory, an object's address, `a & b`. A pointer is
 * a term with one address atom, its base, so `p + 4 * i` and `n - 1` are compared by subtracting them.
 */
import type { ArithmeticOperator, ComparisonOperator, Global, Local } from "../../ir/ir.js";
import type { Evidence } from "./story.js";

export interface Width {
  readonly bits: number;
  readonly signed: boolean;
}

export interface Range {
  readonly min: bigint;
  readonly max: bigint;
}

/** Where memory is read or written. Bit-fields make `skip` and `size` fractions of a byte. */
export interface Slot {
  readonly address: Term;
  readonly size: number;
  readonly skip?: number | undefined;
}

/** Of one shape, as slots are read on every access. */
export function slotAt(address: Term, { size, skip }: Omit<Slot, "address">): Slot {
  return { address, size, skip };
}

/** What lost the exact value: a merge of paths, or the widening of a loop. */
export type Blur = "merge" | "loop";

export type Origin =
  | { readonly kind: "argument"; readonly index: number }
  | { readonly kind: "local"; readonly local: Local }
  | { readonly kind: "global"; readonly global: Global; readonly unit: string }
  | { readonly kind: "string"; readonly text: string; readonly elementSize: number }
  | { readonly kind: "function"; readonly name: string; readonly unit: string }
  /** A macro or enumerator that a missing header would have defined. */
  | { readonly kind: "named"; readonly name: string }
  /** What memory held at entry (`version` 0), or after the write of unknown effect made at time `version`. */
  | { readonly kind: "content"; readonly slot: Slot; readonly version: number; readonly width: Width }
  | { readonly kind: "length"; readonly address: Term; readonly version: number }
  | {
      readonly kind: "operation";
      readonly operator: ArithmeticOperator;
      readonly left: Term;
      readonly right: Term;
      readonly width: Width;
    }
  /** `operand`, wrapped into `width`. */
  | { readonly kind: "conversion"; readonly operand: Term; readonly width: Width }
  /** 1 if `difference operator 0`, else 0. */
  | { readonly kind: "comparison"; readonly operator: ComparisonOperator; readonly difference: Term }
  /** A contract's predicate on memory, which only a caller can decide. */
  | { readonly kind: "predicate"; readonly name: "valid" | "separated"; readonly operands: readonly Term[] }
  | { readonly kind: "float"; readonly value: number }
  | { readonly kind: "resource" }
  /** How many more times a loop has gone round. */
  | { readonly kind: "rounds" }
  /** `aliases` are objects that it may point to, having replaced pointers to them in a merge or a loop. */
  | { readonly kind: "opaque"; readonly aliases: readonly Atom[]; readonly blurredBy?: Blur | undefined };

export interface Atom extends Range {
  readonly id: number;
  readonly origin: Origin;
  readonly isPointer: boolean;
  /** Whether a caller can work out its value, so that a summary may speak of it. */
  readonly isInput: boolean;
  /** It is an operation, a conversion or a comparison. */
  readonly isComputed: boolean;
  readonly holder: Atom | undefined;
  /** How deeply other atoms nest in it. */
  readonly depth: number;
  /** Its range, with no evidence for either end. */
  readonly bounds: Range & { readonly minBy: Evidence; readonly maxBy: Evidence };
  /** Some path has related it to another atom. Only then is it worth searching a path's relations for it. */
  isRelated: boolean;
  /** The term that is this atom alone, once it has been asked for. */
  term: Term | undefined;
}

export interface Part {
  readonly atom: Atom;
  readonly factor: bigint;
}

export interface Term {
  readonly constant: bigint;
  /** In order of atom id. */
  readonly parts: readonly Part[];
  /** Takes no part in equality. */
  readonly source?: Evidence | undefined;
}

const NO_PARTS: readonly Part[] = [];

export function constant(value: bigint | number): Term {
  return { constant: BigInt(value), parts: NO_PARTS, source: undefined };
}

export const ZERO = constant(0n);
export const ONE = constant(1n);

export function termOf(atom: Atom): Term {
  return (atom.term ??= { constant: 0n, parts: [{ atom, factor: 1n }], source: undefined });
}

export function withSource(term: Term, source: Evidence | undefined): Term {
  return term.source === source ? term : { constant: term.constant, parts: term.parts, source };
}

export function isConstant(term: Term): boolean {
  return term.parts.length === 0;
}

/** The atom, when the term is nothing else. */
export function soleAtom(term: Term): Atom | undefined {
  const { parts } = term;
  return parts.length === 1 && term.constant === 0n && parts[0]!.factor === 1n ? parts[0]!.atom : undefined;
}

export function plus(term: Term, amount: bigint | number): Term {
  if (amount === 0 || amount === 0n) return term;
  return { constant: term.constant + BigInt(amount), parts: term.parts, source: term.source };
}

export function scale(term: Term, factor: bigint): Term {
  if (factor === 1n) return term;
  if (factor === 0n) return ZERO;
  const parts = term.parts.map((part) => ({ atom: part.atom, factor: part.factor * factor }));
  return { constant: term.constant * factor, parts, source: term.source };
}

export function add(left: Term, right: Term): Term {
  const sum = left.constant + right.constant;
  if (right.parts.length === 0) return { constant: sum, parts: left.parts, source: undefined };
  if (left.parts.length === 0) return { constant: sum, parts: right.parts, source: undefined };
  const parts: Part[] = [];
  let next = 0;
  for (const part of left.parts) {
    let other = right.parts[next];
    for (; other && other.atom.id < part.atom.id; other = right.parts[++next]) parts.push(other);
    if (other?.atom === part.atom) {
      next++;
      if (part.factor !== -other.factor) parts.push({ atom: part.atom, factor: part.factor + other.factor });
    } else parts.push(part);
  }
  return {
    constant: sum,
    parts: next < right.parts.length ? parts.concat(right.parts.slice(next)) : parts,
    source: undefined,
  };
}

export function subtract(left: Term, right: Term): Term {
  if (right.parts.length > 0) return add(left, scale(right, -1n));
  return { constant: left.constant - right.constant, parts: left.parts, source: undefined };
}

export function sameParts(left: readonly Part[], right: readonly Part[]): boolean {
  if (left === right) return true;
  if (left.length !== right.length) return false;
  for (let index = 0, part; (part = left[index]); index++)
    if (part.atom !== right[index]!.atom || part.factor !== right[index]!.factor) return false;
  return true;
}

export function equal(left: Term, right: Term): boolean {
  return left.constant === right.constant && sameParts(left.parts, right.parts);
}

export function partsKey(parts: readonly Part[]): string {
  let key = "";
  for (const { atom, factor } of parts) key += factor === 1n ? `+${atom.id}` : `+${atom.id}*${factor}`;
  return key;
}

export function keyOf(term: Term): string {
  return `${term.constant}${partsKey(term.parts)}`;
}

/** The object that a pointer points into, or the descriptor that an integer is. */
export function baseOf(term: Term): Atom | undefined {
  const { parts } = term;
  if (parts.length === 0) return undefined;
  if (parts.length === 1) return parts[0]!.factor === 1n ? parts[0]!.atom : undefined;
  let base: Atom | undefined;
  for (const { atom, factor } of parts) {
    if (!atom.isPointer) continue;
    if (base || factor !== 1n) return undefined;
    base = atom;
  }
  return base;
}

function partsBesides({ parts }: Term, atom: Atom): Part[] {
  return parts.filter((part) => part.atom !== atom);
}

export function offsetFrom(term: Term, base: Atom): Term {
  const parts = term.parts.length === 1 ? NO_PARTS : partsBesides(term, base);
  return { constant: term.constant, parts, source: term.source };
}

export function isInput(term: Term): boolean {
  for (let index = 0, part; (part = term.parts[index]); index++) if (!part.atom.isInput) return false;
  return true;
}

export function mapAtoms(term: Term, replace: (atom: Atom) => Term | undefined): Term {
  let result = term;
  for (const { atom, factor } of term.parts) {
    const replacement = replace(atom);
    if (replacement) result = add(result, scale(subtract(replacement, termOf(atom)), factor));
  }
  return withSource(result, term.source);
}

/** The terms from which arithmetic computes the atom. */
export function operandsOf({ origin }: Atom): readonly Term[] {
  if (origin.kind === "operation") return [origin.left, origin.right];
  if (origin.kind === "conversion") return [origin.operand];
  return origin.kind === "comparison" ? [origin.difference] : [];
}

/** The object that the atom was read out of. */
export function holderOf(atom: Atom): Atom | undefined {
  return atom.holder;
}

const widthRanges = new Map<number, Range>();

export function rangeOfWidth({ bits, signed }: Width): Range {
  const key = signed ? -bits : bits;
  let range = widthRanges.get(key);
  if (!range) {
    const half = 1n << BigInt(bits - 1);
    range = signed ? { min: -half, max: half - 1n } : { min: 0n, max: 2n * half - 1n };
    widthRanges.set(key, range);
  }
  return range;
}

export function wrap(value: bigint, { bits, signed }: Width): bigint {
  return signed ? BigInt.asIntN(bits, value) : BigInt.asUintN(bits, value);
}

export function contains(outer: Range, inner: Range): boolean {
  return outer.min <= inner.min && inner.max <= outer.max;
}

export function least(first: bigint, second: bigint): bigint {
  return first < second ? first : second;
}

export function greatest(first: bigint, second: bigint): bigint {
  return first > second ? first : second;
}

/** Addresses this low are a null pointer plus a member's offset. */
const NULL_PAGE = 4096n;

/** What is zero when the pointer is null: `&p->member` is as null as `p`. */
export function nullablePart(pointer: Term): Term {
  if (isConstant(pointer)) {
    return pointer.constant > -NULL_PAGE && pointer.constant < NULL_PAGE ? withSource(ZERO, pointer.source) : pointer;
  }
  const base = baseOf(pointer);
  return base?.isPointer && !soleAtom(pointer) ? withSource(termOf(base), pointer.source) : pointer;
}

/** The atoms that the term is computed from, looking through arithmetic. */
export function leavesOf(term: Term, found: Atom[] = []): Atom[] {
  for (const { atom } of term.parts) {
    if (atom.isComputed) for (const operand of operandsOf(atom)) leavesOf(operand, found);
    else if (!found.includes(atom)) found.push(atom);
  }
  return found;
}

/** The name from a missing header that the term is, in whatever type. */
export function unknownNameOf(term: Term): string | undefined {
  const origin = baseOf(term)?.origin;
  if (origin?.kind === "conversion") return unknownNameOf(origin.operand);
  return origin?.kind === "named" ? origin.name : undefined;
}
