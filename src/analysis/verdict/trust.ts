/**
 * Whether the author takes a call's result on trust. Many functions return null only for arguments that their
 * callers never give, and no single path shows that. Two things do: the function has just asked about the same
 * arguments, as in `if (has(key)) use(get(key))`, or the rest of the file uses that callee's result untested too.
 */
import { describe } from "../../ir/describe.js";
import type { Call, Expr, IrFunction } from "../../ir/ir.js";
import type { Plan } from "../executor/plan.js";
import { calleeName, instructionsOf, withoutCasts } from "../flow/operands.js";
import { isTestCode } from "../test-code.js";

/** The functions of the judged one's file that call that name. */
export type FindCallers = (name: string) => readonly IrFunction[];

type Treatment = "tested" | "passed on" | "trusted";

/** How many other untested uses make a habit. Ignoring an outright failure takes more excusing. */
const HABIT = 1;
const HABIT_DESPITE_FAILURE = 4;

function callsIn({ blocks }: IrFunction): { call: Call; block: number }[] {
  return blocks.flatMap(({ instructions }, block) =>
    instructions.flatMap((call) => (call.kind === "call" ? [{ call, block }] : [])),
  );
}

function treatmentOf(fn: IrFunction, { result }: Call): Treatment {
  const { blocks } = fn;
  if (!result) return "trusted";
  const holders = new Set<string>();
  const isResult = (expr: Expr): boolean => {
    const inner = withoutCasts(expr);
    if (inner.kind === "compare") return isResult(inner.left) || isResult(inner.right);
    if (inner.kind !== "load") return false;
    return (inner.place.kind === "local" && inner.place.local === result) || holders.has(describe(inner.place));
  };
  for (const step of instructionsOf(fn)) {
    if (step.kind === "assign" && isResult(step.value)) holders.add(describe(step.place));
  }
  if (blocks.some(({ terminator }) => terminator.kind === "branch" && isResult(terminator.condition))) return "tested";
  const isReturned = blocks.some(({ terminator: end }) => end.kind === "return" && end.value && isResult(end.value));
  return isReturned ? "passed on" : "trusted";
}

export function isTested(fn: IrFunction, call: Call): boolean {
  return treatmentOf(fn, call) === "tested";
}

function isGuarded(plan: Plan, call: Call): boolean {
  const { fn } = plan;
  const calls = callsIn(fn);
  const own = calls.find((each) => each.call === call)?.block ?? 0;
  const given = call.args.map((argument) => describe(withoutCasts(argument)));
  return calls.some(({ call: other, block }) => {
    if (block === own || !plan.reaches(block, own) || other.args.length === 0) return false;
    const isAboutTheSame = other.args.every((argument, index) => describe(withoutCasts(argument)) === given[index]);
    const isLibrary = other.callee.kind === "function" && other.callee.attributes.standard;
    return isAboutTheSame && !isLibrary && isTested(fn, other);
  });
}

export function isTrusted(plan: Plan, call: Call, isFailure: boolean, findCallers: FindCallers): boolean {
  const { fn } = plan;
  if (isTested(fn, call)) return false;
  if (!isFailure && isGuarded(plan, call)) return true;
  const name = calleeName(call);
  if (name === undefined) return false;
  // A test or an example knows what it gives to the library that it calls.
  if (call.callee.kind === "function" && !call.callee.attributes.definedHere && isTestCode(fn)) return true;
  const counts: Record<Treatment, number> = { tested: 0, "passed on": 0, trusted: 0 };
  for (const caller of findCallers(name)) {
    for (const { call: other } of caller.name === fn.name ? [] : callsIn(caller)) {
      if (calleeName(other) === name) counts[treatmentOf(caller, other)]++;
    }
  }
  return counts.trusted >= (isFailure ? HABIT_DESPITE_FAILURE : HABIT) && counts.trusted > counts.tested;
}
