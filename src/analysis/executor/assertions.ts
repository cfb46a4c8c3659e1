/**
 * An assertion is a branch with one edge into the function that reports its failure. One about the parameters,
 * ahead of anything with an effect, is a precondition: the function assumes it, and its summary hands it to callers.
 */
import { describe } from "../../ir/describe.js";
import type { Block, Expr, Terminator } from "../../ir/ir.js";
import type { Condition } from "../values/constraints.js";
import { tell } from "../values/story.js";
import { isConstant, isInput } from "../values/term.js";
import type { Term } from "../values/term.js";
import { conditionsOf } from "./history.js";
import { withoutCasts } from "../flow/operands.js";
import type { Run } from "./run.js";
import type { State } from "./state.js";

const MOST_VIOLATIONS = 12;

function failureCallIn(run: Run, block: Block | undefined): readonly Expr[] | undefined {
  const first = block?.instructions[0];
  if (first?.kind !== "call" || first.callee.kind !== "function") return undefined;
  return run.environment.findModel(first.callee.name)?.model.intrinsic === "assert-failure" ? first.args : undefined;
}

export function isAssertionFailure(run: Run, block: number): boolean {
  return failureCallIn(run, run.fn.blocks[block]) !== undefined;
}

/** The condition as its author wrote it, which `assert` passes on as a string. */
function wordingOf(run: Run, block: number, condition: Expr): string {
  const [first] = failureCallIn(run, run.fn.blocks[block]) ?? [];
  const literal = first && withoutCasts(first);
  return literal?.kind === "address" && literal.place.kind === "string" ? literal.place.text : describe(condition);
}

export function assertionFails(
  state: State,
  { at, condition }: Extract<Terminator, { kind: "branch" }>,
  failsWhen: Condition,
  sides: readonly { readonly side: Expr; readonly value: Term | undefined }[],
  failure: number,
): void {
  const { run } = state;
  const text = (): string => wordingOf(run, failure, condition);
  const operands = sides.flatMap(({ side, value }) => {
    return value && withoutCasts(side).kind !== "integer" ? [{ text: () => describe(side), value }] : [];
  });
  if (run.observer) return run.observer.emit("onAssertion", { at, text, failsWhen: [failsWhen], operands }, state);
  const conditions = [...conditionsOf(state.history), failsWhen];
  const isAboutInputs = !isConstant(failsWhen.difference) && conditions.every(({ difference }) => isInput(difference));
  if (!isAboutInputs || run.isCoarse || run.violations.length >= MOST_VIOLATIONS) return;
  const story = tell(at, () => `\`${run.fn.name}\` asserts \`${text()}\``);
  run.violations.push({ conditions, text, story });
}
