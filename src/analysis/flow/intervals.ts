/**
 * The range of each integer and pointer variable whose address is never taken, and whether it has been given a
 * value, on every run of a function that is free of signed overflow. A pointer is null when its range is 0 to 0,
 * and not null when the range starts at 1. Widening stops first at the constants with which the loop compares
 * the variable.
 */
import type { Block, Expr, IrFunction, Local, Terminator } from "../../ir/ir.js";
import type { Loop } from "./cfg.js";
import { joinStates, solve, type Domain } from "./fixpoint.js";
import {
  assign,
  assume,
  constrain,
  evaluate,
  execute,
  narrow,
  rangeOfLocal,
  type Constraint,
  type Fact,
  type State,
} from "./interval-state.js";
import { lookUp } from "./local-map.js";
import { localReadBy, withoutCasts } from "./operands.js";
import { covers, hull, meet, rangeOfType, without, type Range } from "./range.js";
import { Ties } from "./ties.js";

export type { Range } from "./range.js";

/** A range is undefined for a type that is no integer or pointer, and in a block that cannot be reached. */
export interface Intervals {
  /** On entry to the block. */
  rangeAt(block: number, local: Local): Range | undefined;
  /** Just before that instruction; the index after the last stands for the terminator. */
  rangeOf(expr: Expr, block: number, instructionIndex: number): Range | undefined;
  /** True when every path to the block has given the local a value. */
  isAssignedAt(block: number, local: Local): boolean;
  isReachable(block: number): boolean;
  isFeasible(from: number, to: number): boolean;
}

const results = new WeakMap<IrFunction, Intervals>();

export function analyzeIntervals(fn: IrFunction): Intervals {
  let result = results.get(fn);
  if (!result) results.set(fn, (result = compute(fn)));
  return result;
}

function compute(fn: IrFunction): Intervals {
  const solution = solve(fn, intervalDomain(fn));
  const { before } = solution;
  const replayed = new Map<number, State[]>();
  return {
    rangeAt: (block, local) => (before.has(block) ? rangeOfLocal(before.get(block), local) : undefined),
    rangeOf(expr, block, instructionIndex) {
      if (!before.has(block)) return undefined;
      let states = replayed.get(block);
      if (!states) {
        replayed.set(block, (states = [before.get(block)]));
        for (const instruction of fn.blocks[block]!.instructions) states.push(execute(states.at(-1), instruction));
      }
      return evaluate(states[instructionIndex], expr);
    },
    isAssignedAt: (block, local) => lookUp(before.get(block), local.id)?.assigned ?? false,
    isReachable: (block) => before.has(block),
    isFeasible: (from, to) => solution.isFeasible(from, to),
  };
}

function intervalDomain(fn: IrFunction): Domain<Fact> {
  const thresholds = new Map<Loop, Map<number, bigint[]>>();
  const domain: Domain<Fact> = {
    entry: fn.parameters.reduce<State>((state, parameter) => assign(state, parameter, undefined), undefined),
    transfer: (block, state) => transfer(domain, fn.blocks[block]!, state),
    join(first, second) {
      const assigned = first.assigned && second.assigned;
      return covers(first, second) && assigned === first.assigned ? first : { ...hull(first, second), assigned };
    },
    widen(old, grown, id, loop) {
      if (!thresholds.has(loop)) thresholds.set(loop, thresholdsIn(fn, loop));
      let { min, max } = rangeOfType(fn.locals[id]!.type)!;
      for (const stop of [0n, ...(thresholds.get(loop)!.get(id) ?? [])]) {
        if (stop > min && stop <= grown.min) min = stop;
        if (stop < max && stop >= grown.max) max = stop;
      }
      return { ...grown, ...(grown.min < old.min && { min }), ...(grown.max > old.max && { max }) };
    },
  };
  return domain;
}

/** For each local, where the loop's comparisons with constants would stop a count. */
function thresholdsIn(fn: IrFunction, loop: Loop): Map<number, bigint[]> {
  const found = new Map<number, bigint[]>();
  for (const block of loop.blocks) {
    const { terminator } = fn.blocks[block]!;
    if (terminator.kind !== "branch" || terminator.condition.kind !== "compare") continue;
    const { left, operator, right } = terminator.condition;
    const [local, limit] = [localReadBy(withoutCasts(left)), withoutCasts(right)];
    if (!local || limit.kind !== "integer") continue;
    if (!found.has(local.id)) found.set(local.id, []);
    found.get(local.id)!.push(limit.value + (operator === "<=" ? 1n : operator === ">=" ? -1n : 0n));
  }
  return found;
}

function transfer(domain: Domain<Fact>, block: Block, state: State): Map<number, State> {
  const ties = new Ties();
  for (const instruction of block.instructions) {
    if (block.terminator.kind === "branch") ties.record(state, instruction);
    state = execute(state, instruction);
  }
  const edges = new Map<number, State>();
  for (const [target, constraints] of outcomes(state, block.terminator)) {
    const spread = constraints?.flatMap((constraint) => ties.spread(constraint));
    const next = spread && narrow(state, spread);
    if (next) edges.set(target, edges.has(target) ? joinStates(domain, edges.get(target), next.state) : next.state);
  }
  return edges;
}

/** Each target with what taking it implies, or with undefined where it cannot be taken. */
function outcomes(state: State, terminator: Terminator): [number, Constraint[] | undefined][] {
  switch (terminator.kind) {
    case "jump":
      return [[terminator.target, []]];
    case "indirect":
      return terminator.targets.map((target) => [target, []]);
    case "branch":
      return [
        [terminator.whenTrue, assume(state, terminator.condition, true)],
        [terminator.whenFalse, assume(state, terminator.condition, false)],
      ];
    case "switch": {
      const value = evaluate(state, terminator.value);
      const taking = (part: Range | undefined): Constraint[] | undefined =>
        value ? part && constrain(state, terminator.value, part) : [];
      const labels = terminator.cases.map(({ range }) => range && { min: range.low, max: range.high });
      const known = labels.filter((label) => label !== undefined).sort((a, b) => Number(a.min - b.min));
      const rest = [...known, ...known.toReversed()].reduce((left, label) => left && without(left, label), value);
      const matched = labels.map((label) => (label && value ? meet(value, label) : value));
      return [...terminator.cases.map(({ target }) => target), terminator.otherwise].map((target, index) => [
        target,
        taking(index < labels.length ? matched[index] : rest),
      ]);
    }
    case "return":
    case "unreachable":
      return [];
  }
}
