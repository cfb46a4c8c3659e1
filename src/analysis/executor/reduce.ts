/**
 * Keeps the number of paths at a join in bounds. Paths that no check could tell apart, having the same features,
 * are merged first. If too many remain, a judged function keeps a varied sample and drops the rest, since a
 * dropped path can only hide a bug. A summary must speak for every path, so it merges on fewer features instead.
 */
import { groupBy } from "../../common/collections.js";
import { isFresh, isHeld, rootOf, type MemoryObject } from "../memory/objects.js";
import { referencesIn } from "../values/atoms.js";
import { baseOf, holderOf, termOf, type Atom } from "../values/term.js";
import { featuresOf, signatureOf, type Detail } from "./features.js";
import { joinAll } from "./join.js";
import { isUnset, type State } from "./state.js";
import { isInvalid } from "./uses.js";

const UNCLUTTERED = 24;

/** Forgets the variables that `block` and what follows never read, and the objects that only they led to. */
export function collect(state: State, block: number): void {
  const { registers, memory, run } = state;
  const roots: Atom[] = [];
  registers.forEach((value, local) => {
    const base = isUnset(value) ? undefined : baseOf(value);
    // A leak's fix names the variable that still holds the resource.
    const holds =
      run.tracks.losses &&
      local.role !== "temporary" &&
      base?.origin.kind === "resource" &&
      isHeld(memory.object(base));
    if (!holds && !run.plan.isLive(local, block)) registers.delete(local);
    else if (!isUnset(value)) referencesIn(value, roots);
  });
  let hasOthers = false;
  memory.objects.forEach((object, base) => {
    const { origin } = base;
    const isRoot = origin.kind === "local" ? run.plan.isLive(origin.local, block) : isRemembered(state, base, object);
    if (isRoot || (run.tracks.losses && isHeld(object) && !isInvalid(state, termOf(base)))) roots.push(base);
    else hasOthers ||= !roots.includes(base);
  });
  if (!hasOthers) return;
  const reachable = memory.reachableFrom(roots);
  memory.objects.forEach((object, base) => {
    if (reachable.has(base) || matters(state, object)) return;
    if (object.acquired && !object.released && !isInvalid(state, termOf(base))) run.missed(base);
    memory.forget(base);
  });
}

/** Whether the object can come up again, or be spoken of in a summary, with no variable leading to it. */
function isRemembered({ memory, run }: State, base: Atom, { cells, released }: MemoryObject): boolean {
  const { origin } = base;
  if (base.isInput || origin.kind === "resource") return base.isInput;
  const holder = holderOf(base);
  const root = rootOf(base);
  if (isFresh(root) && !memory.objects.has(root)) return false;
  const isCurrent = origin.kind === "content" && holder !== undefined && origin.version >= memory.versionOf(holder);
  return isCurrent || (released === undefined && cells.length > 0 && run.tracks.inputs);
}

/** Whether a report at the function's end may still speak of the object. */
function matters({ run, memory }: State, { cells }: MemoryObject): boolean {
  if (!run.tracks.losses) return false;
  return cells.some(({ contents }) => {
    const base = contents.kind === "value" ? baseOf(contents.value) : undefined;
    return contents.kind === "unterminated" || (base !== undefined && isHeld(memory.object(base)));
  });
}

export function mergeAlike(states: readonly State[], detail: Detail): State[] {
  return Array.from(groupBy(states, (state) => signatureOf(state, detail)).values(), joinAll);
}

/** Greedily picks the paths that show the features least seen so far. */
export function sample(states: readonly State[], count: number): State[] {
  const tallies = new Map<number, { picks: number; worth: number }>();
  const candidates = states.map((state) => ({
    state,
    features: featuresOf(state, "signs").map((feature) => {
      const tally = tallies.get(feature) ?? { picks: 0, worth: 1 };
      tallies.set(feature, tally);
      return tally;
    }),
  }));
  const chosen: State[] = [];
  while (chosen.length < count) {
    let best = 0;
    let bestScore = -Infinity;
    candidates.forEach(({ state, features }, index) => {
      const novelty = features.reduce((sum, { worth }) => sum + worth, state.failure ? -0.5 : 0);
      const score = novelty / Math.sqrt(features.length + 1) - 0.02 * (state.history?.doubts ?? 0);
      if (score > bestScore) [best, bestScore] = [index, score];
    });
    const [picked] = candidates.splice(best, 1);
    if (!picked) break;
    chosen.push(picked.state);
    for (const tally of picked.features) tally.worth = 1 / (1 + ++tally.picks) ** 3;
  }
  return chosen;
}

export function reduce(states: State[], block: number): State[] {
  const run = states[0]?.run;
  if (!run) return states;

  const isCrowded = states.length > run.limits.mergeAbove;
  for (const state of states)
    if (isCrowded || state.registers.size + state.memory.objects.size > UNCLUTTERED) collect(state, block);
  if (!isCrowded) return states;
  return run.purpose.thin(mergeAlike(states, "exact"), run);
}
