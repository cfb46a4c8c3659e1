/**
 * A fault that needs one test to go one way, as in `if (a) p = x; *p`, is real unless the test is pointless. One that
 * needs two, as in `if (a) free(p); if (b) *p`, is false whenever `b` rules out `a`, which often only the author
 * knows. So a path is correlated when it makes a choice whose other side also leads to the fault's place, and then
 * one whose other side avoids that place or mends the fault. Reaching a cause that is itself conditional is a choice.
 */
import { describe } from "../../ir/describe.js";
import type { Expr } from "../../ir/ir.js";
import type { History } from "../executor/history.js";
import type { Plan } from "../executor/plan.js";
import { withoutCasts } from "../flow/operands.js";
import type { Witness } from "./collector.js";

/** Whether the block, or the rest of an `a || b` that it begins, can turn away from `site`. */
function canAvoid(plan: Plan, block: number, site: number, depth = 0): boolean {
  if (!plan.reaches(block, site)) return true;
  const body = plan.fn.blocks[block];
  const isBareTest = body?.terminator.kind === "branch" && body.instructions.length <= 1 && !plan.isJoin(block);
  return (
    isBareTest &&
    block !== site &&
    depth < 4 &&
    plan.successors(block).some((next) => canAvoid(plan, next, site, depth + 1))
  );
}

function blocksAssigning({ fn }: Plan, place: string | undefined): number[] {
  if (place === undefined) return [];
  return fn.blocks.flatMap(({ instructions }, block) =>
    instructions.some((step) => step.kind === "assign" && describe(step.place) === place) ? [block] : [],
  );
}

function blocksHandingOn({ fn }: Plan, variable: string | undefined): number[] {
  if (variable === undefined) return [];
  const isIt = (value: Expr): boolean => describe(withoutCasts(value)) === variable;
  return fn.blocks.flatMap(({ instructions }, block) =>
    instructions.some((step) =>
      step.kind === "call" ? step.args.some(isIt) : step.kind === "assign" && isIt(step.value),
    )
      ? [block]
      : [],
  );
}

function isCauseConditional(
  plan: Plan,
  { suspicion: { cause }, causeBlock, block }: Witness,
  past: readonly History[],
): boolean {
  if (causeBlock !== undefined && !plan.graph.dominates(causeBlock, block)) return true;
  // A test that is the cause was a choice too, even if a merge has kept another path's history.
  return (
    cause?.kind === "test" && !past.some(({ happening, time }) => happening.kind === "fork" && time === cause.time)
  );
}

/** `past` starts at the cause. */
export function isCorrelated(plan: Plan, witness: Witness, past: readonly History[]): boolean {
  const site = witness.block;
  const menders = blocksAssigning(plan, witness.suspicion.unlessAssigned);
  const isConditional = isCauseConditional(plan, witness, past);
  const takers = isConditional ? blocksHandingOn(plan, witness.suspicion.unlessHandedOn) : [];
  let hasChosen = isConditional;
  for (const { happening } of past) {
    if (happening.kind === "choice" && !happening.isLibrary && happening.differs.length > 0) hasChosen = true;
    if (happening.kind !== "fork" || happening.block < 0) continue;
    const { block, target } = happening;
    const others = plan.successors(block).filter((next) => next !== target);
    const isPassedOver = (at: number): boolean =>
      !plan.reaches(target, at) && others.some((other) => plan.reaches(other, at));
    if (takers.some((at) => isPassedOver(at) && plan.reaches(at, site))) return true;
    const mends = menders.some(isPassedOver);
    // A loop repeats its choice, so passing over the assignment in every round is many choices.
    if (mends && (hasChosen || plan.loopsOf(block).length > 0)) return true;
    if (hasChosen && others.some((other) => canAvoid(plan, other, site))) return true;
    hasChosen ||= others.some((other) => plan.reaches(other, site));
  }
  return false;
}
