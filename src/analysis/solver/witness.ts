/**
 * Most path conditions are easy, and Z3 takes half a second to start. So a model is first sought by local search:
 * begin with each unknown near zero, and repeatedly give one unknown of a broken requirement the value that mends
 * the most. Finding one proves the path feasible; failing proves nothing, and the question goes to Z3.
 */
import { holds } from "../values/constraints.js";
import { compute } from "../values/operation-bounds.js";
import { greatest, least, leavesOf, operandsOf, wrap } from "../values/term.js";
import type { Atom, Range, Term } from "../values/term.js";

export interface Requirement extends Range {
  readonly term: Term;
  readonly excluded: readonly bigint[];
}

export type Model = Map<Atom, bigint>;

const MOST_MOVES = 60;

/** Unknowns that the model leaves out take the value nearest zero. */
export function valueIn(model: Model, term: Term): bigint {
  let sum = term.constant;
  for (const { atom, factor } of term.parts) sum += factor * atomValue(model, atom);
  return sum;
}

function atomValue(model: Model, atom: Atom): bigint {
  const { origin } = atom;
  if (origin.kind === "conversion") return wrap(valueIn(model, origin.operand), origin.width);
  if (origin.kind === "comparison") return BigInt(holds(valueIn(model, origin.difference), origin.operator));
  if (origin.kind !== "operation") return model.get(atom) ?? greatest(atom.min, least(atom.max, 0n));
  const [left, right] = [origin.left, origin.right].map((operand) => wrap(valueIn(model, operand), origin.width));
  return wrap(compute(origin.operator, left ?? 0n, right ?? 0n, origin.width.bits) ?? 0n, origin.width);
}

function isMet(model: Model, { term, min, max, excluded }: Requirement): boolean {
  const value = valueIn(model, term);
  return min <= value && value <= max && !excluded.includes(value);
}

function constantsIn(term: Term, found: Set<bigint>): Set<bigint> {
  found.add(term.constant).add(-term.constant);
  for (const { atom } of term.parts) for (const operand of operandsOf(atom)) constantsIn(operand, found);
  return found;
}

function candidatesFor(model: Model, unknown: Atom, { term, min, max }: Requirement): bigint[] {
  const current = atomValue(model, unknown);
  const value = valueIn(model, term);
  const factor = term.parts.find((part) => part.atom === unknown)?.factor ?? 1n;
  const shortfall = (value < min ? min - value : value > max ? max - value : 0n) / factor;
  const candidates = [
    current + shortfall,
    current + shortfall + 1n,
    current + shortfall - 1n,
    current - shortfall,
    current + 1n,
    current - 1n,
  ];
  for (const seen of constantsIn(term, new Set([min, max, 1n, 2n]))) {
    candidates.push(
      seen,
      seen + 1n,
      seen - 1n,
      current | seen,
      current & ~seen,
      current | (seen & -seen),
      current + shortfall * seen,
    );
  }
  return [...new Set(candidates)].filter(
    (candidate) => candidate !== current && unknown.min <= candidate && candidate <= unknown.max,
  );
}

/** Extends the model to meet all requirements, or returns false. */
export function searchModel(requirements: readonly Requirement[], model: Model): boolean {
  const tried = new Set<string>();
  for (let move = 0; move < MOST_MOVES + requirements.length; move++) {
    const broken = requirements.filter((requirement) => !isMet(model, requirement));
    const target = broken[move % Math.max(1, broken.length)];
    if (!target) return true;
    let best: { unknown: Atom; value: bigint; score: number } | undefined;
    for (const unknown of leavesOf(target.term)) {
      const current = atomValue(model, unknown);
      for (const value of candidatesFor(model, unknown, target)) {
        if (tried.has(`${unknown.id}=${value}`)) continue;
        model.set(unknown, value);
        const score =
          requirements.filter((requirement) => isMet(model, requirement)).length + (isMet(model, target) ? 1.5 : 0);
        if (!best || score > best.score) best = { unknown, value, score };
      }
      model.set(unknown, current);
    }
    if (!best) return false;
    model.set(best.unknown, best.value);
    tried.add(`${best.unknown.id}=${best.value}`);
  }
  return false;
}
