/**
 * Keeps the number of paths at a join in bounds. Paths that no check could tell apart, having the same features,
 * are merged first. If too many remain, a judged function keeps a varied sample and drops the rest, since a
 * dropped path can only hide a bug. A summary must speak for every path, so it merges on fewer features instead.
 */
import { isHeld, rootOf } from "../memory/objects.js";
import type { MemoryObject } from "../memory/objects.js";
import { referencesIn } from "../values/atoms.js";
import { baseOf, holderOf, isConstant, termOf } from "../values/term.js";
import type { Atom, Term } from "../values/term.js";
import { joinAll } from "./join.js";
import { isUnset } from "./state.js";
import type { State } from "./state.js";
import { isInvalid } from "./uses.js";

/** `exact` keeps constants apart, `signs` only zero from nonzero, `ownership` only resources, `none` only loops. */
export type Detail = "exact" | "signs" | "ownership" | "none";

const UNCLUTTERED = 24;

/** Forgets the variables that `block` and what follows never read, and the objects that only they led to. */
export function collect(state: State, block: number): void {
  const { registers, memory, run } = state;
  const roots: Atom[] = [];
  for (const [local, value] of registers) {
    const base = isUnset(value) ? undefined : baseOf(value);
    // A leak's fix names the variable that still holds the resource.
    const holds =
      run.observer && local.role !== "temporary" && base?.origin.kind === "resource" && isHeld(memory.object(base));
    if (!holds && !run.plan.isLive(local, block)) registers.delete(local);
    else if (!isUnset(value)) referencesIn(value, roots);
  }
  if (memory.objects.size === 0) return;
  for (const [base, object] of memory.objects) {
    const { origin } = base;
    const isRoot = origin.kind === "local" ? run.plan.isLive(origin.local, block) : isRemembered(state, base, object);
    if (isRoot || (run.observer && isHeld(object) && !isInvalid(state, termOf(base)))) roots.push(base);
  }
  const reachable = memory.reachableFrom(roots);
  for (const [base, object] of memory.objects) {
    if (reachable.has(base) || matters(state, object)) continue;
    if (object.acquired && !object.released && !isInvalid(state, termOf(base))) run.missed(base);
    memory.forget(base);
  }
}

/** Whether the object can come up again, or be spoken of in a summary, with no variable leading to it. */
function isRemembered({ memory, run }: State, base: Atom, { cells, released }: MemoryObject): boolean {
  const { origin } = base;
  if (base.isInput || origin.kind === "resource") return base.isInput;
  const holder = holderOf(base);
  const isCurrent = origin.kind === "content" && holder !== undefined && origin.version >= memory.versionOf(holder);
  return isCurrent || (released === undefined && cells.length > 0 && !run.observer);
}

/** Whether a report at the function's end may still speak of the object. */
function matters({ run, memory }: State, { cells }: MemoryObject): boolean {
  if (!run.observer) return false;
  return cells.some(({ contents }) => {
    const base = contents.kind === "value" ? baseOf(contents.value) : undefined;
    return contents.kind === "unterminated" || (base !== undefined && isHeld(memory.object(base)));
  });
}

function classOf(state: State, value: Term, detail: Detail): string {
  if (isConstant(value) && detail === "exact") return `${value.constant}`;
  const base = baseOf(value);
  if (base?.origin.kind === "resource" || base?.origin.kind === "local")
    return state.run.observer ? `@${base.id}` : "@";
  if (detail === "ownership") return "";
  const { min, max } = state.constraints.bounds(value);
  if (min === max && min === 0n) return "0";
  return max < 0n ? "-" : min > 0n ? "+" : state.constraints.isNonzero(value) ? "!" : "";
}

function objectFeatures(state: State, base: Atom, object: MemoryObject, detail: Detail, features: string[]): void {
  const isJudged = state.run.observer !== undefined;
  const isOwn = base.origin.kind === "resource";
  // Summaries identify resources from different paths by where they are kept, not by where they came from.
  const name = isOwn && !isJudged ? "r" : `o${base.id}`;
  if (object.released && (isJudged || base.isInput))
    features.push(`${name}:released${isJudged ? object.released.callee : ""}`);
  else if (isHeld(object)) features.push(`${name}:${isInvalid(state, termOf(base)) ? "failed" : "held"}`);
  if (detail === "ownership" || object.released || object.escaped) return;
  if (!isOwn && base.origin.kind !== "local" && (isJudged || rootOf(base).origin.kind !== "argument")) return;
  if (!isJudged && base.origin.kind !== "local" && base.origin.kind !== "argument") return;
  if (object.cells.length > 8 && detail !== "exact") return;
  for (const { contents, start, lane } of object.cells) {
    if (lane.length > 0) continue;
    if (contents.kind === "value") features.push(`${name}+${start}=${classOf(state, contents.value, "signs")}`);
    else if (contents.kind === "unset" || contents.kind === "unterminated") features.push(`${name}:${contents.kind}`);
    else if (object.cells.length > 1) features.push(`${name}+${start}:filled`);
  }
}

export function featuresOf(state: State, detail: Detail): string[] {
  const features: string[] = [];
  for (const [header, { phase, round }] of state.loops) features.push(`l${header}:${phase}${round === 0 ? 0 : ""}`);
  if (detail === "none") return features;
  for (const key of state.notes.keys()) features.push(`n${key}`);
  for (const [local, value] of state.registers) {
    const kind = isUnset(value) ? "unset" : classOf(state, value, detail);
    if (kind !== "") features.push(`v${local.id}=${kind}`);
  }
  for (const [base, object] of state.memory.objects) objectFeatures(state, base, object, detail, features);
  if (detail === "ownership") return features;
  if (!state.run.observer) return state.failure?.cause === "memory" ? [...features, "failed"] : features;
  for (const [key, { truth }] of state.decisions) features.push(`d${key}=${truth}`);
  for (const { shape, max, maxBy } of detail === "exact" ? state.constraints.all() : []) {
    if (max === 0n && maxBy?.kind === "test" && shape.parts[0]?.atom.isPointer)
      features.push(`z${shape.parts[0].atom.id}`);
  }
  return features;
}

export function groupBy<Item>(items: readonly Item[], keyOf: (item: Item) => string): Item[][] {
  const groups = new Map<string, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return [...groups.values()];
}

function mergeAlike(states: readonly State[], detail: Detail): State[] {
  return groupBy(states, (state) => featuresOf(state, detail).toSorted().join(" ")).map(joinAll);
}

/** Greedily picks the paths that show the features least seen so far. */
function sample(states: readonly State[], count: number): State[] {
  const candidates = states.map((state) => ({ state, features: featuresOf(state, "signs") }));
  const seen = new Map<string, number>();
  const chosen: State[] = [];
  while (chosen.length < count) {
    let [best, bestScore] = [0, -Infinity];
    candidates.forEach(({ state, features }, index) => {
      let score = state.failure ? -0.5 : 0;
      for (const feature of features) score += 1 / (1 + (seen.get(feature) ?? 0)) ** 3;
      score = score / Math.sqrt(features.length + 1) - 0.02 * (state.history?.doubts ?? 0);
      if (score > bestScore) [best, bestScore] = [index, score];
    });
    const [picked] = candidates.splice(best, 1);
    if (!picked) break;
    chosen.push(picked.state);
    for (const feature of picked.features) seen.set(feature, (seen.get(feature) ?? 0) + 1);
  }
  return chosen;
}

export function reduce(states: State[], block: number): State[] {
  const run = states[0]?.run;
  if (!run) return states;
  const { mergeAbove, paths } = run.limits;
  const isCrowded = states.length > mergeAbove;
  for (const state of states)
    if (isCrowded || state.registers.size + state.memory.objects.size > UNCLUTTERED) collect(state, block);
  if (!isCrowded) return states;
  let kept = mergeAlike(states, "exact");
  if (run.observer) {
    if (kept.length > paths) kept = mergeAlike(kept, "signs");
    return kept.length > paths ? sample(kept, paths) : kept;
  }
  for (const detail of ["signs", "ownership", "none"] as const)
    if (kept.length > paths) kept = mergeAlike(kept, detail);
  return kept;
}
