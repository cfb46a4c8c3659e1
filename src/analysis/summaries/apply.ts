/**
 * Applies a summary at a call. The cases that the arguments allow are grouped by the class of their result, and
 * each group, merged, becomes one path: a caller can only tell outcomes apart by testing the result, so whatever
 * else differs within a class is left uncertain rather than guessed. Needs are checked only if all cases share them.
 */
import { groupBy } from "../../common/collections.js";
import { doubtReturn } from "../calls/last-call.js";
import { answer, questionOfCall } from "../calls/pure-call.js";
import { setResult, useArgument } from "../calls/site.js";
import { handlingAtCall, mayTakeOver } from "../contracts/escape.js";
import { isAggregate } from "../executor/expressions.js";
import { commonNeeds } from "../executor/join.js";
import type { Argument, CallSite } from "../executor/sites.js";
import type { State, Summary } from "../executor/state.js";
import { isInvalid } from "../executor/uses.js";
import { isHeld } from "../memory/objects.js";
import { ADDRESS } from "../values/atoms.js";
import { tell } from "../values/story.js";
import { baseOf, isConstant, soleAtom, termOf, withSource, type Atom, type Term } from "../values/term.js";
import { Application, assumeCase } from "./application.js";
import { InputImporter } from "./importer.js";
import { checkNeed, checkPreconditions } from "./needs.js";
import { tellingCode } from "./result-codes.js";
import { fateOfArgument, resultClassOf } from "./summary.js";

/** In instructions. */
const LONGEST_WRAPPER = 24;

/** The objects whose fate in this outcome is only a guess, because another outcome treats them otherwise. */
function inDoubt(own: Application, all: readonly Application[]): Atom[] {
  const returned = own.result && baseOf(own.result);
  const doubtful = new Set<Atom>();
  for (const other of all) {
    if (other === own) continue;
    for (const atom of other.affected) if (!own.affected.has(atom) && atom !== returned) doubtful.add(atom);
    for (const atom of own.released)
      if (!other.released.has(atom) && !isInvalid(other.state, termOf(atom))) doubtful.add(atom);
    // An outcome may also take a resource over by way of the object that holds it.
    other.state.memory.objects.forEach((object, atom) => {
      if (object.acquired && !isHeld(object) && isHeld(own.state.memory.object(atom)) && atom !== returned)
        doubtful.add(atom);
    });
    const theirs = other.result && !isConstant(other.result) && baseOf(other.result);
    const isBorrowed =
      theirs &&
      !own.released.has(theirs) &&
      !isHeld(other.state.memory.object(theirs)) &&
      !isInvalid(other.state, termOf(theirs));
    if (returned?.origin.kind === "resource" && returned.isPointer && isBorrowed) doubtful.add(returned);
  }
  return [...doubtful];
}

/** Merging makes cases differ over an argument that the callee's coarse contract shows it never to write or take over. */
function isOnlyRead({ run, memory }: State, { call, args }: CallSite, atom: Atom): boolean {
  const indexes = args.flatMap(({ value }, index) => (baseOf(value) === atom ? [index] : []));
  return (
    run.tracks.losses &&
    memory.object(atom).acquired !== undefined &&
    indexes.length > 0 &&
    indexes.every((index) => {
      const handling = handlingAtCall(run.environment, run.fn, call, index);
      return !handling.writes && !mayTakeOver(handling, call);
    })
  );
}

/** A getter that gives its argument in one outcome and a part of it in another is not known to give either. */
function resultAmong(
  { result, state }: Application,
  all: readonly Application[],
  { args }: CallSite,
): Term | undefined {
  const base = result && baseOf(result);
  if (!base?.isPointer || !args.some(({ value }) => baseOf(value) === base)) return result;
  const givesOther = all.some((other) => {
    const theirs = other.result && baseOf(other.result);
    return theirs && theirs !== base && theirs.origin.kind !== "resource";
  });
  return givesOther ? state.run.atoms.standIn([base], ADDRESS) : result;
}

/** A scalar with no value yet, which only some of the callee's outcomes may give one. */
function isOutParameter({ run, memory }: State, { value }: Argument): boolean {
  const base = run.tracks.losses ? soleAtom(value) : undefined;
  if (base?.origin.kind !== "local" || isAggregate(base.origin.local.type)) return false;
  return memory.object(base).cells.at(-1)?.contents.kind === "unset";
}

/** What any one of the cases does with an argument, beyond using it, the caller must expect of the call. */
function handOverShared(state: State, site: CallSite, cases: readonly State[]): void {
  site.args.forEach((argument, index) => {
    if (argument.expr.type.kind !== "pointer") return;
    const fates = cases.map((from) => fateOfArgument(from, index));
    if (fates.some(({ escaped, lent }) => escaped || lent)) useArgument(state, site, argument, "passed");
    // A table of addresses that is copied unless it is empty is copied.
    const base = baseOf(argument.value);
    const isTable = base?.origin.kind === "local" && base.origin.local.type.kind === "array";
    if (isTable && fates.some(({ contentsEscaped }) => contentsEscaped)) state.memory.escapeContents(base);
  });
}

function noteReliance(state: State, { args }: CallSite, summary: Summary, feasible: readonly State[]): void {
  for (const { value } of feasible.length < summary.cases.length ? args : [])
    if (value.source?.call && state.constraints.valueOf(value) === 0n)
      state.record({ kind: "relies", call: value.source.time });
}

/** The case is for a null argument, of which the caller has no sign. */
function isDefensive({ constraints }: State, { args }: CallSite, from: State): boolean {
  return args.some(({ value, expr }, index) => {
    const parameter = expr.type.kind === "pointer" ? from.run.atoms.findArgument(index) : undefined;
    if (!parameter || from.constraints.on(parameter)?.max !== 0n) return false;
    const { max, minBy } = constraints.bounds(value);
    return max > 0n && !minBy?.failure;
  });
}

/** The case leaves, in the caller's memory, a pointer to something that it made and released. Merging would hide that. */
function leavesDangling({ memory }: State): boolean {
  return [...memory.objects].some(([base, { released }]) => released && base.origin.kind === "resource");
}

/** Whoever sends a value picks the case that it leads to, so each case's own uses of that value must be safe too. */
function checkTaintedCases(
  state: State,
  inputs: InputImporter,
  { run: callee }: Summary,
  feasible: readonly State[],
  common: State["needs"],
): void {
  const { taint } = state.run;
  const isSent = (value: Term | undefined): boolean =>
    value !== undefined && taint.ofValue(inputs.term(value)) !== undefined;
  if (!inputs.site.args.some(({ value }) => taint.ofValue(value))) return;
  for (const from of feasible) {
    for (const [key, need] of from.needs) {
      const values =
        need.kind === "access"
          ? [need.address, need.size]
          : need.kind === "divisor" || need.kind === "sink"
            ? [need.value]
            : [];
      if (common.has(key) || !values.some(isSent)) continue;
      const steered = state.fork();
      if (assumeCase(steered.constraints, inputs, from)) checkNeed(steered, inputs, callee, need, true);
    }
  }
}

export function applySummary(state: State, site: CallSite, summary: Summary): State[] {
  const { run } = state;
  const question = summary.isPure ? questionOfCall(state, site) : undefined;
  if (!summary.run.isRepeatable) run.isRepeatable = false;
  const inputs = new InputImporter(state.fork(), site, question ?? `${run.time}`);
  checkPreconditions(state, inputs, summary);
  for (const hook of summary.run.hooks) run.hooks.add(hook);
  const { result: kept } = site.call;
  if (summary.run.diesOnShortage && kept && run.plan.size <= LONGEST_WRAPPER && run.plan.flowsOut(kept))
    run.diesOnShortage = true;
  if (summary.run.mayExit && !state.failure) run.mayExit = true;
  if (summary.run.mayExit) doubtReturn(state, site, "may-not-return");
  const feasible = summary.cases.filter((from) => assumeCase(state.constraints.copy(), inputs, from));
  if (feasible.length === 0) return [];
  const common = feasible.map((from) => from.needs).reduce(commonNeeds);
  if (run.tracks.evidence) checkTaintedCases(state, inputs, summary, feasible, common);
  for (const [key, need] of common) {
    const isGuarded = summary.cases.some(({ needs }) => !needs.has(key));
    if (state.alive) checkNeed(state, inputs, summary.run, need, isGuarded);
  }
  // The callee takes an address that comes as a number for a number, and does not say where it puts it.
  for (const { expr, value } of site.args)
    if (expr.type.kind === "integer" && baseOf(value)?.isPointer && !summary.isPure) state.memory.escape(value);
  if (run.tracks.losses) handOverShared(state, site, feasible);
  if (run.tracks.evidence) noteReliance(state, site, summary, feasible);
  if (!state.alive) return [];

  const groups =
    site.call.result || site.args.some((argument) => isOutParameter(state, argument))
      ? [
          ...groupBy(
            feasible,
            (from) =>
              `${resultClassOf(from)} ${leavesDangling(from)} ${tellingCode(run.fn, site.call, from, feasible)}`,
          ).values(),
        ]
      : [feasible];
  // An outcome that follows from another call's outcome is no more certain than that one.
  const isGuided = site.args.some(({ value }) => value.source?.chosen);
  const defensive = groups.filter(
    (group) => run.tracks.evidence && group.every((from) => isDefensive(state, site, from)),
  );
  const doubted = new Set(groups.length > 1 ? defensive.map((group) => summary.merge(group)) : []);
  const applications = groups
    .map(
      (group, index) =>
        new Application(
          index === groups.length - 1 ? state : state.fork(),
          inputs,
          summary.merge(group),
          groups.length > 1 || isGuided,
        ),
    )
    .filter((application) => {
      const isOpen = groups.length === 1 || question === undefined;
      return (isOpen || answer(application.state, question, resultClassOf(application.from))) && application.run();
    });
  const rivals = applications.flatMap(({ result }) => (result && isConstant(result) ? [result.constant] : []));
  return applications.map((application) => {
    const { state: after, from } = application;
    let result = resultAmong(application, applications, site);
    const story = tell(
      site.at,
      () => `assuming this outcome of \`${site.callee}\``,
      from.result?.source?.story ?? from.failure?.story,
    );
    if (from.failure)
      after.fail(
        from.failure.cause,
        tell(site.at, () => `\`${site.callee}\` is called`, from.failure.story),
      );
    if (doubted.has(from)) after.doubt("unexpected-null");
    if (applications.length > 1) {
      if (from.failure?.cause === "memory") after.record({ kind: "shortage" });
      after.record({
        kind: "choice",
        story,
        differs: inDoubt(application, applications).filter((atom) => !isOnlyRead(after, site, atom)),
        call: site.call,
        isLibrary: false,
        ambiguity: result && !isConstant(result) ? { result, rivals } : undefined,
      });
      if (result && !isConstant(result))
        result = withSource(result, { kind: "call", time: run.time, story, callee: site.callee, chosen: true });
    }
    setResult(after, site, result);
    return after;
  });
}
