/**
 * Whether the author takes a call's result on trust. Many functions return null only for arguments that their
 * callers never give, and no single path shows that. Two things do: the function has just asked about the same
 * arguments, as in `if (has(key)) use(get(key))`, or the rest of the repository uses that callee's result untested too.
 */
import type { Treatment } from "../../c/usage/usage.js";
import { remember } from "../../common/collections.js";
import { isTestCode } from "../../common/test-code.js";
import type { Call, Expr, IrFunction } from "../../ir/ir.js";
import { heedingHabit, isKept, storyOfHabit, testingHabit, type Asker, type Habit } from "../contracts/habits.js";
import type { Knowledge } from "../contracts/knowledge.js";
import type { Plan } from "../executor/plan.js";
import { argumentsOf, identityOf, storageReadBy, storageWrittenBy } from "../flow/identity.js";
import { calleeName, callsIn, instructionsOf, localReadBy, withoutCasts } from "../flow/operands.js";
import { present, type Factor } from "../scoring/factors.js";
import type { Story } from "../values/story.js";
import type { Witness } from "./collector.js";

/** How many other untested uses make a habit. Fewer may be the same mistake made again. */
const HABIT = 3;
const TESTING_SHARE = 0.75;
const TRUSTING: readonly Factor[] = ["asked-first", "habitually-untested", "tested-library"];
const treatments = new WeakMap<Call, Treatment>();

function treatmentOf(fn: IrFunction, call: Call): Treatment {
  return remember(treatments, call, () => {
    const { result } = call;
    if (!result) return "untested";
    const holders = new Set<string>();
    const isResult = (expr: Expr): boolean => {
      const inner = withoutCasts(expr);
      if (inner.kind === "compare") return isResult(inner.left) || isResult(inner.right);
      if (inner.kind !== "load") return false;
      return localReadBy(inner) === result || (holders.size > 0 && holders.has(identityOf(fn, inner)));
    };
    for (const step of instructionsOf(fn)) {
      if (step.kind === "assign" && isResult(step.value)) holders.add(identityOf(fn, step.place));
    }
    const ends = fn.blocks.map(({ terminator }) => terminator);
    if (ends.some((end) => end.kind === "branch" && isResult(end.condition))) return "tested";
    return ends.some((end) => end.kind === "return" && end.value && isResult(end.value)) ? "passed on" : "untested";
  });
}

export function isTested(fn: IrFunction, call: Call): boolean {
  return treatmentOf(fn, call) === "tested";
}

/** The next call after one of `callee` fetches the error, as `dlerror()` or `parser_get_error(parser)` does, and is tested. */
export function asksForError(fn: IrFunction, callee: string | undefined): boolean {
  return callsIn(fn).some(({ call }, index, calls) => {
    const next = calls[index + 1]?.call;
    if (!next || calleeName(call) !== callee || !/error$/i.test(calleeName(next) ?? "")) return false;
    const given = argumentsOf(fn, call);
    return argumentsOf(fn, next).every((argument) => given.includes(argument)) && isTested(fn, next);
  });
}

function asksFirst(plan: Plan, call: Call): boolean {
  const { fn } = plan;
  const calls = callsIn(fn);
  const own = calls.find((each) => each.call === call)?.block ?? 0;
  const given = argumentsOf(fn, call);
  return calls.some(({ call: other, block }) => {
    if (block === own || !plan.reaches(block, own) || other.args.length === 0) return false;
    const isLibrary = other.callee.kind === "function" && other.callee.attributes.standard;
    return (
      !isLibrary && argumentsOf(fn, other).every((argument, index) => argument === given[index]) && isTested(fn, other)
    );
  });
}

/** As in `item = load(path, &error); if (error) return;`. */
function testsOutParameter(plan: Plan, call: Call): boolean {
  const { fn } = plan;
  const end = fn.blocks.find(({ instructions }) => instructions.includes(call))?.terminator;
  const written = call.args.flatMap((argument) => {
    const inner = withoutCasts(argument);
    return inner.kind === "address" ? (storageWrittenBy(fn, inner.place) ?? []) : [];
  });
  if (end?.kind !== "branch" || !storageReadBy(fn, end.condition).some((read) => written.includes(read))) return false;
  // An arm that only runs on into the other handles no failure.
  return ![end.whenTrue, end.whenFalse].some((arm) =>
    plan.successors(arm).some((next) => next === end.whenTrue || next === end.whenFalse),
  );
}

function isLiteral(argument: Expr): boolean {
  const inner = withoutCasts(argument);
  return inner.kind === "integer"
    ? argument.type.kind !== "pointer"
    : inner.kind === "address" && inner.place.kind === "string";
}

function isGivenParameters({ args }: Call): boolean {
  const variables = args.filter((argument) => !isLiteral(argument));
  return (
    variables.length > 0 && variables.every((argument) => localReadBy(withoutCasts(argument))?.role === "parameter")
  );
}

function sharesArgument(plan: Plan, call: Call): boolean {
  const { fn } = plan;
  const calls = callsIn(fn);
  const position = calls.findIndex((each) => each.call === call);
  const own = calls[position]?.block ?? 0;
  const given = argumentsOf(fn, call).filter((_, index) => !isLiteral(call.args[index]!));
  return calls.some(({ call: other, block }, index) => {
    const isBefore = block === own ? index < position : plan.graph.dominates(block, own);
    const isLibrary = other.callee.kind === "function" && other.callee.attributes.standard;
    return isBefore && !isLibrary && argumentsOf(fn, other).some((argument) => given.includes(argument));
  });
}

/** A file that takes the result on trust knows something that others do not, so its own habit comes first. */
function habitAt({ fn }: Plan, call: Call, knowledge: Knowledge): Habit {
  // A macro may only rename the callee, and habits go by what is written.
  const name = call.at.macro ?? calleeName(call);
  if (name === undefined) return { count: 0, total: 0, examples: [] };
  const countFor = (asker: Asker): Habit =>
    call.result ? testingHabit(knowledge, asker, name, "result") : heedingHabit(knowledge, asker, name);
  const own = countFor({ name: fn.name, unit: fn.unit, isLocal: true });
  return own.total - own.count >= Math.max(HABIT, own.count + 1) ? own : countFor(fn);
}

/** What the other callers do, where that speaks against this one. */
export function storyOfTesting(plan: Plan, call: Call, knowledge: Knowledge): Story | undefined {
  const habit = isTested(plan.fn, call) ? undefined : habitAt(plan, call, knowledge);
  return habit && isKept(habit, HABIT, TESTING_SHARE)
    ? storyOfHabit(habit, call.at, `calls of \`${call.at.macro ?? calleeName(call)}\``, "test the result")
    : undefined;
}

/** `isFailure` marks an outright failure, which no earlier question rules out. */
export function habitFactors(plan: Plan, call: Call, isFailure: boolean, knowledge: Knowledge): Factor[] {
  const { fn } = plan;
  const isUnderTest = call.callee.kind === "function" && !call.callee.attributes.definedHere && isTestCode(fn.at.file);
  if (isTested(fn, call)) return present({ "tested-library": isUnderTest });
  const habit = habitAt(plan, call, knowledge);
  const untested = habit.total - habit.count;
  const isMostlyUntested = untested > habit.count;
  return present({
    "asked-first": !isFailure && asksFirst(plan, call),
    "tested-otherwise": testsOutParameter(plan, call),
    "habitually-untested": isMostlyUntested && untested >= HABIT,
    "sometimes-untested": isMostlyUntested && untested < HABIT,
    "no-habit-of-testing": !isFailure && !isKept(habit, HABIT, TESTING_SHARE),
    "used-before": !isFailure && sharesArgument(plan, call),
    "derived-key": !isFailure && call.args.length > 0 && !isGivenParameters(call),
    "inner-function": !isFailure && fn.isStatic,
    "tested-library": isUnderTest,
  });
}

/** For a plugin's `trusts`, and for an out-parameter of a call whose result is dropped. */
export function isTrusted(plan: Plan, call: Call, isFailure: boolean, knowledge: Knowledge): boolean {
  return habitFactors(plan, call, isFailure, knowledge).some(
    (factor) => TRUSTING.includes(factor) || (!isFailure && factor === "sometimes-untested"),
  );
}

const [LEAST_ALLOCATIONS, MOST_TESTED_SHARE] = [8, 0.1];

/** How many other calls of the library's allocator go untested, where next to all do. */
export function storyOfNeverTesting(
  { fn }: Plan,
  { suspicion: { at, evidence, factors } }: Witness,
  knowledge: Knowledge,
): Story | undefined {
  if (!factors?.includes("untested-allocation") || evidence?.callee === undefined || evidence.call) return undefined;
  const names = [...new Set([evidence.callee, "malloc", "calloc"])];
  const habits = names.map((name) => testingHabit(knowledge, fn, name, "result"));
  const [tested, total] = [
    habits.reduce((sum, { count }) => sum + count, 0),
    habits.reduce((sum, habit) => sum + habit.total, 0),
  ];
  const isHabit = total >= LEAST_ALLOCATIONS && tested <= MOST_TESTED_SHARE * total;
  return isHabit
    ? storyOfHabit({ count: total - tested, total, examples: [] }, at, "allocations", "are not tested either")
    : undefined;
}

/** Whether the function itself, or the habit of other callers, says that the call's result needs a test. */
export function isKnownToFail(plan: Plan, call: Call, knowledge: Knowledge): boolean {
  return isTested(plan.fn, call) || storyOfTesting(plan, call, knowledge) !== undefined;
}
