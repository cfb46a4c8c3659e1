/** Whether a function of any size returns, going by the calls that stand in its way. */
import type { Call, IrFunction } from "../../ir/ir.js";
import { graphOf } from "../flow/cfg.js";
import { assertionFailureIn, calleeName, callsIn } from "../flow/operands.js";
import { calleeOf, Question, type Knowledge } from "./knowledge.js";

/** `perhaps` is for one that can end the program on purpose, or whose last act is a call to unknown code. */
export type Ending = "returns" | "perhaps" | "never";

const ENDING = new Question<Ending>();
const DEPTH = 2;

export function endingOf(knowledge: Knowledge, fn: IrFunction, depth = DEPTH): Ending {
  return knowledge.derive(fn, ENDING, `${depth}`, (inner) => {
    const stops = (call: Call): boolean =>
      (call.callee.kind === "function" && call.callee.attributes.noreturn) === true ||
      inner.findModel(calleeName(call) ?? "")?.model.noreturn === true;
    const stopping = callsIn(fn).filter(({ call }) => stops(call));
    const reached = new Set([0]);
    for (const block of reached)
      if (!stopping.some((each) => each.block === block))
        for (const next of graphOf(fn).successors[block]!) reached.add(next);
    const exits = [...reached].filter(
      (block) => fn.blocks[block]!.terminator.kind === "return" && !stopping.some((each) => each.block === block),
    );
    if (exits.length === 0) return "never";
    if (stopping.some(({ block }) => !assertionFailureIn(fn.blocks[block]!))) return "perhaps";
    const isOpen = (block: number): boolean => {
      const last = fn.blocks[block]!.instructions.at(-1);
      if (last?.kind !== "call" || last.result) return false;
      const { body, model } = calleeOf(inner, fn, last);
      return !model && (!body || depth === 0 || endingOf(inner, body, depth - 1) !== "returns");
    };
    return exits.some(isOpen) ? "perhaps" : "returns";
  });
}
