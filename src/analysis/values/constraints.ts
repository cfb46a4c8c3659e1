/**
 * What a path knows about its atoms: an interval, and a few excluded values, for each atom and for each linear
 * combination that was compared (`i - n`). A term's bounds come from adding up its atoms' intervals, tightened by
 * eliminating one known combination at a time. That is incomplete, so a path may be infeasible: the solver has
 * the last word on any path that is reported. Each end of an interval remembers the evidence that set it.
 */
import { copyOf } from "../../common/collections.js";
import type { ComparisonOperator } from "../../ir/ir.js";
import { operationBounds } from "./operation-bounds.js";
import type { Bounds } from "./operation-bounds.js";
import { ASSUMED, weaker } from "./story.js";
import type { Evidence } from "./story.js";
import {
  add,
  baseOf,
  contains,
  greatest,
  least,
  partsKey,
  plus,
  rangeOfWidth,
  scale,
  soleAtom,
  termOf,
  wrap,
} from "./term.js";
import type { Atom, Part, Range, Term } from "./term.js";

export type { Bounds } from "./operation-bounds.js";

export interface Constraint extends Bounds {
  /** Has no constant, coprime factors, and a positive first one. */
  readonly shape: Term;
  readonly excluded: readonly bigint[];
}

/** `difference operator 0`. */
export interface Condition {
  readonly operator: ComparisonOperator;
  readonly difference: Term;
}

export const NEGATION = { "==": "!=", "!=": "==", "<": ">=", "<=": ">", ">": "<=", ">=": "<" } as const;
export const UNBOUNDED = 1n << 200n;
const ANY_VALUE: Bounds = { min: -UNBOUNDED, max: UNBOUNDED, minBy: undefined, maxBy: undefined };
const MOST_EXCLUDED = 24;
/** Forgetting the oldest facts keeps a step's cost flat in long functions. */
const MOST_ATOMS = 64;
const MOST_RELATIONS = 10;
const OPERAND_DEPTH = 3;

export function negate({ operator, difference }: Condition): Condition {
  return { operator: NEGATION[operator], difference };
}

/** The values of a difference that the operator allows; `!=` also leaves out zero. */
export function rangeOfCondition(operator: ComparisonOperator): Range {
  const min = operator === ">" ? 1n : operator === ">=" || operator === "==" ? 0n : ANY_VALUE.min;
  const max = operator === "<" ? -1n : operator === "<=" || operator === "==" ? 0n : UNBOUNDED;
  return { min, max };
}

export function holds(value: bigint, operator: ComparisonOperator): boolean {
  return decideRange({ min: value, max: value }, operator) === true;
}

function decideRange({ min, max }: Range, operator: ComparisonOperator): boolean | undefined {
  switch (operator) {
    case "==":
      return min > 0n || max < 0n ? false : min === max ? true : undefined;
    case "<":
      return max < 0n ? true : min >= 0n ? false : undefined;
    case ">":
      return min > 0n ? true : max <= 0n ? false : undefined;
    case "!=":
    case "<=":
    case ">=": {
      const opposite = decideRange({ min, max }, NEGATION[operator]);
      return opposite === undefined ? undefined : !opposite;
    }
  }
}

function floorDivide(dividend: bigint, divisor: bigint): bigint {
  if (divisor === 1n) return dividend;
  const quotient = dividend / divisor;
  return dividend % divisor !== 0n && dividend < 0n !== divisor < 0n ? quotient - 1n : quotient;
}

/** Splits the parts into `factor * shape`. */
function normalize(parts: readonly Part[]): { shape: Term; factor: bigint } {
  if (parts[0]?.factor === 1n) return { shape: { constant: 0n, parts, source: undefined }, factor: 1n };
  let factor = 0n;
  for (const part of parts) {
    let other = part.factor < 0n ? -part.factor : part.factor;
    while (other !== 0n) [factor, other] = [other, factor % other];
  }
  if ((parts[0]?.factor ?? 0n) < 0n) factor = -factor;
  const reduced = factor === 1n ? parts : parts.map((part) => ({ atom: part.atom, factor: part.factor / factor }));
  return { shape: { constant: 0n, parts: reduced, source: undefined }, factor };
}

function addScaled(sum: Bounds, other: Bounds, factor: bigint): Bounds {
  if (factor === 1n) {
    return {
      min: sum.min + other.min,
      max: sum.max + other.max,
      minBy: weaker(sum.minBy, other.minBy),
      maxBy: weaker(sum.maxBy, other.maxBy),
    };
  }
  const flipped = factor < 0n;
  return {
    min: sum.min + factor * (flipped ? other.max : other.min),
    max: sum.max + factor * (flipped ? other.min : other.max),
    minBy: weaker(sum.minBy, flipped ? other.maxBy : other.minBy),
    maxBy: weaker(sum.maxBy, flipped ? other.minBy : other.maxBy),
  };
}

/** At a tie the first keeps its evidence, unless it has none. */
function intersect(first: Bounds, second: Bounds): Bounds {
  const low = second.min > first.min || (second.min === first.min && first.minBy?.kind === "assumed") ? second : first;
  const high = second.max < first.max || (second.max === first.max && first.maxBy?.kind === "assumed") ? second : first;
  return low === high ? low : { min: low.min, max: high.max, minBy: low.minBy, maxBy: high.maxBy };
}

function partOf({ parts }: Term, atom: Atom): Part | undefined {
  for (let index = 0, part; (part = parts[index]); index++) if (part.atom === atom) return part;
  return undefined;
}

function isRelated({ parts }: Term): boolean {
  for (let index = 0, part; (part = parts[index]); index++) if (part.atom.isRelated) return true;
  return false;
}

function putNewest<Key>(map: Map<Key, Constraint>, key: Key, constraint: Constraint, limit: number): void {
  map.delete(key);
  map.set(key, constraint);
  if (map.size <= limit) return;
  const oldest = map.keys().next();
  if (!oldest.done) map.delete(oldest.value);
}

export class Constraints {
  /** Copies share their maps until one of them learns something. */
  private sharesAtoms = false;
  private sharesRelations = false;

  constructor(
    private atoms = new Map<Atom, Constraint>(),
    private relations = new Map<string, Constraint>(),
  ) {}

  copy(): Constraints {
    const copy = new Constraints(this.atoms, this.relations);
    copy.sharesAtoms = copy.sharesRelations = this.sharesAtoms = this.sharesRelations = true;
    return copy;
  }

  all(): Constraint[] {
    return [...this.atoms.values(), ...this.relations.values()];
  }

  forEachAtom(visit: (constraint: Constraint, atom: Atom) => void): void {
    this.atoms.forEach(visit);
  }

  someRelation(test: (relation: Constraint) => boolean): boolean {
    for (const relation of this.relations.values()) if (test(relation)) return true;
    return false;
  }

  retain(keep: (constraint: Constraint) => boolean): void {
    this.atoms = new Map([...this.atoms].filter(([, constraint]) => keep(constraint)));
    this.relations = new Map([...this.relations].filter(([, constraint]) => keep(constraint)));
    this.sharesAtoms = this.sharesRelations = false;
  }

  on(atom: Atom): Constraint | undefined {
    return this.atoms.get(atom);
  }

  private find(shape: Term): Constraint | undefined {
    const first = shape.parts[0];
    return first && shape.parts.length === 1 ? this.atoms.get(first.atom) : this.relations.get(partsKey(shape.parts));
  }

  private put(constraint: Constraint): void {
    const { parts } = constraint.shape;
    if (parts[0] && parts.length === 1) {
      if (this.sharesAtoms) this.atoms = copyOf(this.atoms);
      this.sharesAtoms = false;
      putNewest(this.atoms, parts[0].atom, constraint, MOST_ATOMS);
    } else {
      if (this.sharesRelations) this.relations = copyOf(this.relations);
      this.sharesRelations = false;
      for (const { atom } of parts) atom.isRelated = true;
      putNewest(this.relations, partsKey(parts), constraint, MOST_RELATIONS);
    }
  }

  private atomBounds(atom: Atom, depth: number): Bounds {
    const own = this.atoms.get(atom) ?? atom.bounds;
    const derived = depth > 0 && atom.isComputed ? this.derivedBounds(atom, depth - 1) : undefined;
    return derived ? intersect(own, derived) : own;
  }

  private derivedBounds({ origin }: Atom, depth: number): Bounds | undefined {
    if (origin.kind === "operation") {
      return operationBounds(
        origin.operator,
        this.sum(origin.left, depth),
        this.sum(origin.right, depth),
        origin.width,
      );
    }
    if (origin.kind === "conversion") {
      const inner = this.sum(origin.operand, depth);
      if (contains(rangeOfWidth(origin.width), inner)) return inner;
      const min = wrap(inner.min, origin.width);
      const max = wrap(inner.max, origin.width);
      return max - min === inner.max - inner.min ? { min, max, minBy: inner.minBy, maxBy: inner.maxBy } : undefined;
    }
    if (origin.kind !== "comparison") return undefined;
    const truth = this.decide(origin, depth);
    return truth === undefined ? undefined : { min: BigInt(truth), max: BigInt(truth), minBy: ASSUMED, maxBy: ASSUMED };
  }

  private sum(term: Term, depth: number): Bounds {
    const sole = term.source ? undefined : soleAtom(term);
    if (sole) return this.atomBounds(sole, depth);
    let sum: Bounds = { min: term.constant, max: term.constant, minBy: term.source, maxBy: term.source };
    for (let index = 0, part; (part = term.parts[index]); index++)
      sum = addScaled(sum, this.atomBounds(part.atom, depth), part.factor);
    return sum;
  }

  bounds(term: Term, depth = OPERAND_DEPTH): Bounds {
    const summed = this.sum(term, depth);
    const mayTighten = this.relations.size > 0 && isRelated(term) && summed.min !== summed.max;
    return mayTighten ? this.tightened(summed, term, depth) : summed;
  }

  private tightened(summed: Bounds, term: Term, depth: number): Bounds {
    let best = summed;
    this.relations.forEach((relation) => {
      const { parts } = relation.shape;
      for (let index = 0, part; (part = parts[index]); index++) {
        const own = partOf(term, part.atom);
        if (!own || own.factor % part.factor !== 0n) continue;
        const times = own.factor / part.factor;
        best = intersect(best, addScaled(this.sum(add(term, scale(relation.shape, -times)), depth), relation, times));
        break;
      }
    });
    return best;
  }

  /** The one value that the term can have, if so. */
  valueOf(term: Term): bigint | undefined {
    if (term.parts.length === 0) return term.constant;
    const { min, max } = this.bounds(term);
    return min === max ? min : undefined;
  }

  isNonzero(term: Term): boolean {
    return this.decide({ operator: "!=", difference: term }) === true;
  }

  /** Undefined when the path allows either answer. */
  decide({ operator, difference }: Condition, depth = OPERAND_DEPTH): boolean | undefined {
    const answer = decideRange(this.bounds(difference, depth), operator);
    if (answer !== undefined || (operator !== "==" && operator !== "!=")) return answer;
    return this.excludesZero(difference) ? operator === "!=" : undefined;
  }

  /** Whether zero is a gap within the term's bounds. */
  excludesZero(term: Term): boolean {
    const atom = term.parts.length === 1 ? baseOf(term) : undefined;
    if (atom) return this.atoms.get(atom)?.excluded.includes(-term.constant) === true;
    const { shape, factor } = normalize(term.parts);
    return term.constant % factor !== 0n || this.find(shape)?.excluded.includes(-term.constant / factor) === true;
  }

  /** Returns false when the path becomes impossible. */
  assume({ operator, difference }: Condition, by: Evidence): boolean {
    return operator === "!=" ? this.exclude(difference, by) : this.restrict(difference, rangeOfCondition(operator), by);
  }

  restrict(term: Term, range: Range, by: Evidence): boolean {
    if (term.parts.length === 0) return range.min <= term.constant && term.constant <= range.max;
    const { shape, factor } = normalize(term.parts);
    const low = factor > 0n ? range.min : range.max;
    const high = factor > 0n ? range.max : range.min;
    const min = -floorDivide(term.constant - low, factor);
    const max = floorDivide(high - term.constant, factor);
    return this.narrow(shape, { min, max, minBy: by, maxBy: by }, undefined, by);
  }

  /** Rules out that the term is zero. */
  private exclude(term: Term, by: Evidence): boolean {
    const settled = this.decide({ operator: "!=", difference: term });
    if (settled !== undefined) return settled;
    const { shape, factor } = normalize(term.parts);
    return this.narrow(shape, ANY_VALUE, -term.constant / factor, by);
  }

  private narrow(shape: Term, wanted: Bounds, gap: bigint | undefined, by: Evidence): boolean {
    const before = this.bounds(shape);
    if (gap === undefined && contains(wanted, before)) return true;
    let { min, max, minBy, maxBy } = intersect(before, wanted);
    let excluded = this.find(shape)?.excluded ?? [];
    if (gap !== undefined) excluded = [...excluded, gap].slice(-MOST_EXCLUDED);
    // That `n != 0` leaves 1 as the least value is no sign that the author expects 1.
    for (; excluded.includes(min); min++) minBy = by.kind === "loop" ? by : ASSUMED;
    for (; excluded.includes(max); max--) maxBy = by.kind === "loop" ? by : ASSUMED;
    if (min > max) return false;
    if (min === max) minBy = maxBy = by.kind === "assumed" && minBy?.failure ? minBy : by;
    if (excluded.length > 0) excluded = excluded.filter((value) => min < value && value < max);
    this.put({ shape, min, max, minBy, maxBy, excluded });
    const atom = shape.parts.length === 1 ? shape.parts[0]?.atom : undefined;
    return atom === undefined || this.propagate(atom, { min, max }, gap, by);
  }

  /** Carries what was learnt about a computed atom back to its operands. */
  private propagate({ origin }: Atom, range: Range, gap: bigint | undefined, by: Evidence): boolean {
    if (origin.kind === "comparison") {
      return range.min !== range.max || this.assume(range.min === 1n ? origin : negate(origin), by);
    }
    if (origin.kind === "operation") {
      const nonzero = range.min > 0n || range.max < 0n || gap === 0n;
      const keepsZero = origin.operator !== "|" && origin.operator !== "^";
      return !(nonzero && keepsZero) || this.exclude(origin.left, ASSUMED);
    }
    if (origin.kind !== "conversion") return true;
    const inner = this.bounds(origin.operand);
    const period = 1n << BigInt(origin.width.bits);
    const shifts = [0n, -period, period].filter((shift) => {
      return range.min + shift <= inner.max && range.max + shift >= inner.min;
    });
    if (gap !== undefined && !this.exclude(plus(origin.operand, -gap), by)) return false;
    const [shift] = shifts;
    if (shift === undefined || shifts.length > 1 || inner.max - inner.min >= period) return true;
    return this.restrict(origin.operand, { min: range.min + shift, max: range.max + shift }, by);
  }

  /** Gives a new atom the bounds, and the evidence for them, of the value that it stands for. */
  adopt(atom: Atom, bounds: Bounds, excluded: readonly bigint[] = []): void {
    const { min, max, minBy, maxBy } = intersect(this.atomBounds(atom, 0), bounds);
    if (min <= max) this.put({ shape: termOf(atom), min, max, minBy, maxBy, excluded });
  }

  /** What holds on both paths, and what holds on one about atoms that exist only there. */
  static join(first: Constraints, second: Constraints, onlyIn: (side: 0 | 1, atom: Atom) => boolean): Constraints {
    const joined = new Constraints();
    first.atoms.forEach((one, atom) => {
      const other = second.atoms.get(atom);
      if (other === one || onlyIn(0, atom)) joined.atoms.set(atom, one);
      else if (other) joined.putHull(one, other);
    });
    first.relations.forEach((one, key) => {
      const other = second.relations.get(key);
      if (other === one) joined.relations.set(key, one);
      else if (other) joined.putHull(one, other);
    });
    second.atoms.forEach((other, atom) => onlyIn(1, atom) && joined.put(other));
    return joined;
  }

  private putHull(one: Constraint, other: Constraint): void {
    const min = least(one.min, other.min);
    const max = greatest(one.max, other.max);
    const lacks = (side: Constraint, value: bigint): boolean =>
      value < side.min || value > side.max || side.excluded.includes(value);
    const candidates =
      one.excluded.length + other.excluded.length === 0 ? [0n] : [...new Set([...one.excluded, ...other.excluded, 0n])];
    const excluded = candidates.filter((v) => min < v && v < max && lacks(one, v) && lacks(other, v));
    const free = this.sum(one.shape, 0);
    if (excluded.length === 0 && min <= free.min && max >= free.max) return;
    const minBy = one.min === other.min ? weaker(one.minBy, other.minBy) : ASSUMED;
    const maxBy = one.max === other.max ? weaker(one.maxBy, other.maxBy) : ASSUMED;
    this.put({ shape: one.shape, min, max, minBy, maxBy, excluded });
  }
}
