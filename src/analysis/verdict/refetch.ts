/**
 * A loop such as `while ((job = first(queue))) finish(job);` gets another object in each round. Where the executor has
 * missed how `finish` takes the job off the queue, it gets the same one again, in the state that `finish` left it in.
 */
import type { Local } from "../../ir/ir.js";
import type { Plan } from "../executor/plan.js";
import { localReadBy, localsIn, someNode } from "../flow/operands.js";
import type { Operand } from "../flow/operands.js";
import type { Witness } from "./collector.js";

/** How many copies from local to local are followed. */
const DEPTH = 3;

/** Whether the cause lies in an earlier round of a loop that has since fetched the object from memory or from a call. */
export function isRefetched(plan: Plan, { suspicion: { cause, operand }, loops, block: site }: Witness): boolean {
  const used = operand?.operand;
  if (!cause || !used) return false;
  return plan.loopsOf(site).some((loop) => {
    const progress = loops.get(loop.header);
    if (!progress || cause.time <= progress.enteredAt || cause.time > progress.resumedAt) return false;
    const steps = [...loop.blocks].flatMap((id) =>
      plan.graph.dominates(id, site) ? plan.fn.blocks[id]!.instructions : [],
    );
    const isFetched = (local: Local, depth: number): boolean =>
      steps.some((step) => {
        if (step.kind === "call") return step.result === local;
        if (step.kind !== "assign" || step.place.kind !== "local" || step.place.local !== local) return false;
        const readsMemory = (node: Operand): boolean => node.kind === "load" && !localReadBy(node);
        return (
          someNode(step.value, readsMemory) ||
          (depth < DEPTH && localsIn(step.value).some((source) => isFetched(source, depth + 1)))
        );
      });
    return localsIn(used).some((local) => local.type.kind === "pointer" && isFetched(local, 0));
  });
}
