/**
 * How much a path has to be taken on trust. A fault that needs one test to go one way, as in `if (a) p = x; *p`,
 * is real unless the test is pointless. One that needs two, as in `if (a) p = x; ... if (b) *p`, is false whenever
 * `b` implies `a`, which often only the author knows. So a path is `correlated` when, after the cause, it makes a
 * choice whose other side also leads here, and then one whose other side does not.
 */
import { describe } from "../../ir/describe.js";
import type { Doubt, Support, Suspicion } from "../events.js";
import { since } from "../executor/history.js";
import type { History } from "../executor/history.js";
import type { Plan } from "../executor/plan.js";
import { baseOf } from "../values/term.js";
import type { Atom } from "../values/term.js";
import type { Witness } from "./collector.js";
import { isTested, isTrusted } from "./trust.js";
import type { FindCallers } from "./trust.js";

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

function assigns({ fn }: Plan, block: number, place: string | undefined): boolean {
  const steps = place === undefined ? [] : (fn.blocks[block]?.instructions ?? []);
  return steps.some((step) => step.kind === "assign" && describe(step.place) === place);
}

function isCorrelated(
  plan: Plan,
  past: readonly History[],
  site: number,
  { cause, unlessAssigned }: Suspicion,
): boolean {
  // The test that is the cause was a choice too, even if a merge has kept another path's history.
  let hasChosen =
    cause?.kind === "test" && !past.some(({ happening, time }) => happening.kind === "fork" && time === cause.time);
  for (const { happening } of past) {
    if (happening.kind === "choice" && !happening.isLibrary && happening.differs.length > 0) hasChosen = true;
    if (happening.kind !== "fork" || happening.block < 0) continue;
    const others = plan.successors(happening.block).filter((next) => next !== happening.target);
    if (hasChosen && others.some((other) => canAvoid(plan, other, site) || assigns(plan, other, unlessAssigned)))
      return true;
    hasChosen ||= others.some((other) => plan.reaches(other, site));
  }
  return false;
}

/** By the time of the call: whether a branch told its outcome from the others, or only guessed at its value. */
function examinations(past: readonly History[]): Map<number, "told" | "guessed"> {
  const seen = new Map<number, "told" | "guessed">();
  for (const { happening } of past) {
    if (happening.kind !== "examined" || seen.get(happening.call) === "told") continue;
    seen.set(happening.call, happening.isGuess ? "guessed" : "told");
  }
  return seen;
}

function doubtsOf(plan: Plan, { suspicion }: Witness, past: readonly History[], findCallers: FindCallers): Set<Doubt> {
  const about = suspicion.about && baseOf(suspicion.about);
  const names = new Set(suspicion.subject.match(/\w+/g));
  // A variable that an outcome leaves unwritten still holds its old value, null or freed as that may be.
  const isConcerned = (atom: Atom): boolean =>
    atom === about || (atom.origin.kind === "local" && names.has(atom.origin.local.name));
  const examined = examinations(past);
  const doubts = new Set<Doubt>();
  for (const { happening, time } of past) {
    if (happening.kind === "doubt") doubts.add(happening.doubt);
    if (happening.kind !== "choice" || !happening.differs.some(isConcerned)) continue;
    const { call, isLibrary } = happening;
    if (examined.get(time) === "told") {
      if (!isLibrary) doubts.add("tested-outcome");
      continue;
    }
    // An out-parameter is set only on success, so the outcome matters unless it is the custom to ignore it.
    const isOutParameter = about?.origin.kind === "local" && !examined.has(time);
    const matters =
      isOutParameter && (isLibrary ? isTested(plan.fn, call) : !isTrusted(plan, call, false, findCallers));
    doubts.add(matters ? "tested-outcome" : "ignored-outcome");
  }
  return doubts;
}

function ignoresShortage(history: History | undefined): boolean {
  const past = since(history, 0);
  const examined = examinations(past);
  return past.some(({ happening, time }) => happening.kind === "shortage" && !examined.has(time));
}

export function supportOf(plan: Plan, witness: Witness, findCallers: FindCallers): Support {
  const { suspicion, history, failure, block, tally } = witness;
  const past = since(history, suspicion.cause?.time ?? 0);
  const always = tally.faults === tally.site.visits;
  return {
    always,
    isStraight: !past.some(({ happening }) => happening.kind === "fork" && happening.story),
    correlated: !always && isCorrelated(plan, past, block, suspicion),
    failure,
    ignoresShortage: failure === "memory" && ignoresShortage(history),
    trusts: ({ call, failure: cause }) => call !== undefined && isTrusted(plan, call, cause !== undefined, findCallers),
    doubts: doubtsOf(plan, witness, past, findCallers),
  };
}
