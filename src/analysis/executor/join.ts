/**
 * Merges two paths into one that stands for both. Equal values stay; differing ones become a new atom with the
 * hull of their ranges. Resources acquired on different paths and kept in the same place are identified with each
 * other. An object that is null on one path takes its fate from the other, which is how `if (p) free(p)` comes
 * to mean "frees p". Wherever the paths disagree about who owns something, it escapes.
 */
import { extended } from "../../common/collections.js";
import type { Local } from "../../ir/ir.js";
import {
  cellAt,
  covers,
  sameContents,
  samePosition,
  sameReach,
  UNKNOWN,
  type Cell,
  type Contents,
  type Position,
  type Unset,
} from "../memory/cells.js";
import { Memory } from "../memory/memory.js";
import { changed, isFresh, isOutOfReach, type MemoryObject } from "../memory/objects.js";
import { ANYTHING, NUMBER, referencesIn, type Shape } from "../values/atoms.js";
import { Constraints, type Bounds } from "../values/constraints.js";
import { ASSUMED, weaker, type Evidence } from "../values/story.js";
import {
  baseOf,
  equal,
  holderOf,
  isConstant,
  keyOf,
  soleAtom,
  termOf,
  withSource,
  type Atom,
  type Term,
} from "../values/term.js";
import { commonPast } from "./history.js";
import type { Need } from "./path-facts.js";
import { isUnset, type State } from "./state.js";
import { isInvalid, reachOf } from "./uses.js";
import * as terms from "../values/term.js";

const MOST_ALIASES = 4;

/** What the merged path knows of an atom that stands for a value of each. */
interface Hull {
  readonly atom: Atom;
  readonly bounds: Bounds;
  readonly excluded: readonly bigint[];
}

function intersection<Key, Value>(
  first: ReadonlyMap<Key, Value>,
  second: ReadonlyMap<Key, Value>,
  pick: (one: Value, other: Value) => Value | undefined,
): ReadonlyMap<Key, Value> {
  if (first === second) return first;
  const common = new Map<Key, Value>();
  first.forEach((one, key) => {
    const other = second.get(key);
    const kept = other === undefined ? undefined : pick(one, other);
    if (kept !== undefined) common.set(key, kept);
  });
  return common;
}

export function commonNeeds(first: State["needs"], second: State["needs"]): State["needs"] {
  return intersection(first, second, (one: Need, other: Need) => {
    return one.kind === "access" && other.kind === "access" && reachOf(other) < reachOf(one) ? other : one;
  });
}

function nullArguments({ run, constraints, oneIsNull }: State): readonly Atom[] | undefined {
  for (const { id, type } of run.fn.parameters) {
    const argument = type.kind === "pointer" ? run.atoms.findArgument(id) : undefined;
    if (argument && constraints.on(argument)?.max === 0n) return [argument];
  }
  return oneIsNull;
}

/** A hull of ranges cannot say "this or that". Without it, a guard's early exit would seem open to any caller. */
function eitherNull(first: State, second: State): readonly Atom[] | undefined {
  const one = nullArguments(first);
  const other = one && nullArguments(second);
  return one && other && [...new Set([...one, ...other])];
}

/** Of two reasons for one value, a call's failure is worth keeping; otherwise only what both have. */
function joinSources(first: Evidence | undefined, second: Evidence | undefined): Evidence | undefined {
  // A null that the callee also gives past its guards is more than a guard's.
  if (first?.kind === "call" && second?.kind === "call" && first.guard !== second.guard)
    return first.guard === "null" || !second.guard ? second : first;
  if (!first?.failure) return second?.failure ? second : weaker(first, second);
  return second?.failure === "memory" && first.failure !== "memory" ? second : first;
}

function scalarAt(cell: Cell | undefined, position: Position): (Contents & { kind: "value" }) | undefined {
  return cell?.contents.kind === "value" && samePosition(cell, position) ? cell.contents : undefined;
}

function readCell({ memory }: State, base: Atom, { start, size }: Position, shape: Shape): Term | Unset {
  const whole = Math.floor(start);
  const address = terms.plus(termOf(base), whole);
  return memory.read({ address, size, skip: size % 1 === 0 && start === whole ? undefined : start - whole }, shape);
}

class Joiner {
  /** The second path's resources, by the first path's that they are identified with. */
  private readonly partners = new Map<Atom, Atom>();
  private readonly renamed = new Map<Atom, Atom>();
  private readonly standIns = new Map<string, Term>();
  private readonly ranges: Hull[] = [];
  private readonly dropped: Contents[] = [];
  private readonly escaping: Atom[] = [];

  constructor(
    private readonly first: State,
    private readonly second: State,
  ) {}

  private isOnlyIn(own: State, other: State, atom: Atom | undefined): atom is Atom {
    return atom?.origin.kind === "resource" && own.memory.objects.has(atom) && !other.memory.objects.has(atom);
  }

  private rename(term: Term): Term {
    if (this.renamed.size === 0) return term;
    return terms.mapAtoms(term, (atom) => {
      const partner = this.renamed.get(atom);
      return partner && termOf(partner);
    });
  }

  private renamedValue({ value, shape }: Contents & { kind: "value" }): Contents {
    return { kind: "value", value: this.rename(value), shape };
  }

  private hull(atom: Atom, one: Term, other: Term): Hull {
    const a = this.first.constraints.bounds(one);
    const b = this.second.constraints.bounds(other);
    const lowest = a.min === b.min ? joinSources(a.minBy, b.minBy) : (a.min < b.min ? a : b).minBy;
    const min = terms.least(a.min, b.min);
    const max = terms.greatest(a.max, b.max);
    const isNonzero = min < 0n && max > 0n && this.areBothNonzero(one, other);
    return {
      atom,
      bounds: { min, max, minBy: lowest?.failure ? lowest : ASSUMED, maxBy: ASSUMED },
      excluded: isNonzero ? [0n] : [],
    };
  }

  /** A name from a missing header that ends up with another failure's code is taken for such a code too. */
  private areBothNonzero(one: Term, other: Term): boolean {
    const isNamed = (value: Term): boolean => terms.unknownNameOf(value) !== undefined;
    return this.first.constraints.isNonzero(one)
      ? this.second.constraints.isNonzero(other) || isNamed(other)
      : isNamed(one) && this.second.constraints.isNonzero(other);
  }

  private standIn(one: Term, other: Term, aliases: readonly Atom[], isPointer: boolean): Term {
    const key = `${keyOf(one)}|${keyOf(other)}`;
    let term = this.standIns.get(key);
    if (term) return term;
    term = this.first.run.atoms.standIn(aliases, isPointer ? ANYTHING : NUMBER, "merge");
    this.standIns.set(key, term);
    const atom = soleAtom(term);
    const { taint } = this.first.run;
    const source = isPointer ? undefined : (taint.ofValue(one) ?? taint.ofValue(other));
    if (source) taint.markValue(term, { ...source, isBlurred: true });
    if (atom) this.ranges.push(this.hull(atom, one, other));
    return term;
  }

  value(one: Term, other: Term): Term {
    if (one === other && this.renamed.size === 0) return one;
    const { first, second } = this;
    const base = baseOf(one);
    const otherBase = baseOf(other);
    const areTwins = this.isOnlyIn(first, second, base) && this.isOnlyIn(second, first, otherBase);
    if (areTwins && !this.partners.has(base) && !this.renamed.has(otherBase)) {
      const families = [first.memory.object(base), second.memory.object(otherBase)].map((it) => it.acquired?.family);
      if (families[0] === families[1]) {
        this.partners.set(base, otherBase);
        this.renamed.set(otherBase, base);
        this.ranges.push(this.hull(base, termOf(base), termOf(otherBase)));
      }
    }
    const renamed = this.rename(other);
    const source = joinSources(one.source, other.source);
    if (equal(one, renamed)) return withSource(one, source);
    if (base?.isPointer && otherBase && base === baseOf(renamed)) {
      const offset = this.standIn(terms.offsetFrom(one, base), terms.offsetFrom(other, otherBase), [], false);
      return terms.add(termOf(base), offset);
    }
    // Joining `x = 0` with a path on which `x = n` and `n == 0` gives `n`, and needs no new atom.
    if (isConstant(one) && first.constraints.valueOf(other) === one.constant) return other;
    if (isConstant(other) && second.constraints.valueOf(one) === other.constant) return one;
    const optional = this.optionalResource(one, other);
    if (optional) return optional;
    const flat = new Set<Atom>();
    for (const atom of referencesIn(renamed, referencesIn(one))) {
      if (atom.origin.kind === "opaque") atom.origin.aliases.forEach((alias) => flat.add(alias));
      else flat.add(atom);
    }
    const aliases: Atom[] = [];
    for (const alias of flat) {
      const isExclusive = this.isOnlyIn(first, second, alias) || this.isOnlyIn(second, first, alias);
      if (isExclusive || aliases.length >= MOST_ALIASES) this.escaping.push(alias);
      else if (!isOutOfReach(alias)) aliases.push(alias);
    }
    return this.standIn(one, other, aliases, base?.isPointer === true || otherBase?.isPointer === true);
  }

  /** A resource on one path, where the other has null or -1, becomes a resource that may be that. */
  private optionalResource(one: Term, other: Term): Term | undefined {
    const { first, second } = this;
    const [resource, absent] = isConstant(other) ? [one, other] : [other, one];
    const atom = soleAtom(resource);
    const isExclusive = resource === one ? this.isOnlyIn(first, second, atom) : this.isOnlyIn(second, first, atom);
    if (!atom || !isExclusive || !isConstant(absent) || absent.constant !== atom.min) return undefined;
    if (this.partners.has(atom) || this.renamed.has(atom)) return undefined;
    this.ranges.push(this.hull(atom, one, other));
    return resource;
  }

  private scalar(one: Term | Unset | undefined, other: Term | Unset | undefined): Term | Unset | undefined {
    if (!one || isUnset(one)) return other && !isUnset(other) ? this.value(this.anything(), other) : (one ?? other);
    return this.value(one, !other || isUnset(other) ? this.anything() : other);
  }

  private anything(): Term {
    return this.first.run.atoms.opaque("unset", NUMBER);
  }

  private cells(base: Atom, otherBase: Atom): readonly Cell[] {
    const { first, second } = this;
    const ours = first.memory.object(base).cells;
    const theirs = second.memory.object(otherBase).cells;
    if (ours === theirs) return ours;
    const differing = ours.findIndex((cell, index) => {
      const other = theirs[index];
      return !other || !sameReach(cell, other) || !sameContents(cell.contents, other.contents);
    });
    let shared = differing < 0 ? ours.length : differing;
    if (shared === ours.length && shared === theirs.length) return ours;
    const isOtherPastShared = ({ contents }: Cell, index: number): boolean =>
      index >= shared && contents.kind !== "value";
    if (ours.some(isOtherPastShared) || theirs.some(isOtherPastShared)) {
      const firstScalar = ours.findIndex((cell) => cell.contents.kind === "value");
      if (firstScalar >= 0) shared = Math.min(shared, firstScalar);
    }
    const rest = ours
      .slice(shared)
      .concat(theirs.slice(shared))
      .filter((cell, index, all) => all.findIndex((other) => sameReach(cell, other)) === index)
      .sort((a, b) => b.size - a.size);
    const { time } = first.run;
    const joined = rest.map((cell): Cell => {
      const one = ours.findLast((it) => covers(it, cell));
      const other = theirs.findLast((it) => covers(it, cell));
      const scalar = scalarAt(one, cell) ?? scalarAt(other, cell);
      if (scalar && cell.lane.length === 0) {
        const { shape } = scalar;
        const value = this.scalar(readCell(first, base, cell, shape), readCell(second, otherBase, cell, shape));
        const contents: Contents = !value ? UNKNOWN : isUnset(value) ? value : { kind: "value", value, shape };
        // A merge is no write: widening forgets the cells that are newer than their loop.
        return cellAt(cell, contents, contents.kind === "value" ? Math.max(one?.time ?? 0, other?.time ?? 0) : time);
      }
      const isUniform = one?.contents.kind === "zero" || one?.contents.kind === "unset";
      const isAligned = one && other && (isUniform || (samePosition(one, cell) && samePosition(other, cell)));
      if (isAligned && sameContents(one.contents, other.contents))
        return cellAt(cell, one.contents, Math.max(one.time, other.time));
      for (const lost of [one, other]) if (lost) this.dropped.push(lost.contents);
      return cellAt(cell, UNKNOWN, time);
    });
    return ours.slice(0, shared).concat(joined);
  }

  private isAbsent(state: State, atom: Atom | undefined): boolean {
    if (!atom || atom.origin.kind === "local" || atom.origin.kind === "global") return false;
    return isInvalid(state, termOf(atom)) || this.isAbsent(state, holderOf(atom));
  }

  private object(base: Atom): MemoryObject {
    const { first, second } = this;
    const otherBase = this.partners.get(base) ?? base;
    const one = first.memory.object(base);
    const other = second.memory.object(otherBase);
    if (one === other) return one;
    const existsIn = (state: State, atom: Atom): boolean => {
      return atom.origin.kind === "resource" && !state.memory.objects.has(atom) ? false : !this.isAbsent(state, atom);
    };
    if (!existsIn(second, otherBase)) return existsIn(first, base) || first.memory.objects.has(base) ? one : other;
    if (!existsIn(first, base)) return other;
    const isDisputed = (one.released === undefined) !== (other.released === undefined);
    if (isDisputed || one.escaped !== other.escaped) this.escaping.push(base);
    const released = one.released &&
      other.released && { ...one.released, value: this.value(one.released.value, other.released.value) };
    return {
      cells: released ? [] : this.cells(base, otherBase),
      clobberedAt: Math.max(one.clobberedAt, other.clobberedAt),
      escaped: one.escaped && other.escaped,
      contentsEscaped: one.contentsEscaped || other.contentsEscaped,
      lent: one.lent ?? other.lent,
      size: one.size && other.size && equal(one.size, other.size) ? one.size : undefined,
      acquired: other.acquired?.isShared && one.acquired ? extended(one.acquired, { isShared: true }) : one.acquired,
      released,
      onStack: one.onStack,
      ended: other.ended && one.ended,
    };
  }

  /** Objects go in the order in which values lead to them, so that resources are paired before they are met. */
  private objects(): Map<Atom, MemoryObject> {
    const objects = new Map<Atom, MemoryObject>();
    const pending = new Set<Atom>();
    const { first, second } = this;
    const meet = (base: Atom): void => {
      const isWaiting =
        !this.partners.has(base) && (this.isOnlyIn(first, second, base) || this.isOnlyIn(second, first, base));
      if (isWaiting) return void pending.add(base);
      objects.set(base, this.object(base));
      pending.delete(base);
    };
    first.memory.objects.forEach((_, base) => meet(base));
    second.memory.objects.forEach((_, base) => first.memory.objects.has(base) || meet(base));
    for (let before = -1; before !== pending.size;) {
      before = pending.size;
      pending.forEach(meet);
    }
    for (const base of pending) if (!this.renamed.has(base)) objects.set(base, this.object(base));
    if (this.renamed.size > 0) for (const [base, object] of objects) objects.set(base, this.withRenaming(object));
    return objects;
  }

  private withRenaming(object: MemoryObject): MemoryObject {
    const cells = object.cells.map((cell): Cell => {
      const { contents } = cell;
      return contents.kind === "value" ? cellAt(cell, this.renamedValue(contents), cell.time) : cell;
    });
    return changed(object, { cells });
  }

  join(): State {
    const { first, second } = this;
    const result = first.result && second.result && this.value(first.result, second.result);
    const registers = new Map<Local, Term | Unset>();
    const joinRegister = (local: Local): void => {
      const value = this.scalar(first.registers.get(local), second.registers.get(local));
      if (value) registers.set(local, value);
    };
    first.registers.forEach((_, local) => joinRegister(local));
    second.registers.forEach((_, local) => first.registers.has(local) || joinRegister(local));
    const objects = this.objects();
    const constraints = Constraints.join(first.constraints, second.constraints, (side, atom) => {
      const isExclusive = side === 0 ? this.isOnlyIn(first, second, atom) : this.isOnlyIn(second, first, atom);
      return isExclusive && !this.ranges.some((hull) => hull.atom === atom);
    });
    for (const { atom, bounds, excluded } of this.ranges) constraints.adopt(atom, bounds, excluded);
    const clobberedAt = Math.max(first.memory.globalsClobberedAt, second.memory.globalsClobberedAt);
    const memory = new Memory(first.run, constraints, objects, clobberedAt);
    for (const contents of this.dropped)
      memory.escapeStored(contents.kind === "value" ? this.renamedValue(contents) : contents);
    for (const base of this.escaping) {
      const atom = this.renamed.get(base) ?? base;
      if (!isFresh(atom) || objects.has(atom)) memory.escapeObject(atom);
    }

    const joined = first.fork(memory, registers);
    joined.result = result;
    joined.failure =
      second.failure && (second.failure.cause === "memory" ? first.failure : first.failure && second.failure);
    joined.irreducibleJumps = Math.min(first.irreducibleJumps, second.irreducibleJumps);
    joined.oneIsNull = first.run.tracks.inputs ? eitherNull(first, second) : undefined;
    joined.needs = commonNeeds(first.needs, second.needs);
    joined.beliefs = intersection(first.beliefs, second.beliefs, (one, other) => (other.use === "test" ? other : one));
    joined.decisions = intersection(first.decisions, second.decisions, (one, other) =>
      one.truth === other.truth ? one : undefined,
    );
    joined.record({ kind: "merge", since: commonPast(first.history, second.history) });
    return joined;
  }
}

function cost({ history, failure }: State): number {
  return (history?.doubts ?? 0) * 2 + (failure?.cause === "memory" ? 1 : 0);
}

/** The merged path tells the story of the least doubtful one. */
export function joinAll(states: readonly State[]): State {
  if (states.length === 1) return states[0]!;
  return states
    .toSorted((a, b) => cost(a) - cost(b))
    .reduce((joined, next) => {
      joined.run.time++;
      joined.run.isCoarse = true;
      return new Joiner(joined, next).join();
    });
}
