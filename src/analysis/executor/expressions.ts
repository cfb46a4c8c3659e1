import { errorNumber } from "./errno.js";
import { sizeOf, type CType } from "../../c/types.js";
import type { Expr, Local, Place } from "../../ir/ir.js";
import type { Region, Text } from "../events.js";
import { localReadBy, withoutCasts } from "../flow/operands.js";
import type { Window } from "../memory/memory.js";
import { isFresh } from "../memory/objects.js";
import { unconverted } from "../values/arithmetic.js";
import { ADDRESS, NUMBER, shapeOf, type Shape } from "../values/atoms.js";
import type { Condition } from "../values/constraints.js";
import { ASSUMED, tell, weaker } from "../values/story.js";
import {
  baseOf,
  constant,
  isConstant,
  keyOf,
  plus,
  soleAtom,
  withSource,
  ZERO,
  type Slot,
  type Term,
  type Width,
} from "../values/term.js";
import { textOf } from "../values/text.js";
import { floatArithmetic, floatCast, floatComparison } from "./floats.js";
import { stringAddress } from "./globals.js";
import { isRegister } from "./plan.js";
import type { Located } from "./sites.js";
import { isUnset, type State } from "./state.js";
import { access, assumeInitialized, divide, load } from "./uses.js";
import * as terms from "../values/term.js";

const OFFSET: Width = { bits: 64, signed: true };
/** Given to what has no known size, only to keep its elements apart. */
const NOMINAL_SIZE = 8;

export function isAggregate(type: CType): boolean {
  return type.kind === "record" || type.kind === "array";
}

export function nominalSize(type: CType): number {
  if (type.kind === "record") return type.layout()?.size ?? NOMINAL_SIZE;
  if (type.kind === "array") return (type.length ?? 1) * nominalSize(type.element);
  return sizeOf(type) ?? (type.kind === "unknown" ? NOMINAL_SIZE : 1);
}

export function strideOf({ type }: Expr): number {
  return type.kind === "pointer" ? nominalSize(type.target) : 1;
}

function advance(state: State, address: Term, index: Term, stride: number): Term {
  const { arithmetic } = state.memory;
  const origin = soleAtom(index)?.origin;
  // Adding a wrapped `size_t` to an address comes to the same as adding the negative number.
  let count = origin?.kind === "conversion" && origin.width.bits === 64 ? origin.operand : index;
  if (isConstant(count)) count = arithmetic.convert(count, OFFSET);
  else if (isConstant(address)) return address;
  const sum = terms.add(address, terms.scale(count, BigInt(stride)));
  const keepsBase = !count.parts.some((part) => part.atom.isPointer) || baseOf(sum)?.isPointer;
  const result = keepsBase
    ? sum
    : terms.add(address, terms.scale(state.run.atoms.conversion(count, OFFSET), BigInt(stride)));
  return withSource(result, isConstant(address) ? address.source : weaker(index.source, offsetEvidence(address)));
}

/** A pointer's source also tells why it might be null, which says nothing about its offset. */
function offsetEvidence(address: Term): Term["source"] {
  return address.source?.kind === "call" && soleAtom(address) ? undefined : address.source;
}

/** A trailing array reached through a pointer is often allocated longer than it is declared. */
function isStretchable(place: Place): boolean {
  if (place.kind !== "field") return false;
  const { base, field } = place;
  const fields = base.type.kind === "record" ? base.type.layout()?.fields : undefined;
  const isLast = !fields?.some((other) => other.offset > field.offset);
  return isLast && (base.kind === "deref" || isStretchable(base));
}

export function regionOf(array: Place, start: Term): Region | undefined {
  const size = array.type.kind === "array" ? sizeOf(array.type) : undefined;
  if (!size || isStretchable(array) || array.kind === "deref") return undefined;
  const stride = array.type.kind === "array" ? sizeOf(array.type.element) : undefined;
  return { text: textOf(array), start, size, stride };
}

export function windowOf(region: Pick<Region, "start" | "size"> | undefined): Window | undefined {
  if (!region || region.start.parts.length !== 1) return undefined;
  const low = Number(region.start.constant);
  return { low, high: low + region.size };
}

function isProvenInBounds({ run }: State, place: Extract<Place, { kind: "element" }>): boolean {
  const { type } = place.base;
  if (!run.tracks.intervals || run.plan.loopsOf(run.block).length === 0 || type.kind !== "array") return false;
  const range = run.intervals.rangeOf(place.index, run.block, run.index);
  return range !== undefined && range.min >= 0n && range.max < (type.length ?? 0);
}

function startingAt(address: Term, pointer: Term | undefined, text: Text): Located {
  return { address, pointer, text, region: undefined, provenInBounds: false, isGuessed: false };
}

function moved(
  { pointer, text }: Located,
  address: Term,
  region: Region | undefined,
  provenInBounds: boolean | undefined,
  isGuessed: boolean | undefined,
): Located {
  return { address, pointer, text, region, provenInBounds, isGuessed };
}

/** Evaluates a pointer, keeping the array that it was taken from. */
export function locatePointer(state: State, expr: Expr, isFollowed = true): Located {
  if (expr.kind === "cast" && expr.operand.type.kind === "pointer")
    return locatePointer(state, expr.operand, isFollowed);
  if (expr.kind === "offset") {
    const from = locatePointer(state, expr.pointer, isFollowed);
    const stride = strideOf(expr.pointer) * (expr.operator === "+" ? 1 : -1);
    const target = expr.pointer.type.kind === "pointer" ? expr.pointer.type.target : expr.type;
    const isGuessed = from.isGuessed || (target.kind !== "void" && sizeOf(target) === undefined);
    const address = advance(state, from.address, evaluate(state, expr.index), stride);
    return moved(from, address, from.region, from.provenInBounds, isGuessed);
  }
  if (expr.kind === "address") {
    const located = locate(state, expr.place);
    if (expr.place.kind === "element") return located;
    const { address, provenInBounds, isGuessed } = located;
    return moved(located, address, regionOf(expr.place, address), provenInBounds, isGuessed);
  }
  const pointer = evaluate(state, expr, isFollowed);
  return startingAt(pointer, pointer, textOf(withoutCasts(expr)));
}

export function locate(state: State, place: Place): Located {
  const { atoms, fn } = state.run;
  switch (place.kind) {
    case "local":
      return startingAt(atoms.local(place.local), undefined, textOf(place));
    case "global":
      return startingAt(atoms.global(place.global, fn.unit), undefined, textOf(place));
    case "string":
      return startingAt(stringAddress(state.run, place), undefined, textOf(place));
    case "deref":
      return locatePointer(state, place.pointer);
    case "field": {
      const base = locate(state, place.base);
      const isGuessed = base.isGuessed || place.field.guessed || sizeOf(place.base.type) === undefined;
      return moved(base, plus(base.address, place.field.offset), base.region, base.provenInBounds, isGuessed);
    }
    case "element": {
      const base = locate(state, place.base);
      const index = evaluate(state, place.index);
      const address = advance(state, base.address, index, nominalSize(place.type));
      const isGuessed = base.isGuessed || sizeOf(place.type) === undefined;
      const provenInBounds = !base.pointer && !base.region && !isConstant(index) && isProvenInBounds(state, place);
      // Rows of one array are walked as if they were flat often enough, so the outer array is the limit.
      const isRow = place.base.kind === "element" && base.region && !isConstant(unconverted(index));
      const region = isRow ? base.region : (regionOf(place.base, base.address) ?? base.region);
      return moved(base, address, region, provenInBounds, isGuessed);
    }
  }
}

export function slotOf(place: Place, address: Term): { slot: Slot; shape: Shape } {
  const bits = place.kind === "field" ? place.field.bits : undefined;
  const slot = bits
    ? { address, size: bits.width / 8, skip: bits.offset / 8 }
    : { address, size: nominalSize(place.type), skip: undefined };
  return { slot, shape: shapeOf(place.type, bits?.width) };
}

/** Locates the place and goes through the motions of reading or writing it. */
export function touch(state: State, place: Place, write: boolean): Located {
  const located = locate(state, place);
  const { address, pointer, text, region, provenInBounds, isGuessed } = located;
  const array =
    place.kind === "element" && place.base.kind === "local" && sizeOf(place.type) === undefined
      ? place.base
      : undefined;
  if (array?.type.kind === "array" && array.type.length !== undefined) {
    // Whatever size its elements have, their number is known.
    const stride = nominalSize(place.type);
    const whole = { text, start: state.run.atoms.local(array.local), size: nominalSize(array.type), stride };
    access(state, {
      at: place.at,
      text,
      pointer,
      address,
      size: constant(stride),
      write,
      region: whole,
      provenInBounds: provenInBounds === true,
    });
  } else if (pointer || region || place.kind === "element" || place.kind === "deref") {
    const bytes = place.kind === "field" && place.field.bits ? 1 : sizeOf(place.type);
    const size = bytes === undefined || isGuessed ? undefined : constant(bytes);
    access(state, {
      at: place.at,
      text,
      pointer,
      address,
      size,
      write,
      region,
      provenInBounds: provenInBounds === true,
    });
  }
  return located;
}

function readRegister(state: State, local: Local, expr: Expr, asPointer: boolean): Term {
  const value = state.registers.get(local);
  if (value && !isUnset(value)) return value;
  const { run } = state;
  if (local.role === "variable" && state.alive) {
    const story = tell(local.at, () => `the declaration of \`${local.name}\` is jumped over`);
    const cause = value ?? { time: 0, story };
    run.purpose.emit("onUnsetRead", { at: expr.at, text: textOf(expr), asPointer, cause }, state);
  }
  return initializeRegister(state, local);
}

/** Gives a variable that has no value some value, of which nothing is known. */
export function initializeRegister({ run, registers }: State, local: Local): Term {
  const some = run.atoms.opaque(`${run.time}:${local.id}`, shapeOf(local.type).sort);
  registers.set(local, some);
  return some;
}

function isMemberOfUnknown(place: Place): boolean {
  if (place.kind === "element") return isMemberOfUnknown(place.base);
  return place.kind === "field" && (place.field.guessed === true || isMemberOfUnknown(place.base));
}

function read(state: State, expr: Extract<Expr, { kind: "load" }>, asPointer: boolean): Term {
  const { place } = expr;
  const { atoms, time } = state.run;
  if (place.kind === "local" && isRegister(place.local)) return readRegister(state, place.local, expr, asPointer);
  if (place.kind === "global" && place.global.key === "errno") return errorNumber(state.run);
  const { address, region, isGuessed } = touch(state, place, false);
  if (isAggregate(place.type)) return address;
  const { slot, shape } = slotOf(place, address);
  if (place.type.isVolatile) {
    state.run.isRepeatable = false;
    const stored = state.memory.read(slot, shape);
    if (!isUnset(stored)) state.memory.escape(stored);
    return atoms.opaque(`${time}@${keyOf(address)}`, shape.sort);
  }
  const base = place.type.kind === "unknown" || (isGuessed && isMemberOfUnknown(place)) ? baseOf(address) : undefined;
  // It may really be an array, which is not read at all, or share its bytes with another member.
  if (!base) return load(state, { at: expr.at, text: textOf(place) }, slot, shape, asPointer, windowOf(region));
  assumeInitialized(state, base);
  // As a struct, it takes along whatever its members hold.
  if (place.kind === "local" && state.memory.object(base).cells.some(({ start }) => start > 0 && start !== slot.size))
    state.memory.escapeContents(base);
  const value = state.memory.read(slot, shape, windowOf(region));
  return isUnset(value) || value.source?.kind === "filled"
    ? atoms.opaque(`${time}@${keyOf(address)}`, shape.sort)
    : value;
}

/** With `NAME` unknown, `(NAME) &x` may be a cast of an address, which reads nothing. */
function initializeOperand(state: State, operand: Expr): void {
  const local = localReadBy(operand);
  if (!local) return;
  const base = isRegister(local) ? undefined : baseOf(state.run.atoms.local(local));
  const value = state.registers.get(local);
  if (base) assumeInitialized(state, base);
  else if (value && isUnset(value)) initializeRegister(state, local);
}

function arithmetic(state: State, expr: Extract<Expr, { kind: "binary" }>): Term {
  const { run, memory } = state;
  const { operator, type, at } = expr;
  if (operator === "&" && withoutCasts(expr.left).kind === "unknown")
    initializeOperand(state, withoutCasts(expr.right));
  const left = evaluate(state, expr.left);
  const right = evaluate(state, expr.right);
  if (type.kind === "float") return floatArithmetic(run.atoms, operator, left, right, type);
  const width = type.kind === "integer" ? shapeOf(type).width : OFFSET;
  if (state.alive && !"&|^".includes(operator)) {
    const exact = memory.arithmetic.exact(operator, left, right);
    const inLoop = run.plan.loopsOf(run.block).length > 0;
    const event = { at, operator, left, right, exact, type, expr, rightText: textOf(expr.right), inLoop };
    if (type.kind === "integer") run.purpose.emit("onArithmetic", event, state);
    if (type.kind === "integer" && (operator === "/" || operator === "%")) divide(state, event);
  }
  if (type.kind === "integer" || operator === "+" || operator === "-") {
    const value = memory.arithmetic.apply(operator, left, right, width);
    if ((operator === "|" || operator === "+") && !isConstant(left) && !isConstant(right))
      run.taint.noteAssembly(value, run.time, at);
    return value;
  }
  // An unknown type may be a float, for which integer rules would be wrong.
  return run.atoms.opaque(`${operator}${keyOf(left)}:${keyOf(right)}`, NUMBER);
}

/** Whether two pointers, or two descriptors, must differ because one was made here. */
function areDistinct(state: State, left: Term, right: Term): boolean {
  const first = baseOf(left);
  const second = baseOf(right);
  if (!first || !second || first === second) return false;
  const isStorage = (kind: string): boolean => kind === "global" || kind === "string" || kind === "function";
  if (isStorage(first.origin.kind) && isStorage(second.origin.kind)) return true;
  return [
    [first, second],
    [second, first],
  ].some(([fresh, other]) => {
    if (!fresh || !other || !isFresh(fresh) || state.constraints.bounds(terms.termOf(fresh)).min <= 0n) return false;
    if (isFresh(other) || other.isInput) return true;
    const mayAlias = other.origin.kind === "opaque" && other.origin.aliases.length > 0;
    // Unknown code that was lent its address may have stored that.
    const { escaped, lent } = state.memory.object(fresh);
    return !mayAlias && !escaped && !lent && other.origin.kind === "content";
  });
}

/** A scalar's truth, as a condition, with the values that were compared. */
export function conditionOf(state: State, expr: Expr): Condition & { readonly operands: readonly Term[] } {
  const { atoms } = state.run;
  const { arithmetic: math } = state.memory;
  const isComparison = expr.kind === "compare";
  const operator = isComparison ? expr.operator : "!=";
  const left = evaluate(state, isComparison ? expr.left : expr);
  const right = isComparison ? evaluate(state, expr.right) : ZERO;
  const operands = isComparison ? [left, right] : [left];
  if ((isComparison ? expr.left : expr).type.kind === "float") {
    return { operator: "!=", difference: floatComparison(atoms, operator, left, right), operands };
  }
  const isEquality = operator === "==" || operator === "!=";
  if (isEquality && areDistinct(state, left, right)) return { operator, difference: terms.ONE, operands };
  const isNullTest =
    isEquality && isConstant(right) && right.constant === 0n && !isConstant(left) && baseOf(left)?.isPointer;
  const isPointer = (isComparison ? expr.left : expr).type.kind === "pointer";
  // An offset that a merge made up may stand for a path that left a null pointer as it was.
  const isMerged = left.parts.some(
    ({ atom: { origin, isPointer: isBase } }) => !isBase && origin.kind === "opaque" && origin.blurredBy,
  );
  if (isNullTest && isPointer && !soleAtom(left) && !isMerged) {
    // The address of an element or a member is not null, so the object that it lies in is there.
    state.constraints.assume({ operator: "!=", difference: terms.nullablePart(left) }, ASSUMED);
  }
  const difference = isNullTest && isPointer ? terms.nullablePart(left) : math.simplify(terms.subtract(left, right));
  return { operator, difference: withSource(difference, weaker(left.source, right.source)), operands };
}

/** What a cast to a union gives, and what a parameter that is a transparent union gets. */
function unionHolding({ run, memory }: State, value: Term, { operand, at }: Extract<Expr, { kind: "cast" }>): Term {
  const storage = run.atoms.resource(`${run.time}:${at.column}:${keyOf(value)}`, ADDRESS);
  memory.write(storage, nominalSize(operand.type), { kind: "value", value, shape: shapeOf(operand.type) });
  return storage;
}

function cast(state: State, expr: Extract<Expr, { kind: "cast" }>, asPointer: boolean): Term {
  const { type, operand } = expr;
  const { arithmetic: math } = state.memory;
  if (type.kind === "integer" && type.name === "_Bool") return math.truth(conditionOf(state, operand));
  announceWidening(state, operand, type);
  const value = evaluate(state, operand, asPointer);
  if (type.kind === "record" && operand.type.kind === "pointer") return unionHolding(state, value, expr);
  if (type.kind === "float" || operand.type.kind === "float")
    return floatCast(state.run.atoms, value, operand.type, type);
  const { width } = shapeOf(type);
  if (type.kind === "pointer") return isConstant(value) ? math.convert(value, width) : value;
  if (type.kind !== "integer") return value;
  const keepsAddress = operand.type.kind === "pointer" && type.size >= operand.type.size && !isConstant(value);
  return keepsAddress ? value : math.convert(value, width);
}

/** A struct evaluates to the address of its storage. `asPointer` says that the value is about to be followed. */
export function evaluate(state: State, expr: Expr, asPointer = false): Term {
  const { atoms, fn, time } = state.run;
  const { arithmetic: math } = state.memory;
  switch (expr.kind) {
    case "integer":
      return constant(expr.value);
    case "float":
      return atoms.float(expr.value);
    case "load":
      return read(state, expr, asPointer);
    case "address":
      return locate(state, expr.place).address;
    case "function":
      return atoms.function(expr.name, fn.unit);
    case "binary":
      return state.run.taint.noteMacro(arithmetic(state, expr), time, expr.at);
    case "compare":
      return math.truth(conditionOf(state, expr));
    case "cast":
      return state.run.taint.noteMacro(cast(state, expr, asPointer), time, expr.at);
    case "offset": {
      const pointer = evaluate(state, expr.pointer, asPointer);
      return advance(
        state,
        pointer,
        evaluate(state, expr.index),
        strideOf(expr.pointer) * (expr.operator === "+" ? 1 : -1),
      );
    }
    case "distance": {
      const end = evaluate(state, expr.left);
      const start = evaluate(state, expr.right);
      // The distance from a search that failed is no number to reason with.
      if (isConstant(end) !== isConstant(start) && end.source?.failure) return atoms.opaque(`${time}distance`, NUMBER);
      const bytes = terms.subtract(end, start);
      return math.apply("/", bytes, constant(strideOf(expr.left) || 1), OFFSET);
    }
    case "unknown": {
      const { line, column } = expr.at;
      return expr.name ? atoms.named(expr.name) : atoms.opaque(`${time}:${line}:${column}`, shapeOf(expr.type).sort);
    }
    case "unary": {
      if (expr.operator === "!") {
        const truth = math.truth(conditionOf(state, expr.operand));
        return math.truth({ operator: "==", difference: truth });
      }
      const operand = evaluate(state, expr.operand);
      if (expr.type.kind === "float") return floatArithmetic(atoms, "*", atoms.float(-1), operand, expr.type);
      const width = expr.type.kind === "integer" ? shapeOf(expr.type).width : OFFSET;
      if (expr.operator === "-") return math.apply("-", ZERO, operand, width);
      return math.apply("^", operand, constant(terms.wrap(-1n, width)), width);
    }
  }
}

/** The value as the author means it, with no sum or product wrapping. */
export function exactValue(state: State, expr: Expr): Term | undefined {
  if (expr.kind === "cast") return exactValue(state, expr.operand);
  if (expr.kind !== "binary" || (expr.operator !== "*" && expr.operator !== "+"))
    return unconverted(evaluate(state.fork(), expr));
  const [left, right] = [exactValue(state, expr.left), exactValue(state, expr.right)];
  return left && right && state.memory.arithmetic.exact(expr.operator, left, right);
}

/** Tells the checks of a product that is worked out in a narrower type than the one that it is then given. */
export function announceWidening(state: State, operand: Expr, to: CType): void {
  const { purpose } = state.run;
  const { type, at } = operand;
  if (operand.kind !== "binary" || operand.operator !== "*" || type.kind !== "integer" || to.kind !== "integer") return;
  // `long` has 32 bits on some platforms, and whoever stores it in `long long` has those in mind.
  const isPortable = type.name === "long" && to.name.endsWith("long long");
  const exact =
    (to.size > type.size || isPortable) && purpose.listensTo("onWidening")
      ? exactValue(state.fork(), operand)
      : undefined;
  if (exact) purpose.emit("onWidening", { at, text: textOf(operand), exact, from: type, to }, state);
}
