/** The factors that the engine adds to those of a check: for the path, for the evidence, and for the function. */

import type { IrFunction } from "../../ir/ir.js";
import type { Knowledge } from "../contracts/knowledge.js";
import { since, type PathDoubt } from "../executor/history.js";
import type { Plan } from "../executor/plan.js";
import { present, type Factor } from "../scoring/factors.js";
import { baseOf, equal, isConstant, leavesOf, plus, type Atom, type Term } from "../values/term.js";
import { sharesObject } from "./correlation.js";
import { asksForError, habitFactors, storyOfNeverTesting, storyOfTesting } from "./habits.js";
import { isRefetched } from "./refetch.js";
import { isOnEveryPath, type Examined } from "./support.js";

/** These doubt which path is taken, which does not matter when every path has the fault. */
const ABOUT_THE_CHOICE: ReadonlySet<PathDoubt> = new Set([
  "contradiction",
  "unknown-name",
  "widened",
  "empty-loop",
  "fruitless-search",
  "unmatched-switch",
  "exhaustive-switch",
  "merged",
  "variadic-choice",
]);

export function functionFactors(fn: IrFunction): Factor[] {
  return present({ "forced-configuration": fn.isForced, "rejected-configuration": fn.lacksArm });
}

/** The callee that is the cause has succeeded, yet the tests of its result still allow the value of its failure. */
function guessesOutcome({ witness: { suspicion, constraints }, past, examinations }: Examined): boolean {
  return past.some(({ happening, time }) => {
    if (happening.kind !== "choice" || time !== suspicion.cause?.time || examinations.get(time) !== "guessed")
      return false;
    const { result, rivals = [] } = happening.ambiguity ?? {};
    return (
      result &&
      rivals.some((rival) => constraints.decide({ operator: "==", difference: plus(result, -rival) }) !== false)
    );
  });
}

/** Unknown code could have turned this path away if it was given the bad value, or what the path has branched on. */
function handingFactors({ witness: { suspicion, constraints }, past, support }: Examined): Factor[] {
  const { about, requires = [], cause } = suspicion;
  const atoms = new Set<Atom>(
    [...(about ? [about] : []), ...requires.map(({ difference }) => difference)].flatMap((term) => leavesOf(term)),
  );
  const matters = (value: Term): boolean =>
    isConstant(value)
      ? !support.always || value.source?.time === cause?.time
      : leavesOf(value).some((atom) => atoms.has(atom));
  const factors: Factor[] = [];
  for (const { happening, time } of past) {
    if (happening.kind === "fork" && (!support.always || time === cause?.time))
      for (const { difference } of happening.conditions) for (const atom of leavesOf(difference)) atoms.add(atom);
    if (happening.kind !== "handed" || !matters(happening.value)) continue;
    const isSettled =
      happening.isCondition && (constraints.valueOf(happening.value) !== undefined || requires.length > 0);
    factors.push(isSettled ? "unknown-check" : "macro-may-leave");
  }
  return factors;
}

/**
 * In `CHECK(p != NULL); if (!p) log(); *p`, the unknown `CHECK` may be an assertion, which makes the later test
 * needless.
 */
function wasAsserted({ witness: { suspicion, constraints, history }, past }: Examined): boolean {
  const { cause } = suspicion;
  if (cause?.kind !== "test") return false;
  const test = past.find(({ happening, time }) => happening.kind === "fork" && time === cause.time)?.happening;
  if (test?.kind !== "fork") return false;
  const subjects = test.conditions.flatMap(({ difference }) => leavesOf(difference));
  return since(history, 0).some(
    ({ happening }) =>
      happening.kind === "handed" &&
      happening.isCondition &&
      leavesOf(happening.value).some((atom) => subjects.includes(atom)) &&
      constraints.valueOf(happening.value) === 0n,
  );
}

/** `if (k == A) ... else if (k == B) ...` with no `else` is a `switch` without `default`. */
function fallsOutOfChain(plan: Plan, past: Examined["past"]): boolean {
  const misses = past.flatMap(({ happening }) => {
    const [condition] = happening.kind === "fork" && happening.block >= 0 ? happening.conditions : [];
    const isMiss = condition?.operator === "!=" && !baseOf(condition.difference)?.isPointer;
    return happening.kind === "fork" && isMiss
      ? [{ ...happening, tested: plus(condition.difference, -condition.difference.constant) }]
      : [];
  });
  return misses.some((miss, index) => {
    const before = misses[index - 1];
    return before?.target === miss.block && equal(before.tested, miss.tested) && plan.isJoin(miss.target);
  });
}

function pathFactors(plan: Plan, examined: Examined): Factor[] {
  const { witness, support, past, doubts } = examined;
  const { evidence, mendedBy, isMeantToHappen } = witness.suspicion;
  const isCertain = isMeantToHappen === true || isOnEveryPath(witness);
  const correlated = isMeantToHappen ? undefined : examined.correlated;
  return [
    ...[...doubts].flatMap((doubt) =>
      doubt === "unfounded-null" || (isCertain && ABOUT_THE_CHOICE.has(doubt)) ? [] : [doubt],
    ),
    ...handingFactors(examined),
    ...present({
      "unknown-check": wasAsserted(examined),
      conditional: !support.always,
      correlated,
      "implied-safe":
        mendedBy !== "handing on" &&
        !isCertain &&
        (correlated || [...doubts].some((doubt) => ABOUT_THE_CHOICE.has(doubt) || doubt === "ignored-outcome")),
      "same-object": correlated && witness.suspicion.cause?.kind !== "test" && sharesObject(plan, witness, correlated),
      "after-shortage": support.failure === "memory" && evidence?.failure !== "memory",
      // What it assumed stays assumed, so it counts from before the cause too.
      "unexpected-null": since(witness.history, 0).some(
        ({ happening }) => happening.kind === "doubt" && happening.doubt === "unexpected-null",
      ),
      "unmatched-switch": !isCertain && fallsOutOfChain(plan, past),
      "guessed-outcome": guessesOutcome(examined),
      "macro-operand": support.inMacroOperand,
      refetched: mendedBy !== "handing on" && isRefetched(plan, witness),
    }),
  ];
}

function evidenceFactors(plan: Plan, { witness, support, past }: Examined, knowledge: Knowledge): Factor[] {
  const { evidence } = witness.suspicion;
  if (!evidence) return [];
  const { kind, discount, chosen, failure, guard, call, isExact } = evidence;
  // Whatever the callee does, a function that tests the result itself expects that value.
  const isOwnTest = (happening: Examined["past"][number]["happening"]): boolean =>
    happening.kind === "examined" && happening.call === evidence.time && !happening.isGuess && happening.showsIntent;
  if (call && witness.suspicion.mendedBy === "assigning" && past.some(({ happening }) => isOwnTest(happening)))
    return present({ "distant-test": !support.isStraight && !support.always });
  // So do other callers that have the habit of testing it.
  if (kind === "assumed" && call && witness.suspicion.mendedBy === "assigning" && storyOfTesting(plan, call, knowledge))
    return ["callee-outcome", "null-by-habit", ...habitFactors(plan, call, false, knowledge)];
  if (kind === "assumed") return [discount ?? "no-evidence"];
  // Zeroed memory is there to be filled in, often by writes that the executor cannot match with the read.
  if (kind === "filled") return [support.isStraight && !chosen ? "zero-filled" : "zero-filled-earlier"];
  return [
    ...present({
      "inexact-callee": kind === "call" && !isExact && !chosen && !failure,
      "callee-outcome": chosen && !failure,
      "deep-outcome": chosen && !failure && evidence.isHandedOn,
      "null-guard": chosen && guard === "null",
      "state-guard": chosen && guard === "state",
      "tested-otherwise": failure && asksForError(plan.fn, evidence.callee),
    }),
    ...(call && (chosen || failure) ? habitFactors(plan, call, failure !== undefined, knowledge) : []),
  ];
}

export function factorsOf(plan: Plan, examined: Examined, knowledge: Knowledge): Factor[] {
  const { factors = [], factorsGiven, cause } = examined.witness.suspicion;
  return [
    ...new Set([
      ...factors,
      ...(factorsGiven?.(examined.support) ?? []),
      ...evidenceFactors(plan, examined, knowledge),
      ...(cause?.discount && cause !== examined.witness.suspicion.evidence ? [cause.discount] : []),
      ...pathFactors(plan, examined),
      ...functionFactors(plan.fn),
      ...present({ "never-tested": storyOfNeverTesting(plan, examined.witness, knowledge) }),
    ]),
  ];
}
