/** Decides how much effort a call deserves, and whether its arguments merit a summary of their own. */
import type { IrFunction } from "../../ir/ir.js";
import type { Argument, CallSite } from "../calls/site.js";
import { sizeOfFunction } from "../executor/plan.js";
import type { State } from "../executor/state.js";
import { isFresh, rootOf } from "../memory/objects.js";
import { referencesIn } from "../values/atoms.js";
import { isConstant, soleAtom } from "../values/term.js";
import type { KnownArgument, Summary } from "./summary.js";

/** Enough for a chain of small wrappers, which is what frees a field or ends the program. */
const CASUAL_FUEL = 3;
const LARGEST_SPECIALIZED = 200;

function isPrecious({ run, memory }: State, { value, expr }: Argument): boolean {
  if (run.observer && expr.type.kind === "pointer" && isConstant(value)) return true;
  return referencesIn(value).some((reference) => {
    const root = rootOf(reference);
    if (root.origin.kind === "argument") return reference.depth <= 1 && run.precious.includes(root.origin.index);
    return isFresh(reference) && !memory.object(reference).escaped;
  });
}

function knownArgument({ value }: Argument): KnownArgument | undefined {
  if (isConstant(value)) return { kind: "constant", value: value.constant };
  const origin = soleAtom(value)?.origin;
  return origin?.kind === "function" || origin?.kind === "global" || origin?.kind === "string" ? origin : undefined;
}

export function summaryFor(state: State, { args, call }: CallSite, fn: IrFunction): Summary | undefined {
  const { run } = state;
  const { environment, limits } = run;
  // A recursive call counts as unknown within the summary, which the outer calls then use.
  if ((fn === run.fn && !run.observer) || args.length < fn.parameters.length) return undefined;
  const precious = args.flatMap((argument, index) => (isPrecious(state, argument) ? [index] : []));
  const mayAcquire = call.result !== undefined && (call.result.type.kind !== "integer" || run.observer !== undefined);
  const fuel =
    precious.length > 0 || mayAcquire
      ? limits.fuel
      : Math.min(limits.fuel, run.observer ? CASUAL_FUEL + 2 : CASUAL_FUEL);
  const request = { fn, fuel, precious, contextLevels: limits.contextLevels, known: new Map<number, KnownArgument>() };
  const general = environment.summarize(request);
  if (!general) return undefined;

  const { steering, dispatching, isCoarse } = general.run;
  const wantsValues =
    isCoarse &&
    limits.contextLevels > 0 &&
    (precious.length > 0 || mayAcquire) &&
    sizeOfFunction(fn) <= LARGEST_SPECIALIZED;
  const known = new Map<number, KnownArgument>();
  args.forEach((argument, index) => {
    const value = knownArgument(argument);
    const isWanted =
      value?.kind === "constant"
        ? wantsValues && steering.has(index) && argument.expr.type.kind !== "pointer"
        : dispatching.has(index);
    if (value && isWanted) known.set(index, value);
    const origin = soleAtom(argument.value)?.origin;
    if (origin?.kind !== "argument") return;
    if (dispatching.has(index)) run.dispatching.add(origin.index);
    if (steering.has(index)) run.steering.add(origin.index);
    if (steering.has(index) && isCoarse) run.isCoarse = true;
  });
  if (known.size === 0) return general;
  return environment.summarize({ ...request, known, contextLevels: Math.max(0, limits.contextLevels - 1) }) ?? general;
}
