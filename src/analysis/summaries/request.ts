/**
 * Decides how much effort a call deserves, since following every call would reach most of a large program from any
 * function. The judged function's own callees are summarized. Further down, a call is followed only if it is handed
 * something tracked, may produce the pointer that is wanted, is all that a wrapper does, or looks like a release or
 * the end of the program. Tracked arguments are first followed a short way only: a call that then seems to keep a
 * resource which would otherwise leak is looked at in depth, in a second exploration.
 */
import { sizeOf, type CType } from "../../c/types.js";
import type { IrFunction } from "../../ir/ir.js";
import { mayEndProgram } from "../calls/last-call.js";
import type { Effort } from "../executor/limits.js";
import { sizeOfFunction } from "../executor/plan.js";
import type { Argument, CallSite } from "../executor/sites.js";
import type { Run, State, Summary } from "../executor/state.js";
import type { Interest, KnownArgument } from "../executor/summary-request.js";
import { isTruthValue } from "../flow/identity.js";
import { FROM_WIRE_ORDER } from "../library/untrusted.js";
import { isHeld, rootOf } from "../memory/objects.js";
import { referencesIn } from "../values/atoms.js";
import { baseOf, isConstant, soleAtom, type Atom, type Term } from "../values/term.js";
import { fateOfArgument, HELPER_SIZE } from "./summary.js";

/** Enough for one callee of middling size, or a few wrappers round `free`. */
const CASUAL_DEPTH = 2;
const SHALLOW_DEPTH = 3;
const RESULT_DEPTH = 5;
const HEAVIEST_SPECIALIZED = 100;
/** A function this short is little more than its call, so a summary without that call would say nothing. */
const WRAPPER_SIZE = 5;

function hasInterest({ purpose: { interest } }: Run): boolean {
  return interest.result || interest.tracked.length > 0;
}

function isTracked({ run, memory }: State, base: Atom): boolean {
  const object = memory.object(base);
  if (object.escaped) return false;
  const { origin } = rootOf(base);
  if (origin.kind === "argument" && base.isInput)
    return base.depth <= 1 && run.purpose.interest.tracked.includes(origin.index);
  const producesAnything = run.tracks.losses || hasInterest(run);
  if (isHeld(object)) return producesAnything;
  const isOutParameter = base.origin.kind === "local" && base.origin.local.type.kind === "pointer";
  const isUnset = run.tracks.losses && object.cells.some((cell) => cell.contents.kind === "unset");
  return isUnset || (isOutParameter && producesAnything);
}

export function isTrackedArgument(state: State, { value }: Argument): boolean {
  const references = referencesIn(value);
  return references.length > 0 && [...state.memory.reachableFrom(references)].some((base) => isTracked(state, base));
}

function interestIn(state: State, { args, call: { result } }: CallSite): Interest {
  const { run } = state;
  const tracked = args.map((_, index) => index).filter((index) => isTrackedArgument(state, args[index]!));
  const mayOwn = result !== undefined && result.type.kind !== "integer" && result.type.kind !== "float";
  const isPassedOn = mayOwn && hasInterest(run) && run.plan.flowsOut(result);
  return { tracked, result: mayOwn && (run.tracks.losses || isPassedOn) };
}

function knownArgument({ value }: Argument): KnownArgument | undefined {
  if (isConstant(value)) return { kind: "constant", value: value.constant };
  const origin = soleAtom(value)?.origin;
  return origin?.kind === "function" || origin?.kind === "global" || origin?.kind === "string" ? origin : undefined;
}

/** It is given a condition, or a pointer that is or may be null; or it is a helper from this file whose answer is used. */
function mayCheck({ run, constraints }: State, { call, args }: CallSite): boolean {
  const isHelper = call.callee.kind === "function" && call.callee.attributes.definedHere === true;
  const isOfInput =
    call.result?.type.kind === "pointer" && args.some(({ value }) => soleAtom(value)?.origin.kind === "argument");
  if (isHelper && (call.result?.type.kind === "integer" || isOfInput)) return true;
  return args.slice(0, call.signature?.parameters?.length).some(({ expr, value }) => {
    if (expr.type.kind !== "pointer") return isTruthValue(run.fn, expr);
    return isConstant(value) ? value.source?.kind === "call" : constraints.bounds(value).minBy?.failure !== undefined;
  });
}

export function effortInSummary(state: State, site: CallSite): Effort | undefined {
  const { run } = state;
  const { callDepth } = run.limits;
  const { call, args } = site;
  const interest = interestIn(state, site);
  const mayRelease = !call.result && args.length <= 2 && args.some(({ value }) => isShallowInput(value));
  const isWrapper = run.plan.size <= WRAPPER_SIZE;
  const mayConvert = FROM_WIRE_ORDER.test(site.callee) || args.some(({ value }) => run.taint.ofValue(value));
  const isWanted =
    mayConvert ||
    interest.tracked.length > 0 ||
    interest.result ||
    mayRelease ||
    isWrapper ||
    mayEndProgram(state, site);
  if (!isWanted && !mayCheck(state, site)) return undefined;
  run.hitDepthLimit ||= callDepth === 0;
  return callDepth > 0 ? { interest, callDepth, largest: isWanted ? Infinity : HELPER_SIZE } : undefined;
}

export function effortInJudgement(state: State, site: CallSite): Effort | undefined {
  const { run } = state;
  const { callDepth } = run.limits;
  const { call } = site;
  const interest = interestIn(state, site);
  const isGivenTracked = interest.tracked.length > 0;
  if (run.deepCalls.has(call)) return { interest, callDepth };
  if (interest.result)
    return { interest, callDepth: Math.min(callDepth, isGivenTracked ? SHALLOW_DEPTH + 1 : RESULT_DEPTH) };
  const isGivenInput = site.args.some(({ value }) => run.taint.ofValueOrPointee(value));
  if (isGivenTracked || isGivenInput) return { interest, callDepth: Math.min(callDepth, SHALLOW_DEPTH) };
  const isMessage = call.signature?.variadic === true && !call.result;
  return isMessage && !mayEndProgram(state, site) && !mayCheck(state, site)
    ? undefined
    : { interest, callDepth: Math.min(callDepth, CASUAL_DEPTH) };
}

/** Of a struct, or of the struct or wide integer that is pointed to. */
function tellingSize(type: CType): number | undefined {
  if (type.kind === "record") return sizeOf(type);
  const target = type.kind === "pointer" ? type.target : undefined;
  return target?.kind === "record" || (target?.kind === "integer" && target.size > 1) ? sizeOf(target) : undefined;
}

/** A definition read under other macros, as for another platform, may give its types other sizes. */
function fitsParameters({ parameters }: IrFunction, args: readonly Argument[]): boolean {
  return parameters.every(({ type }, index) => {
    const given = args[index]?.expr.type;
    if (!given) return false;
    const size = tellingSize(type);
    const ownSize = tellingSize(given);
    return size === undefined || ownSize === undefined || size === ownSize;
  });
}

/** The summary relies on a hook's initial value, and this function has installed another. */
function hasReplacedHook({ run }: State, summary: Summary): boolean {
  return !run.tracks.inputs && [...summary.run.hooks].some((hook) => run.writtenGlobals.has(hook));
}

function isShallowInput(value: Term): boolean {
  const base = baseOf(value);
  return base !== undefined && base.isInput && base.depth <= 1 && rootOf(base).origin.kind === "argument";
}

export function summaryFor(
  state: State,
  site: CallSite,
  fn: IrFunction,
  { interest, callDepth, largest = Infinity }: Effort,
): Summary | undefined {
  const { run } = state;
  const { environment, limits } = run;
  const { args } = site;
  // A recursive call counts as unknown within the summary, which the outer calls then use.
  if ((fn === run.fn && run.tracks.inputs) || sizeOfFunction(fn) > largest || !fitsParameters(fn, args))
    return undefined;
  const isAtStake = interest.tracked.length > 0 || interest.result;
  const request = {
    fn,
    callDepth,
    interest,
    contextLevels: limits.contextLevels,
    known: new Map<number, KnownArgument>(),
  };
  const general = environment.summarize(request);
  if (general && hasReplacedHook(state, general)) return undefined;
  if (!general || general.run.plan.weight > HEAVIEST_SPECIALIZED) return general;

  const { testedParameters, calledParameters, isCoarse } = general.run;

  const known = new Map<number, KnownArgument>();
  args.forEach((argument, index) => {
    const value = knownArgument(argument);
    const isNumber = value?.kind === "constant" && argument.expr.type.kind !== "pointer";
    const wouldTell = isNumber && isCoarse && isAtStake && testedParameters.has(index);
    run.couldSpecialize ||= wouldTell;
    if (value && (isNumber ? wouldTell && limits.contextLevels > 0 : calledParameters.has(index)))
      known.set(index, value);
    const origin = soleAtom(argument.value)?.origin;
    if (origin?.kind !== "argument") return;
    if (calledParameters.has(index)) run.calledParameters.add(origin.index);
    if (testedParameters.has(index)) run.testedParameters.add(origin.index);
    if (testedParameters.has(index) && isCoarse) run.isCoarse = true;
  });
  if (known.size === 0) return general;
  const special = environment.summarize({ ...request, known, contextLevels: Math.max(0, limits.contextLevels - 1) });
  return special && !hasReplacedHook(state, special) ? special : general;
}

/** Whether the callee, followed in depth, has an outcome in which it might not keep the resource. */
export function mayLetGoInDepth(
  { environment, limits }: Run,
  { args }: CallSite,
  fn: IrFunction,
  { interest }: Effort,
  shallow: Summary | undefined,
  resource: Atom,
): boolean {
  const { callDepth, contextLevels } = limits;
  const deep = environment.summarize({ fn, callDepth, interest, contextLevels, known: new Map() });
  if (!deep || deep === shallow) return false;
  const index = args.findIndex(({ value }) => baseOf(value) === resource);
  if (index < 0 || deep.run.calledParameters.size > 0) return true;
  return deep.cases.some((from) => !fateOfArgument(from, index).escaped);
}
