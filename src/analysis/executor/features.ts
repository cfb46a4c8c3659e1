/**
 * The features of a path are the facts by which a check could tell it from another: which variables are zero or
 * unset, which resources are held or released, how repeated tests went. Each is a hash, since they are computed for
 * every path at every crowded join. A collision only merges two paths, which is always allowed.
 */
import { isHeld, rootOf, type MemoryObject } from "../memory/objects.js";
import { baseOf, isConstant, termOf, unknownNameOf, type Atom, type Term } from "../values/term.js";
import { isUnset, type State } from "./state.js";
import { isInvalid } from "./uses.js";

/** `exact` keeps constants apart, `signs` only zero from nonzero, `ownership` only resources, `none` only loops. */
export type Detail = "exact" | "signs" | "ownership" | "none";

const LOOP = 1;
const NOTE = 2;
const VARIABLE = 3;
const OBJECT = 4;
const DECISION = 5;
const NULL_TEST = 6;
const FAILURE = 7;
const UNTOLD = 0;
const ZERO = 1;
const NEGATIVE = 2;
const POSITIVE = 3;
const NONZERO = 4;
const UNSET = 5;
const FILLED = 6;
const UNTERMINATED = 7;
const CONSTANT = 8;
const ADDRESS = 9;
const HELD = 10;
const FAILED = 11;
const RELEASED = 12;
const NAMED = 13;

function mix(first: number, second: number): number {
  const product = Math.imul(first ^ (first >>> 13), 0x5bd1e995) + Math.imul(second + 1, 0x27d4eb2f);
  // Thirty bits stay a small integer in V8.
  return (product ^ (product >>> 15)) & 0x3fffffff;
}

function mixText(hash: number, text: string): number {
  let mixed = hash;
  for (let index = 0; index < text.length; index++) mixed = mix(mixed, text.charCodeAt(index));
  return mixed;
}

function classOf({ run, constraints }: State, value: Term, detail: Detail): number {
  if (isConstant(value)) {
    if (detail === "exact") return mix(CONSTANT, Number(BigInt.asIntN(32, value.constant)));
    return detail === "ownership" ? UNTOLD : value.constant === 0n ? ZERO : value.constant < 0n ? NEGATIVE : POSITIVE;
  }
  const base = baseOf(value);
  if (base?.origin.kind === "resource" || base?.origin.kind === "local")
    return mix(ADDRESS, run.tracks.losses ? base.id : 0);
  if (detail === "ownership") return UNTOLD;
  // Merged with another value, an error code from a missing header would seem free to be 0, and no longer a guess.
  const name = unknownNameOf(value);
  if (name !== undefined) return mixText(NAMED, name);
  const { min, max } = constraints.bounds(value);
  if (min === 0n) return max === 0n ? ZERO : UNTOLD;
  return max < 0n ? NEGATIVE : min > 0n ? POSITIVE : constraints.excludesZero(value) ? NONZERO : UNTOLD;
}

function addObject(state: State, base: Atom, object: MemoryObject, detail: Detail, features: number[]): void {
  const { losses, inputs } = state.run.tracks;
  const { kind } = base.origin;
  const isOwn = kind === "resource";
  // Summaries identify resources from different paths by where they are kept, not by where they came from.
  const name = mix(OBJECT, isOwn && !losses ? -1 : base.id);
  const { released, cells } = object;
  if (released && (losses || base.isInput)) features.push(mixText(mix(name, RELEASED), losses ? released.callee : ""));
  else if (isHeld(object)) features.push(mix(name, isInvalid(state, termOf(base)) ? FAILED : HELD));
  if (detail === "ownership" || released || object.escaped) return;
  if (!isOwn && kind !== "local" && (!inputs || rootOf(base).origin.kind !== "argument")) return;
  if (inputs && kind !== "local" && kind !== "argument") return;
  if (cells.length > 8 && detail !== "exact") return;
  for (const { contents, start, lane } of cells) {
    if (lane.length > 0) continue;
    const place = mix(name, (start * 8) | 0);
    if (contents.kind === "value") features.push(mix(place, classOf(state, contents.value, "signs")));
    else if (contents.kind === "unset") features.push(mix(name, UNSET));
    else if (contents.kind === "unterminated") features.push(mix(name, UNTERMINATED));
    else if (cells.length > 1) features.push(mix(place, FILLED));
  }
}

export function featuresOf(state: State, detail: Detail): number[] {
  const features: number[] = [];
  state.loops.forEach(({ phase, round }, header) => {
    features.push(mix(mixText(mix(LOOP, header), phase), round === 0 ? 0 : 1));
  });
  if (detail === "none") return features;
  state.notes.forEach((_, key) => features.push(mixText(NOTE, key)));
  state.counts.forEach(({ held }, key) => features.push(mixText(NOTE, `${key} ${held}`)));
  state.registers.forEach((value, local) => {
    const kind = isUnset(value) ? UNSET : classOf(state, value, detail);
    if (kind !== UNTOLD) features.push(mix(mix(VARIABLE, local.id), kind));
  });
  state.memory.objects.forEach((object, base) => addObject(state, base, object, detail, features));
  if (detail === "ownership") return features;
  if (!state.run.tracks.evidence) {
    if (state.failure?.cause === "memory") features.push(FAILURE);
    return features;
  }
  state.decisions.forEach(({ truth }, key) => features.push(mixText(mix(DECISION, Number(truth)), key)));
  if (detail !== "exact") return features;
  state.constraints.forEachAtom(({ max, maxBy }, atom) => {
    if (atom.isPointer && maxBy?.kind === "test" && max === 0n) features.push(mix(NULL_TEST, atom.id));
  });
  return features;
}

/** Equal for paths with the same features, in whatever order. */
export function signatureOf(state: State, detail: Detail): number {
  return featuresOf(state, detail).reduce((sum, feature) => sum + feature, 0);
}
