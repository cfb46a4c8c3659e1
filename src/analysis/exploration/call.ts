import type { FunctionAttributes } from "../../c/types.js";
import { extended } from "../../common/collections.js";
import { describe } from "../../ir/describe.js";
import type { Call, IrFunction } from "../../ir/ir.js";
import { checkAnnotated } from "../calls/annotations.js";
import { callBuiltIn } from "../calls/built-ins.js";
import { passVariadics } from "../calls/format-arguments.js";
import { mayEndProgram } from "../calls/last-call.js";
import { callModel } from "../calls/model-call.js";
import { echoedCondition, noteOtherReadings } from "../calls/possible-macro.js";
import { evaluateArgument, setResult, siteOf } from "../calls/site.js";
import { checkSinks, passTaint } from "../calls/taint-flow.js";
import { callUnknown, handOver, handOverBy } from "../calls/unknown-call.js";
import { endingOf } from "../contracts/ending.js";
import { handlingAtCall, type Handling } from "../contracts/escape.js";
import { productOf } from "../contracts/products.js";
import { constantAssertionFails } from "../executor/assertions.js";
import { evaluate } from "../executor/expressions.js";
import { initialTarget } from "../executor/globals.js";
import type { Effort } from "../executor/limits.js";
import type { CallSite } from "../executor/sites.js";
import { isUnset, type State } from "../executor/state.js";
import { access } from "../executor/uses.js";
import { withoutCasts } from "../flow/operands.js";
import type { LibraryModel } from "../library/model.js";
import { isHeld, rootOf } from "../memory/objects.js";
import { applySummary } from "../summaries/apply.js";
import { isTrackedArgument, mayLetGoInDepth, summaryFor } from "../summaries/request.js";
import { referencesIn } from "../values/atoms.js";
import { soleAtom, type Atom } from "../values/term.js";
import { textOf } from "../values/text.js";

/** The ways in which a program leaves on purpose, as opposed to aborting. */
const ORDERLY_ENDS = new Set([
  "exit",
  "_exit",
  "_Exit",
  "quick_exit",
  "pthread_exit",
  "thrd_exit",
  "longjmp",
  "_longjmp",
  "siglongjmp",
]);

interface Target {
  readonly name: string;
  /** Where the name is looked up from. */
  readonly unit: string;
  readonly attributes: FunctionAttributes;
}

function targetOf(state: State, { callee, at }: Call): Target | undefined {
  const { run } = state;
  if (callee.kind === "function") return { name: callee.name, unit: run.fn.unit, attributes: callee.attributes };
  const pointer = evaluate(state, callee, true);
  const atom = soleAtom(pointer);
  const hooked = atom && initialTarget(run, atom);
  const origin = soleAtom(hooked ?? pointer)?.origin;
  if (origin?.kind === "function") return { name: origin.name, unit: origin.unit, attributes: { standard: true } };
  access(state, {
    at,
    text: textOf(withoutCasts(callee)),
    pointer,
    address: pointer,
    size: undefined,
    write: false,
  });
  const root = atom && rootOf(atom).origin;
  if (root?.kind === "argument") run.calledParameters.add(root.index);
  return undefined;
}

/** Tells a library's function from another of the same name, where the arguments show it. */
function suits({ parameters = [] }: LibraryModel, { args }: Call): boolean {
  return parameters.every(({ access: use }, index) => {
    const kind = args[index]?.type.kind;
    return !use || kind === "pointer" || kind === "unknown" || args[index]?.kind === "integer";
  });
}

/** A project's own function of the same name wins over a library's, unless a shipped header declares it. */
function resolve(
  { run }: State,
  call: Call,
  { name, attributes }: Target,
): { model?: LibraryModel | undefined; mayHaveBody?: boolean } {
  const known = run.environment.findModel(name);
  if (known?.isOverride) return { model: known.model };
  const model = known && suits(known.model, call) ? known.model : undefined;
  if (model && !attributes.definedHere && (attributes.standard || !call.signature)) return { model };
  const isShipped = attributes.standard && !attributes.definedHere && call.callee.kind === "function";
  return { model, mayHaveBody: !isShipped && !name.startsWith("__builtin_") };
}

function requireNonNull(state: State, site: CallSite, { nonnull }: FunctionAttributes): void {
  site.args.forEach((argument, index) => {
    if (argument.expr.type.kind !== "pointer" || !(nonnull === "all" || nonnull?.includes(index))) return;
    const { value } = argument;
    access(
      state,
      extended(siteOf(site, argument), {
        pointer: argument.pointer,
        address: value,
        size: undefined,
        write: false,
      }),
    );
  });
}

/** `malloc` only promises fresh memory, which an arena gives too. Where there is a body, that says whose it is. */
function familyAllocatedBy(
  { run }: State,
  { malloc }: FunctionAttributes,
  target: Target | undefined,
): string | undefined {
  if (!malloc) return undefined;
  const body = target && run.environment.findFunction(target.name, target.unit);
  return body ? productOf(run.environment, body, "result")?.family : "allocated";
}

/** What GCC's attributes promise of a function that is not followed. */
function modelFrom(
  { returnsNonnull }: FunctionAttributes,
  family: string | undefined,
  { args }: CallSite,
): LibraryModel | undefined {
  if (family === undefined && !returnsNonnull) return undefined;
  const parameters = args.map(() => ({ escapes: true }));
  return { parameters, result: family === undefined ? { kind: "borrowed" } : { kind: "resource", family } };
}

function heldThrough({ memory }: State, { args }: CallSite): Atom[] {
  const reached = memory.reachableFrom(args.reduce<Atom[]>((found, { value }) => referencesIn(value, found), []));
  return [...reached].filter((base) => isHeld(memory.object(base)));
}

function whyUnknown(
  target: Target | undefined,
  mayBeMacro: boolean,
  effort: Effort | undefined,
  body: IrFunction | undefined,
): string {
  if (!target) return "it is called through a pointer whose target is not known";
  if (mayBeMacro) return "it has no declaration, and may be a macro";
  if (body) return "it is too large or too deep for more than a coarse contract, or was read with other types";
  return effort ? "no single body or model was found" : "it was not looked for, since nothing depends on it";
}

function noteVariadic({ run, registers }: State, { result }: Call): void {
  const value = result && registers.get(result);
  const atom = value && !isUnset(value) ? soleAtom(value) : undefined;
  if (atom) run.variadics.add(atom);
}

export function executeCall(state: State, call: Call): State[] {
  const { run } = state;
  const target = targetOf(state, call);
  const endsHere = target && (target.attributes.noreturn ?? run.environment.findModel(target.name)?.model.noreturn);
  if (endsHere && ORDERLY_ENDS.has(target.name) && !state.failure) run.mayExit = true;
  if (endsHere && state.failure?.cause === "memory") run.diesOnShortage = true;
  if (target?.attributes.noreturn && !run.purpose.listensTo("onAccess")) return [];
  const { model, mayHaveBody } = target ? resolve(state, call, target) : {};
  const mayBeMacro =
    call.macroOperands !== undefined && !model && !(target && run.environment.findFunction(target.name, target.unit));
  run.inMacroOperand = mayBeMacro;
  const args = call.args.map((expr, index) => {
    const parameter = model?.parameters?.[index];
    // A number where `scanf` needs its address is `format-string`'s to report, whether or not it has a value.
    const isMisplaced = model?.format?.style === "scanf" && !parameter && expr.type.kind !== "pointer";
    if (isMisplaced) return evaluateArgument(state, { kind: "unknown", type: expr.type, at: expr.at }, false);
    return evaluateArgument(state, expr, parameter?.access !== undefined || parameter?.releases !== undefined);
  });
  run.inMacroOperand = false;
  if (!state.alive) return [];
  const written = call.callee.kind === "function" ? call.callee.name : describe(withoutCasts(call.callee));
  const site: CallSite = { call, at: call.at, args, callee: written };
  run.purpose.beforeCall(state, site, target?.name);
  const builtIn = target && callBuiltIn(state, site, target.name);
  if (builtIn) return builtIn;
  if (mayHaveBody) run.isLeaf = false;
  const effort = mayHaveBody ? run.purpose.effortFor(state, site) : undefined;
  const body =
    target && mayHaveBody && (effort ?? model) ? run.environment.findFunction(target.name, target.unit) : undefined;
  const attributes = body ? extended(body.attributes, target?.attributes ?? {}) : (target?.attributes ?? {});
  if (model?.intrinsic === "assert-failure") constantAssertionFails(state, call);
  checkSinks(state, site, body ? undefined : model);
  if (model && !body) {
    const outcomes = attributes.noreturn ? [] : callModel(state, site, model);
    for (const outcome of outcomes) {
      passTaint(outcome, site, model, true);
      run.purpose.afterCall(outcome, site);
    }
    return outcomes;
  }

  requireNonNull(state, site, attributes);
  if (attributes.annotations) checkAnnotated(state, site, attributes.annotations);
  const named = body?.parameters.length ?? call.signature?.parameters?.length ?? args.length;
  const described = passVariadics(state, site, attributes.format, named, false);
  if (attributes.noreturn || !state.alive) return [];
  const held = run.tracks.losses && body ? heldThrough(state, site) : [];
  const summary = body && effort && summaryFor(state, site, body, effort);
  const promised = summary ? undefined : modelFrom(attributes, familyAllocatedBy(state, attributes, target), site);
  // Only what is tracked is worth reading a callee for.
  const mayBeRead = body !== undefined || call.callee.kind !== "function";
  if (!target) run.isLeaf = false;
  const handlingAt = (index: number): Handling | undefined =>
    mayBeRead && isTrackedArgument(state, args[index]!)
      ? handlingAtCall(run.environment, run.fn, call, index)
      : undefined;
  for (let index = named; summary && index < described; index++)
    if (!handOverBy(state, site, args[index]!, handlingAt(index))) handOver(state, site, args[index]!, undefined);
  const echoed = summary || promised ? undefined : echoedCondition(state, site, mayBeMacro);
  if (echoed && args.length === 1 && mayBeMacro) {
    setResult(state, site, echoed);
    return [state];
  }
  if (!summary) noteOtherReadings(state, site, mayBeMacro);
  if (!summary && run.tracks.evidence) run.unknownCallees.set(written, whyUnknown(target, mayBeMacro, effort, body));
  const outcomes = summary
    ? applySummary(state, site, summary)
    : promised
      ? callModel(state, site, promised)
      : callUnknown(state, site, attributes.pure === true, described, {
          handlingAt,
          ending: body && mayEndProgram(state, site) ? endingOf(run.environment, body) : "perhaps",
        });
  if (echoed) setResult(state, site, echoed);
  for (const outcome of outcomes) {
    passTaint(outcome, site, undefined, summary !== undefined);
    run.purpose.afterCall(outcome, site);
  }
  const isQuiet = summary
    ? summary.run.isLeaf && summary.cases.every(({ memory }) => memory.objects.size === 0)
    : attributes.pure;
  if (target?.name === "__builtin_va_arg") noteVariadic(state, call);
  if (!isQuiet) for (const outcome of outcomes) outcome.lastCallAt = run.time;
  for (const resource of held) {
    if (!body || !effort || !outcomes.some(({ memory }) => memory.object(resource).escaped)) continue;
    const mayLetGo = (): boolean => mayLetGoInDepth(run, site, body, effort, summary, resource);
    run.shallowEscapes.set(resource, [...(run.shallowEscapes.get(resource) ?? []), { call, mayLetGo }]);
  }
  return outcomes;
}
