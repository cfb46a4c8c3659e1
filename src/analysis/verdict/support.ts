/** How much of a path has to be taken on trust, in the terms that checks and plugins see. */
import type { Knowledge } from "../contracts/knowledge.js";
import type { Doubt, Support } from "../events.js";
import { since, type Fork, type History, type PathDoubt } from "../executor/history.js";
import type { Plan } from "../executor/plan.js";
import { localsIn } from "../flow/operands.js";
import type { Condition } from "../values/constraints.js";
import { baseOf, leavesOf, type Atom } from "../values/term.js";
import type { Witness } from "./collector.js";
import { correlatedFork } from "./correlation.js";
import { isKnownToFail, isTested, isTrusted } from "./habits.js";

/** A witness, and what has been worked out about its path. */
export interface Examined {
  readonly witness: Witness;
  readonly support: Support;
  /** From the cause on, oldest first. */
  readonly past: readonly History[];
  readonly doubts: ReadonlySet<PathDoubt>;
  readonly correlated: Fork | undefined;
  readonly examinations: ReadonlyMap<number, "told" | "guessed">;
}

/** By the time of the call: whether a branch told its outcome from the others, or only guessed at its value. */
function examinationsIn(past: readonly History[]): Map<number, "told" | "guessed"> {
  const seen = new Map<number, "told" | "guessed">();
  for (const { happening } of past) {
    if (happening.kind !== "examined" || seen.get(happening.call) === "told") continue;
    seen.set(happening.call, happening.isGuess ? "guessed" : "told");
  }
  return seen;
}

/** Whether the fault concerns the object. A variable that an outcome leaves unwritten still holds its old value. */
export function concerns({ suspicion: { about, operand } }: Witness, atom: Atom): boolean {
  if (about && atom === baseOf(about)) return true;
  return (
    atom.origin.kind === "local" &&
    operand?.operand !== undefined &&
    localsIn(operand.operand).includes(atom.origin.local)
  );
}

/** Where paths were dropped, those without the fault may have been among them. */
export function isOnEveryPath({ tally, isSampled }: Witness): boolean {
  return tally.faults === tally.site.visits && !isSampled;
}

function wasExamined({ history }: Witness, call: number): boolean {
  return examinationsIn(since(history, call)).has(call);
}

function doubtsOf(
  plan: Plan,
  witness: Witness,
  past: readonly History[],
  examined: Examined["examinations"],
  knowledge: Knowledge,
): Set<PathDoubt> {
  const about = witness.suspicion.about && baseOf(witness.suspicion.about);
  const doubts = new Set<PathDoubt>();
  for (const { happening, time } of past) {
    if (happening.kind === "doubt" && !(happening.isOfEveryArm && isOnEveryPath(witness))) doubts.add(happening.doubt);
    const isUnnoticed =
      happening.kind === "relies" &&
      happening.call !== witness.suspicion.cause?.time &&
      !wasExamined(witness, happening.call);
    if (isUnnoticed && about?.origin.kind === "resource") doubts.add("ignored-outcome");
    if (happening.kind !== "choice" || !happening.differs.some((atom) => concerns(witness, atom))) continue;
    const { call, isLibrary } = happening;
    if (examined.get(time) === "told") {
      if (!isLibrary) doubts.add("tested-outcome");
      continue;
    }
    // An out-parameter is set only on success, so the outcome matters unless it is the custom to ignore it.
    const isOutParameter = about?.origin.kind === "local" && !examined.has(time);
    const matters =
      isOutParameter && (call.result ? isTested(plan.fn, call) : !isTrusted(plan, call, false, knowledge));
    doubts.add(matters ? "tested-outcome" : "ignored-outcome");
  }
  return doubts;
}

/** A plugin that counts its doubts must not meet new kinds. */
function asPluginsKnowIt(doubt: PathDoubt): Doubt[] {
  if (
    doubt === "macro-may-write" ||
    doubt === "macro-operand" ||
    doubt === "variadic-choice" ||
    doubt === "exhaustive-switch" ||
    doubt === "failed-test" ||
    doubt === "unexpected-null"
  )
    return [];
  return [doubt === "may-not-return-cleanup" ? "may-not-return" : doubt];
}

function ignoresShortage(history: History | undefined): boolean {
  const past = since(history, 0);
  const examined = examinationsIn(past);
  return past.some(({ happening, time }) => happening.kind === "shortage" && !examined.has(time));
}

function readsData({ difference }: Condition): boolean {
  return leavesOf(difference).some(
    ({ origin, isPointer }) => origin.kind === "content" || (origin.kind === "opaque" && !isPointer),
  );
}

export function examine(plan: Plan, witness: Witness, knowledge: Knowledge): Examined {
  const { suspicion, history, failure, tally, inMacroOperand } = witness;
  const past = since(history, suspicion.cause?.time ?? 0).filter(
    ({ time }) => time <= (suspicion.happenedAt ?? Infinity),
  );
  const always = tally.faults === tally.site.visits;
  const correlated = always ? undefined : correlatedFork(plan, witness, past);
  const examinations = examinationsIn(past);
  const doubts = doubtsOf(plan, witness, past, examinations, knowledge);
  const support: Support = {
    always,
    isStraight: !past.some(
      ({ happening, time }) => happening.kind === "fork" && happening.block >= 0 && time !== suspicion.cause?.time,
    ),
    correlated: correlated !== undefined,
    crossesCall: witness.lastCallAt > (suspicion.cause?.time ?? Infinity),
    failure: failure?.cause,
    choosesInLoop: past.some(
      ({ happening }) => happening.kind === "fork" && happening.block >= 0 && plan.loopsOf(happening.block).length > 0,
    ),
    testsData: past.some(
      ({ happening }) => happening.kind === "fork" && happening.block >= 0 && happening.conditions.some(readsData),
    ),
    examinesCause: suspicion.cause !== undefined && examinations.has(suspicion.cause.time),
    ignoresShortage: failure?.cause === "memory" && ignoresShortage(history),
    trusts: ({ call, failure: cause }) => call !== undefined && isTrusted(plan, call, cause !== undefined, knowledge),
    distrusts: ({ call }) => call !== undefined && isKnownToFail(plan, call, knowledge),
    doubts: new Set([...doubts].flatMap(asPluginsKnowIt)),
    inMacroOperand,
  };
  return { witness, support, past, doubts, correlated, examinations };
}
