/**
 * Looks for a way round a loop that leaves unchanged everything that its own tests read, and so repeats for ever.
 * Paths from the header are run on formulas, into small callees too. A path is dropped at the first test of a value
 * that could differ next time, such as a call's result, and at the first call whose effects are unknown.
 */
import type { Location } from "../../../c/location.js";
import type { Call, Instruction, IrFunction, Terminator } from "../../../ir/ir.js";
import { resolveCallee, stopsIn, type Callees } from "../callees.js";
import { graphOf, type Loop } from "../cfg.js";
import { analyzeIntervals } from "../intervals.js";
import { apply, closureOf, satisfy, type Formula, type Values } from "./formula.js";
import { callLibrary } from "./library-calls.js";
import { cellOfLocal, Round } from "./round.js";

export interface Decision {
  readonly terminator: Terminator & { readonly kind: "branch" | "switch" };
  readonly target: number;
  /** Not zero when the path goes this way. */
  readonly condition: Formula;
  /** `exit`: every other way leaves the loop. Otherwise it is a choice, made in that place. */
  readonly role: "exit" | "body" | "inner loop" | "callee";
}

export interface Stall {
  readonly decisions: readonly Decision[];
  readonly values: Values;
  /** The `continue` that it takes, if any. */
  readonly skip: Location | undefined;
  /** It assigns or calls something, as a mere wait does not. */
  readonly isBusy: boolean;
}

interface Path extends Stall {
  readonly round: Round;
  readonly visited: ReadonlySet<string>;
}

interface Frame {
  readonly fn: IrFunction;
  readonly id: number;
  readonly depth: number;
  /** Undefined in the function that holds the loop. */
  readonly resume?: (path: Path, result: Formula | undefined) => void;
}

export interface StallSearch {
  readonly fn: IrFunction;
  readonly loop: Loop;
  readonly callees: Callees;
  /** The blocks of the loop that a stalling path might cross. */
  readonly candidates: ReadonlySet<number>;
  /** False when a path that makes this decision is not worth following. */
  admits(decision: Decision, earlier: readonly Decision[]): boolean;
}

const MOST_BLOCKS_RUN = 400;
const MOST_CALLS_DEEP = 2;
const LARGEST_CALLEE = 40;
const MOST_CASES = 300;

export function findStalls(search: StallSearch): Stall[] {
  const { fn, loop, callees } = search;
  const intervals = analyzeIntervals(fn);
  const stalls: Stall[] = [];
  let [blocksRun, frames] = [0, 0];

  function enter(frame: Frame, block: number, path: Path): void {
    const key = `${frame.id}:${block}`;
    if (frame.id === 0 && block === loop.header && path.visited.has(key)) {
      const read = closureOf(path.decisions.flatMap((decision) => decision.condition.inputs));
      if (read.every(({ cell }) => !cell || path.round.preserves(cell))) stalls.push(path);
    } else if (!path.visited.has(key) && blocksRun++ < MOST_BLOCKS_RUN) {
      run(frame, block, 0, { ...path, round: path.round.fork(), visited: new Set(path.visited).add(key) });
    }
  }

  function run(frame: Frame, block: number, from: number, path: Path): void {
    const { instructions } = frame.fn.blocks[block]!;
    for (let index = from; index < instructions.length; index++) {
      const instruction = instructions[index]!;
      if (frame.id === 0 && instruction.kind === "assign") path = { ...path, isBusy: true };
      if (instruction.kind === "call")
        return call(frame, instruction, path, (after) => run(frame, block, index + 1, after));
      if (!execute(path.round, instruction, frame.id)) return;
    }
    leave(frame, block, path);
  }

  function call(frame: Frame, instruction: Call, path: Path, proceed: (path: Path) => void): void {
    const args = instruction.args.map((argument) => path.round.valueOf(argument, frame.id));
    const resume = (after: Path, result: Formula | undefined): void => {
      if (instruction.result) after.round.write(cellOfLocal(instruction.result, frame.id), result);
      proceed(after);
    };
    const { body, model } = resolveCallee(instruction, frame.fn, callees);
    if (model && !model.noreturn) {
      const outcome = callLibrary(path.round, instruction, model, args);
      if (outcome) resume({ ...path, isBusy: path.isBusy || !model.pure }, outcome.result);
    } else if (body && frame.depth < MOST_CALLS_DEEP && body.blocks.length <= LARGEST_CALLEE) {
      const inner = { fn: body, id: ++frames, depth: frame.depth + 1, resume };
      body.parameters.forEach((parameter, index) => path.round.write(cellOfLocal(parameter, inner.id), args[index]));
      enter(inner, 0, path);
    }
  }

  function leave(frame: Frame, block: number, path: Path): void {
    const { terminator } = frame.fn.blocks[block]!;
    const isOpen = (target: number): boolean =>
      frame.id > 0 || (search.candidates.has(target) && intervals.isFeasible(block, target));
    if (terminator.kind === "return")
      return frame.resume?.(path, terminator.value && path.round.valueOf(terminator.value, frame.id));
    if (terminator.kind === "jump" && isOpen(terminator.target)) {
      const skips = frame.id === 0 && terminator.written === "continue";
      return enter(frame, terminator.target, skips ? { ...path, skip: terminator.at } : path);
    }
    if (terminator.kind !== "branch" && terminator.kind !== "switch") return;
    const value = path.round.valueOf(terminator.kind === "branch" ? terminator.condition : terminator.value, frame.id);
    if (!value) return;
    for (const target of graphOf(frame.fn).successors[block]!.filter(isOpen)) {
      const condition = conditionFor(terminator, value, target);
      const decision = condition && { terminator, target, condition, role: roleOf(frame, block) };
      if (!decision || !search.admits(decision, path.decisions)) continue;
      const decisions = [...path.decisions, decision];
      const values = satisfy(
        decisions.map((each) => each.condition),
        path.values,
      );
      if (values) enter(frame, target, { ...path, decisions, values });
    }
  }

  function roleOf(frame: Frame, block: number): Decision["role"] {
    const graph = graphOf(frame.fn);
    const goesOn = (target: number): boolean =>
      frame.id === 0
        ? loop.blocks.has(target) && !stopsIn(fn, target, callees)
        : frame.fn.blocks[target]!.terminator.kind !== "unreachable";
    if (graph.successors[block]!.filter(goesOn).length < 2) return "exit";
    return frame.id > 0 ? "callee" : graph.loopOf(block) === loop ? "body" : "inner loop";
  }

  const round = new Round({ initial: new Map(), rangeOf: (local) => intervals.rangeAt(loop.header, local) });
  const start = { round, visited: new Set<string>(), decisions: [], values: new Map(), skip: undefined, isBusy: false };
  enter({ fn, id: 0, depth: 0 }, loop.header, start);
  return stalls;
}

/** False when the instruction's effects cannot be bounded. */
function execute(round: Round, instruction: Exclude<Instruction, Call>, frame: number): boolean {
  if (instruction.kind === "declare") round.write(cellOfLocal(instruction.local, frame), undefined);
  if (instruction.kind !== "assign" && instruction.kind !== "zero") return instruction.kind !== "assembly";
  const cell = round.cellOf(instruction.place, frame);
  if (!cell || instruction.place.type.isVolatile) return false;
  round.write(cell, instruction.kind === "assign" ? round.valueOf(instruction.value, frame) : undefined);
  return true;
}

function conditionFor(terminator: Decision["terminator"], value: Formula, target: number): Formula | undefined {
  if (terminator.kind === "branch")
    return target === terminator.whenTrue ? value : apply("!", [value], (each) => BigInt(!each));
  const { cases, otherwise } = terminator;
  if (cases.length > MOST_CASES || cases.some(({ range }) => !range)) return undefined;
  const targetOf = (each: bigint): number =>
    cases.find(({ range }) => range!.low <= each && each <= range!.high)?.target ?? otherwise;
  const formula = apply(`case${target}`, [value], (each) => BigInt(targetOf(each) === target));
  return { ...formula, constants: cases.map(({ range }) => range!.low) };
}
