import { bitsOf, type CType } from "../../c/types.js";
import type { ArithmeticOperator, ComparisonOperator, Global, Local } from "../../ir/ir.js";
import { ASSUMED } from "./story.js";
import {
  baseOf,
  isInput,
  keyOf,
  operandsOf,
  rangeOfWidth,
  termOf,
  type Atom,
  type Blur,
  type Origin,
  type Part,
  type Range,
  type Slot,
  type Term,
  type Width,
} from "./term.js";

/** The values that something can take, and whether it may be an address. */
export interface Sort extends Range {
  readonly isPointer: boolean;
}

export const POINTER: Sort = { min: 0n, max: (1n << 64n) - 1n, isPointer: true };
export const ANYTHING: Sort = { min: -(1n << 63n), max: (1n << 64n) - 1n, isPointer: true };
export const NUMBER: Sort = { ...ANYTHING, isPointer: false };
export const COUNT: Sort = { min: 0n, max: 1n << 62n, isPointer: false };
/** Far from null and from `(void *)-1`, whatever offset is added. */
export const ADDRESS: Sort = { min: 1n << 16n, max: (1n << 31n) - 1n, isPointer: true };
const TRUTH: Sort = { min: 0n, max: 1n, isPointer: false };
/** Strings are taken to fit an `int`, so that `int n = strlen(s)` stays the same value. */
const LENGTH: Sort = { min: 0n, max: 1n << 30n, isPointer: false };
const SIZE: Sort = { ...LENGTH, min: 1n };
const OPAQUE: Origin = { kind: "opaque", aliases: [], blurredBy: undefined };
/** Long chains such as `p->next->next...` would make summaries grow without telling more. */
const INPUT_DEPTH = 5;

function widthOf(type: CType): Width {
  if (type.kind === "integer") return { bits: type.name === "_Bool" ? 1 : bitsOf(type), signed: type.signed };
  return { bits: type.kind === "pointer" ? type.size * 8 : 64, signed: false };
}

export function integerSort(width: Width): Sort {
  const { min, max } = rangeOfWidth(width);
  return { min, max, isPointer: false };
}

function sortOf(type: CType, width: Width = widthOf(type)): Sort {
  if (type.kind === "integer") return integerSort(width);
  if (type.kind === "float") return NUMBER;
  return type.kind === "pointer" ? POINTER : ANYTHING;
}

/** A scalar's representation. */
export interface Shape {
  readonly width: Width;
  readonly sort: Sort;
}

const shapes = new WeakMap<CType, Shape>();

export function shapeOf(type: CType, bits?: number): Shape {
  if (bits !== undefined && type.kind === "integer") {
    const width = { bits, signed: type.signed && !type.enumerators };
    return { width, sort: sortOf(type, width) };
  }
  let shape = shapes.get(type);
  if (!shape) shapes.set(type, (shape = { width: widthOf(type), sort: sortOf(type) }));
  return shape;
}

/** The atoms of one function's exploration. Equal origins give the same atom, so terms compare by identity. */
export class Atoms {
  private readonly known = new Map<string, Atom>();
  private readonly locals: Term[] = [];
  private count = 0;

  private create(origin: Origin, sort: Sort, input: boolean, inner: readonly Term[]): Atom {
    let depth = 0;
    for (const term of inner) for (const part of term.parts) depth = Math.max(depth, part.atom.depth + 1);
    const { min, max, isPointer } = sort;
    const visible = input && depth <= INPUT_DEPTH && inner.every(isInput);
    const bounds = { min, max, minBy: ASSUMED, maxBy: ASSUMED };
    return {
      id: this.count++,
      origin,
      min,
      max,
      isPointer,
      isInput: visible,
      isComputed: origin.kind === "operation" || origin.kind === "conversion" || origin.kind === "comparison",
      holder: origin.kind === "content" ? baseOf(origin.slot.address) : undefined,
      depth,
      bounds,
      isRelated: false,
      term: undefined,
    };
  }

  private intern(key: string, origin: Origin, sort: Sort, input: boolean, inner: readonly Term[] = []): Term {
    let atom = this.known.get(key);
    if (!atom) this.known.set(key, (atom = this.create(origin, sort, input, inner)));
    return termOf(atom);
  }

  argument(index: number, sort: Sort): Term {
    return this.intern(`a${index}`, { kind: "argument", index }, sort, true);
  }

  /** Undefined for one that was given a known value. */
  findArgument(index: number): Atom | undefined {
    return this.known.get(`a${index}`);
  }

  local(local: Local): Term {
    return (this.locals[local.id] ??= termOf(this.create({ kind: "local", local }, ADDRESS, false, [])));
  }

  global(global: Global, unit: string): Term {
    return this.intern(`g${global.key}`, { kind: "global", global, unit }, ADDRESS, true);
  }

  string(text: string, elementSize: number): Term {
    return this.intern(`s${elementSize}:${text}`, { kind: "string", text, elementSize }, ADDRESS, true);
  }

  function(name: string, unit: string): Term {
    return this.intern(`f${name}`, { kind: "function", name, unit }, ADDRESS, true);
  }

  named(name: string): Term {
    return this.intern(`n${name}`, { kind: "named", name }, /^sizeof\b/.test(name) ? SIZE : NUMBER, true);
  }

  content(slot: Slot, version: number, width: Width, sort: Sort): Term {
    const key = `c${version}:${keyOf(slot.address)}:${slot.skip ?? 0}:${slot.size}${width.signed ? "s" : ""}`;
    return this.intern(key, { kind: "content", slot, version, width }, sort, version === 0, [slot.address]);
  }

  length(address: Term, version: number): Term {
    const origin: Origin = { kind: "length", address, version };
    return this.intern(`z${version}:${keyOf(address)}`, origin, LENGTH, version === 0, [address]);
  }

  operation(operator: ArithmeticOperator, left: Term, right: Term, width: Width): Term {
    const key = `o${operator}${width.signed ? -width.bits : width.bits}:${keyOf(left)}:${keyOf(right)}`;
    const sort = integerSort(width);
    return this.intern(key, { kind: "operation", operator, left, right, width }, sort, true, [left, right]);
  }

  conversion(operand: Term, width: Width): Term {
    const key = `w${width.signed ? -width.bits : width.bits}:${keyOf(operand)}`;
    const sort = integerSort(width);
    return this.intern(key, { kind: "conversion", operand, width }, sort, true, [operand]);
  }

  comparison(operator: ComparisonOperator, difference: Term): Term {
    const origin: Origin = { kind: "comparison", operator, difference };
    return this.intern(`t${operator}${keyOf(difference)}`, origin, TRUTH, true, [difference]);
  }

  predicate(name: "valid" | "separated", operands: readonly Term[]): Term {
    const key = `p${name}${operands.map(keyOf).join(":")}`;
    return this.intern(key, { kind: "predicate", name, operands }, TRUTH, true, operands);
  }

  float(value: number): Term {
    return this.intern(`d${Object.is(value, -0) ? "-0" : value}`, { kind: "float", value }, NUMBER, true);
  }

  /** Paths that run one instruction together pass the same `key`, and so can merge again afterwards. */
  resource(key: string, sort: Sort): Term {
    return this.intern(`r${key}`, { kind: "resource" }, sort, false);
  }

  rounds(key: string): Term {
    return this.intern(`k${key}`, { kind: "rounds" }, COUNT, false);
  }

  opaque(key: string, sort: Sort): Term {
    // A key seldom comes with two sorts, and spelling a sort is slow.
    const first = this.intern(`u${key}`, OPAQUE, sort, false);
    const { min, max } = first.parts[0]!.atom;
    return min === sort.min && max === sort.max
      ? first
      : this.intern(`v${key}:${sort.min}:${sort.max}`, OPAQUE, sort, false);
  }

  /** A new value standing for any of several that pointed into `aliases`. */
  standIn(aliases: readonly Atom[], sort: Sort, blurredBy?: Blur): Term {
    return termOf(this.create({ kind: "opaque", aliases, blurredBy }, sort, false, []));
  }
}

/** The addresses and descriptors that a value holds, also when masked or converted. */
export function referencesIn(term: Term, found: Atom[] = []): Atom[] {
  for (let index = 0, part; (part = term.parts[index]); index++) {
    const { atom, factor } = part;
    const { kind } = atom.origin;
    if (kind === "operation" || kind === "conversion") {
      if (atom.depth <= INPUT_DEPTH) for (const operand of operandsOf(atom)) referencesIn(operand, found);
    } else if (factor === 1n && mayRefer(atom, term) && !found.includes(atom)) found.push(atom);
  }
  return found;
}

function isSubtractedPointer({ atom, factor }: Part): boolean {
  return atom.isPointer && factor < 0n;
}

function mayRefer(atom: Atom, within: Term): boolean {
  const { kind } = atom.origin;
  if (kind === "string" || kind === "function") return false;
  if (atom.isPointer) return within.parts.length === 1 || !within.parts.some(isSubtractedPointer);
  const isInt = atom.min === -ADDRESS.max - 1n && (kind === "argument" || kind === "content");
  const isStandIn = atom.origin.kind === "opaque" && atom.origin.aliases.length > 0;
  return (kind === "resource" || isInt || isStandIn) && within.parts.length === 1 && within.constant === 0n;
}
