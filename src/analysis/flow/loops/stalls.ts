/**
 * Decides which stalling ways round a loop are mistakes. Any byte can turn up in a buffer, so a path that only
 * needs certain bytes is real. Other values obey invariants that the function does not show: a list of cases may
 * be complete, an inner loop may always run, and another thread may end a wait.
 */
import type { IrFunction, Local } from "../../../ir/ir.js";
import { stopsIn, type Callees } from "../callees.js";
import { graphOf, type Loop } from "../cfg.js";
import { indexesIn, localsIn, operandsOf, walk } from "../operands.js";
import { closureOf, type Input } from "./formula.js";
import { findStalls, type Decision, type Stall } from "./stall-search.js";
import { identityOf } from "../identity.js";

export interface GradedStall extends Stall {
  readonly certain: boolean;
}

export function findStall(fn: IrFunction, loop: Loop, callees: Callees): GradedStall | undefined {
  const candidates = blocksWithoutProgress(fn, loop, callees);
  if (!candidates.has(loop.header)) return undefined;
  const cursors = cursorsOf(fn, loop);
  const moves = (inputs: readonly Input[]): boolean =>
    closureOf(inputs).some(({ place }) => place && cursors.has(identityOf(fn, place)));

  const admits = (decision: Decision, earlier: readonly Decision[]): boolean => {
    const { inputs } = decision.condition;
    if (!isChoice(decision))
      return moves(inputs) || inputs.every((input) => isBufferByte(input) || isPrivateInput(input));
    // A value that the loop both tests and changes in memory may be filled in by another thread.
    if (!moves(inputs.flatMap((input) => (isPrivateInput(input) ? [input] : input.sources)))) return false;
    if (inputs.every((input) => input.kind === "character")) return true;
    const isLastResort =
      matchesNothing(decision) &&
      (decision.terminator.kind === "switch" ||
        earlier.some((other) => matchesNothing(other) && isChoice(other) && other.condition.inputs[0] === inputs[0]));
    if (inputs.every(isBufferByte)) return !isLastResort || decision.terminator.kind === "branch";
    return (
      decision.role === "body" &&
      !isLastResort &&
      !earlier.some((other) => isChoice(other) && !other.condition.inputs.every(isBufferByte))
    );
  };

  const graded = findStalls({ fn, loop, callees, candidates, admits }).flatMap((stall): GradedStall[] => {
    const choices = stall.decisions.filter(isChoice);
    const inputs = choices.flatMap((choice) => choice.condition.inputs);
    const isOpaque = inputs.some((input) => input.kind === "opaque");
    const readsOpaque = stall.decisions.filter(({ condition }) =>
      condition.inputs.some((input) => input.kind === "opaque"),
    );
    if (readsOpaque.length > 0 && choices.length > (isOpaque ? 1 : 0)) return [];
    if (choices.length === 0) return isForgottenStep(stall) ? [{ ...stall, certain: true }] : [];
    const isUnmatched = choices.some(
      ({ terminator, target }) =>
        terminator.kind === "switch" && !terminator.hasDefault && target === terminator.otherwise,
    );
    const isOnText = inputs.every((input) => input.kind === "character") && !isUnmatched;
    return [{ ...stall, certain: isOnText || stall.skip !== undefined }];
  });
  return graded.sort((a, b) => Number(b.certain) - Number(a.certain) || a.decisions.length - b.decisions.length)[0];
}

export function isChoice({ role, condition }: Decision): boolean {
  return role !== "exit" && condition.inputs.length > 0;
}

function isBufferByte({ kind }: Input): boolean {
  return kind === "character" || kind === "byte";
}

function isPrivateInput({ cell }: Input): boolean {
  return cell?.storage === "private";
}

/** The path takes `default`, or finds that a value is not the one that a test names. */
function matchesNothing({ terminator, target }: Decision): boolean {
  if (terminator.kind === "switch") return target === terminator.otherwise;
  const { condition, whenTrue } = terminator;
  return condition.kind === "compare" && condition.operator === (target === whenTrue ? "!=" : "==");
}

/** With no choice to make, the loop is wrong if it works on without moving, and is a wait or an event loop if not. */
function isForgottenStep({ decisions, isBusy }: Stall): boolean {
  const inputs = decisions.flatMap((decision) => decision.condition.inputs);
  const isComputed = decisions.some(
    ({ terminator, role }) =>
      role === "exit" &&
      operandsOf(terminator)
        .flatMap(localsIn)
        .some((local) => local.role === "temporary"),
  );
  return isBusy && (inputs.length === 0 ? isComputed : !inputs.every(isPrivateInput));
}

/** What the loop moves, or uses as an index. */
function cursorsOf(fn: IrFunction, loop: Loop): Set<string> {
  const cursors = new Set<string>();

  for (const block of loop.blocks) {
    for (const index of indexesIn(fn.blocks[block]!))
      cursors.add(identityOf(fn, { kind: "local", local: index, type: index.type, at: index.at }));
    for (const instruction of fn.blocks[block]!.instructions) {
      if (instruction.kind === "assign") cursors.add(identityOf(fn, instruction.place));
      for (const operand of operandsOf(instruction)) {
        walk(operand, (node) => {
          if (node.kind === "address" && node.place.kind === "local") cursors.add(identityOf(fn, node.place));
        });
      }
    }
  }
  return cursors;
}

/**
 * The blocks from which the header can be reached without stepping a variable that every round tests. In a
 * counting loop there are none, and no search is needed.
 */
function blocksWithoutProgress(fn: IrFunction, loop: Loop, callees: Callees): Set<number> {
  const graph = graphOf(fn);
  const always = [...loop.blocks].filter((block) => loop.latches.every((latch) => graph.dominates(block, latch)));
  const tested = new Set<Local>(always.flatMap((block) => operandsOf(fn.blocks[block]!.terminator).flatMap(localsIn)));
  const progresses = (block: number): boolean =>
    fn.blocks[block]!.instructions.some(
      (each) =>
        each.kind === "assign" &&
        each.place.kind === "local" &&
        tested.has(each.place.local) &&
        localsIn(each.value).includes(each.place.local),
    );
  const isOpen = (block: number): boolean =>
    loop.blocks.has(block) && !progresses(block) && !stopsIn(fn, block, callees);
  const open = new Set(loop.latches.filter(isOpen));
  for (const block of open) {
    if (block !== loop.header)
      for (const before of graph.predecessors[block]!) if (!open.has(before) && isOpen(before)) open.add(before);
  }
  return open;
}
