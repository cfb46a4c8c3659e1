/**
 * Forward abstract interpretation over a map from locals to facts. Blocks are visited in reverse post-order,
 * and each loop is settled before what follows it: its header is widened until a round adds nothing, then
 * narrowed by one more round. The cost stays near-linear because rounds are capped, and because a loop with
 * several levels inside it is entered once, with no facts about the variables that it assigns. Nothing is assumed
 * at a block that a `goto` enters from behind without forming a natural loop.
 */
import type { IrFunction } from "../../ir/ir.js";
import { graphOf, type Loop } from "./cfg.js";
import { combine, update, type LocalMap } from "./local-map.js";
import { localsWrittenBy, returnsTwice } from "./operands.js";

/** A missing entry says nothing about that local. */
export interface Domain<Fact> {
  readonly entry: LocalMap<Fact>;
  /** The state on each edge that can be taken out of the block, by its target. */
  transfer(block: number, state: LocalMap<Fact>): ReadonlyMap<number, LocalMap<Fact>>;
  /** Returns `first` itself when it covers `second`. */
  join(first: Fact, second: Fact): Fact | undefined;
  /** Covers `grown`, which covers `old`, and goes far enough that few further steps can follow. */
  widen(old: Fact, grown: Fact, id: number, loop: Loop): Fact | undefined;
}

export interface Solution<Fact> {
  /** The state on entry to each block that can be reached. */
  readonly before: ReadonlyMap<number, LocalMap<Fact>>;
  isFeasible(from: number, to: number): boolean;
}

const MOST_ROUNDS = 6;
const MOST_NESTED_LEVELS = 3;

export function joinStates<Fact>(domain: Domain<Fact>, first: LocalMap<Fact>, second: LocalMap<Fact>): LocalMap<Fact> {
  return combine(first, second, "both", (a, b) => (a && b ? domain.join(a, b) : undefined));
}

export function solve<Fact>(fn: IrFunction, domain: Domain<Fact>): Solution<Fact> {
  type State = LocalMap<Fact>;
  const graph = graphOf(fn);
  const before = new Map<number, State>();
  const after = new Map<number, ReadonlyMap<number, State>>();
  const members = new Map<Loop | undefined, number[]>([undefined, ...graph.loops].map((loop) => [loop, []]));
  for (const block of graph.order) {
    const loop = graph.loopOf(block);
    members.get(loop?.header === block ? loop.parent : loop)!.push(block);
  }
  const levels = new Map<Loop | undefined, number>();
  for (const loop of graph.loops.toReversed()) {
    levels.set(loop.parent, Math.max(levels.get(loop.parent) ?? 0, (levels.get(loop) ?? 0) + 1));
  }

  function arriving(block: number, sources: readonly number[]): State[] {
    return sources.filter((from) => after.get(from)?.has(block)).map((from) => after.get(from)!.get(block));
  }

  function joinAll(states: readonly State[]): State {
    return states.reduce((first, second) => joinStates(domain, first, second));
  }

  function enter(block: number): State[] {
    if (block === 0) return [domain.entry];
    const sources = graph.predecessors[block]!.filter((from) => !graph.dominates(block, from));
    return sources.some((from) => graph.rank[from]! > graph.rank[block]!) ? [undefined] : arriving(block, sources);
  }

  function visit(block: number, state: State): void {
    before.set(block, state);
    after.set(block, domain.transfer(block, state));
  }

  function visitMembers(outer: Loop | undefined): void {
    for (const block of members.get(outer)!) {
      const loop = graph.loopOf(block);
      const states = enter(block);
      if (states.length === 0) {
        before.delete(block);
        after.delete(block);
        if (loop !== outer) visitMembers(loop);
      } else if (loop && loop !== outer) settle(loop, joinAll(states));
      else visit(block, joinAll(states));
    }
  }

  function withoutAssigned(loop: Loop, state: State): State {
    for (const block of loop.blocks) {
      for (const instruction of fn.blocks[block]!.instructions) {
        if (returnsTwice(instruction)) return undefined;
        for (const local of localsWrittenBy(instruction)) state = update(state, local.id, undefined);
      }
    }
    return state;
  }

  function settle(loop: Loop, entry: State): void {
    const goRound = (state: State): State[] => {
      visit(loop.header, state);
      visitMembers(loop);
      return arriving(loop.header, loop.latches);
    };
    const rounds = (levels.get(loop) ?? 0) < MOST_NESTED_LEVELS ? MOST_ROUNDS : 0;
    let header = entry;
    for (let round = 0; round < rounds; round++) {
      const back = goRound(header);
      const grown = joinAll([header, ...back]);
      if (grown === header) {
        const narrowed = joinAll([entry, ...back]);
        if (joinAll([narrowed, header]) !== narrowed) goRound(narrowed);
        return;
      }
      header = combine(header, grown, "both", (old, now, id) =>
        old && now ? domain.widen(old, now, id, loop) : undefined,
      );
    }
    goRound(withoutAssigned(loop, entry));
  }

  visitMembers(undefined);
  return { before, isFeasible: (from, to) => after.get(from)?.has(to) ?? false };
}
