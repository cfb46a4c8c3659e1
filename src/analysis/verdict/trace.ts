/**
 * Tells a witness's path, from the cause to the fault. The assumptions that decide it are always told: a call that
 * fails, a callee's outcome that bears on the object, a test that leads to a `goto` or past the mending assignment.
 * Of the other turns, the last few are told, since they are nearest to the fault.
 */
import type { History } from "../executor/history.js";
import type { Plan } from "../executor/plan.js";
import type { Step, Story } from "../values/story.js";
import { blocksThatMend, passesOver } from "./correlation.js";
import { concerns, type Examined } from "./support.js";

interface Turn {
  readonly time: number;
  readonly story: Story;
  readonly decides: boolean;
}

const MOST_OTHER_TURNS = 5;
/** A loop can repeat a deciding turn any number of times. */
const MOST_TURNS = 12;

function turnsOf(plan: Plan, { witness, past, correlated, examinations }: Examined): Turn[] {
  const { suspicion, failure } = witness;
  const { cause, operand, mendedBy = "assigning", happenedAt = Infinity } = suspicion;
  const menders = blocksThatMend(plan, operand, mendedBy);
  const told = cause ? past.filter(({ time }) => time <= happenedAt) : [];
  const leadsToJump = (index: number): boolean =>
    told.slice(index + 1).find(({ happening }) => happening.kind === "fork" || happening.kind === "step")?.happening
      .kind === "step";
  const turns = told.flatMap(({ happening, time }: History, index): Turn[] => {
    if (time === cause?.time) return [];
    if (happening.kind === "step") return [{ time, story: happening.story, decides: true }];
    if (happening.kind === "choice") {
      const decides = happening.differs.some((atom) => concerns(witness, atom));
      const isTold = decides || (examinations.has(time) && !happening.isLibrary);
      return isTold && time !== failure?.time ? [{ time, story: happening.story, decides }] : [];
    }
    if (happening.kind !== "fork" || !happening.story) return [];
    const decides =
      happening === correlated || leadsToJump(index) || menders.some((at) => passesOver(plan, happening, at));
    return [{ time, story: happening.story, decides }];
  });
  // A shortage lowers the finding wherever it happened, so the reader must be told of it.
  const isNeeded =
    failure && failure.time <= happenedAt && (failure.cause === "memory" || failure.time >= (cause?.time ?? 0));
  if (isNeeded && suspicion.evidence?.time !== failure.time) turns.push({ ...failure, decides: true });
  return turns.toSorted((a, b) => a.time - b.time);
}

export function traceOf(plan: Plan, examined: Examined, habit: Story | undefined): Step[] {
  const { cause, at, outcome, asides, sequel } = examined.witness.suspicion;
  const all = turnsOf(plan, examined);
  const recent = all.filter(({ decides }) => !decides).slice(-MOST_OTHER_TURNS);
  const turns = all.filter((turn) => turn.decides || recent.includes(turn));
  const failedAt = examined.witness.failure?.time;
  const kept = turns.filter(({ time }, index) => time === failedAt || index >= turns.length - MOST_TURNS);
  const [before, after] = [
    kept.filter(({ time }) => time < (cause?.time ?? 0)),
    kept.filter(({ time }) => time >= (cause?.time ?? 0)),
  ];
  const stories = [
    ...before.map(({ story }) => story),
    cause?.story,
    habit,
    ...after.map(({ story }) => story),
    asides,
  ];
  const steps = [...stories.flatMap((story) => story?.() ?? []), { at, message: outcome }, ...(sequel?.() ?? [])];
  return steps.filter((step, index) => {
    const previous = steps[index - 1];
    return !previous || previous.message !== step.message || previous.at.line !== step.at.line;
  });
}
