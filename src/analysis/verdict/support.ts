/** How much of a path has to be taken on trust. */

import type { Doubt, Support } from "../events.js";
import { since } from "../executor/history.js";
import type { History } from "../executor/history.js";
import type { Plan } from "../executor/plan.js";
import { baseOf } from "../values/term.js";
import type { Atom } from "../values/term.js";
import type { Witness } from "./collector.js";
import { isCorrelated } from "./correlation.js";
import { isTested, isTrusted } from "./trust.js";
import type { FindCallers } from "./trust.js";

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
      isOutParameter && (call.result ? isTested(plan.fn, call) : !isTrusted(plan, call, false, findCallers));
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
  const { suspicion, history, failure, tally } = witness;
  const past = since(history, suspicion.cause?.time ?? 0);
  const always = tally.faults === tally.site.visits;
  return {
    always,
    isStraight: !past.some(
      ({ happening, time }) => happening.kind === "fork" && happening.block >= 0 && time !== suspicion.cause?.time,
    ),
    correlated: !always && isCorrelated(plan, witness, past),
    crossesCall: witness.lastCallAt > (suspicion.cause?.time ?? Infinity),
    failure,
    ignoresShortage: failure === "memory" && ignoresShortage(history),
    trusts: ({ call, failure: cause }) => call !== undefined && isTrusted(plan, call, cause !== undefined, findCallers),
    doubts: doubtsOf(plan, witness, past, findCallers),
  };
}
