import { extended } from "../../common/collections.js";
import { describe } from "../../ir/describe.js";
import type { Terminator } from "../../ir/ir.js";
import type { LossEvent, OutlivingEvent } from "../events.js";
import { isFresh, isHeld, rootOf } from "../memory/objects.js";
import { ADDRESS, referencesIn } from "../values/atoms.js";
import { tell } from "../values/story.js";
import { baseOf, constant, isConstant, soleAtom, termOf, withSource } from "../values/term.js";
import type { Atom, Term } from "../values/term.js";
import { evaluate, isAggregate, nominalSize } from "./expressions.js";
import { since } from "./history.js";
import { isUnset } from "./state.js";
import type { State } from "./state.js";
import { isInvalid, use } from "./uses.js";

type Return = Extract<Terminator, { kind: "return" }>;

/** Copies a returned struct out of the locals that are about to end. */
function returnedStorage({ run, memory }: State, address: Term, size: number): Term {
  const storage = run.atoms.resource("result", ADDRESS);
  memory.insert(storage, memory.extract(address, size));
  return storage;
}

/** A caller sees a constant as such, and learns whether it stands for a failure. */
function asCallerSeesIt(state: State, value: Term, { at, value: expr }: Return): Term {
  const known = state.constraints.valueOf(value);
  if (known === undefined) return value;
  const { failure, history, run } = state;
  const isDoubtful =
    (history?.doubts ?? 0) > 0 &&
    since(history, 0).some(({ happening }) => {
      return (
        happening.kind === "doubt" && (happening.doubt === "may-not-return" || happening.doubt === "unfounded-null")
      );
    });
  const earlier = isConstant(value) ? value.source : undefined;
  const cause = failure?.cause ?? earlier?.failure;
  const shown = known === 0n && expr?.type.kind === "pointer" ? "NULL" : `${known}`;
  const returned = tell(at, () => `\`${run.fn.name}\` returns ${shown}`);
  const story = () => [...(failure?.story() ?? []), ...returned()];
  const isBaseless = isDoubtful || earlier?.kind === "assumed" || (!isConstant(value) && !cause);
  return withSource(constant(known), {
    kind: isBaseless ? "assumed" : "call",
    time: run.time,
    story,
    failure: isBaseless ? undefined : cause,
  });
}

function outerObjects({ memory }: State): Atom[] {
  return [...memory.objects].filter(([base, object]) => !isFresh(base) || object.escaped).map(([base]) => base);
}

function lossOf(state: State, base: Atom, exit: Return): LossEvent | undefined {
  const { memory, registers } = state;
  const { acquired } = memory.object(base);
  if (!acquired) return undefined;
  const refersToIt = (value: Term): boolean => baseOf(value) === base;
  const variable = [...registers].find(
    ([local, value]) => local.role !== "temporary" && !isUnset(value) && refersToIt(value),
  );
  const holder = [...memory.objects].find(([, { cells }]) => {
    return cells.some(({ contents }) => contents.kind === "value" && refersToIt(contents.value));
  });
  const home = holder?.[0].origin;
  const name =
    acquired.name ?? (home?.kind === "local" && home.local.type.kind !== "record" ? () => home.local.name : undefined);
  const isExact = variable && !isUnset(variable[1]) && soleAtom(variable[1]) === base;
  // The text is searched because a call in the returned expression has already become a temporary.
  const isMentioned = variable && exit.value && describe(exit.value).split(/\W+/).includes(variable[0].name);
  const mayBeInvalid = state.constraints.bounds(termOf(base)).min <= 0n;
  const remedy =
    isExact && exit.statement && !isMentioned
      ? {
          variable: variable[0].name,
          before: exit.statement,
          mayBeInvalid,
          releaser: () => state.run.releasers.get(base),
        }
      : undefined;
  return {
    at: exit.at,
    value: termOf(base),
    acquired: variable || holder ? extended(acquired, { name, overwritten: undefined }) : acquired,
    owner: variable ? undefined : holder?.[1].released,
    remedy,
  };
}

function reportLosses(state: State, exit: Return): void {
  const { memory, run } = state;
  const kept = memory.reachableFrom([...outerObjects(state), ...(state.result ? referencesIn(state.result) : [])]);
  if (run.swallowed.size > 0) {
    const named = [...memory.objects.keys()].filter((base) => !isFresh(base));
    const owned = memory.reachableFrom([...named, ...(state.result ? referencesIn(state.result) : [])]);
    for (const [base, { released }] of memory.objects) if (!released && !owned.has(base)) run.missed(base);
  }
  const lost = [...memory.objects]
    .filter(([base, object]) => isHeld(object) && !kept.has(base) && !isInvalid(state, termOf(base)))
    .map(([base]) => base);
  for (const base of lost) {
    // What only a leaked object leads to is part of that one mistake.
    const isOwned = lost.some((other) => {
      return (
        other !== base &&
        memory.reachableFrom([other]).has(base) &&
        (other.id < base.id || !memory.reachableFrom([base]).has(other))
      );
    });
    const event = isOwned ? undefined : lossOf(state, base, exit);
    if (event) run.observer?.emit("onLoss", event, state);
  }
}

/** At the end of a loop's round: the path may never come to a return, but what was overwritten is lost already. */
export function reportOverwritten(state: State): void {
  const { memory, registers, run } = state;
  const suspects = [...memory.objects].filter(([, object]) => isHeld(object) && object.acquired?.overwritten);
  if (suspects.length === 0) return;
  const values = [...registers].flatMap(([local, value]) =>
    isUnset(value) || local.role === "temporary" ? [] : referencesIn(value),
  );
  const kept = memory.reachableFrom([
    ...values,
    ...[...memory.objects.keys()].filter((base) => !suspects.some(([suspect]) => suspect === base)),
  ]);
  for (const [base, { acquired }] of suspects) {
    if (!acquired?.overwritten || kept.has(base) || isInvalid(state, termOf(base))) continue;
    run.observer?.emit("onLoss", { at: acquired.overwritten.at, value: termOf(base), acquired }, state);
  }
}

function reportRemains(state: State, { at, value: expr }: Return): void {
  const { memory, run, result } = state;
  const outlives = (value: Term, through: OutlivingEvent["through"], text: () => string): void => {
    const base = baseOf(value);
    if (base && (base.origin.kind === "local" || memory.object(base).onStack))
      run.observer?.emit("onOutliving", { at, text, through, value }, state);
  };
  if (result && expr?.type.kind === "pointer") outlives(result, "result", () => describe(expr));
  const resultBase = result && baseOf(result);
  for (const [base, object] of memory.objects) {
    const { origin } = base;
    const root = rootOf(base).origin;
    for (const { contents, start } of object.released ? [] : object.cells) {
      if (contents.kind === "unterminated" && contents.leftIn) {
        const event = { ...contents.leftIn, cause: contents, certain: contents.certain, isRead: false };
        if (object.cells.at(-1)?.contents === contents) run.observer?.emit("onUnterminated", event, state);
      }
      if (contents.kind !== "value" || !contents.shape.sort.isPointer) continue;
      if (base === resultBase && isFresh(base) && origin.kind !== "local")
        outlives(contents.value, "result", () => "the result");
      else if (origin.kind === "global") outlives(contents.value, "global", () => origin.global.name);
      else if (root.kind === "argument") {
        const parameter = run.fn.parameters[root.index];
        const isDirect =
          origin === root &&
          start === 0 &&
          parameter?.type.kind === "pointer" &&
          parameter.type.target.kind === "pointer";
        outlives(contents.value, isDirect ? "parameter" : "member", () => parameter?.name ?? "");
      }
    }
  }
}

/** Ends a path at a `return`, leaving its value in `state.result`. */
export function leave(state: State, exit: Return): void {
  const { run } = state;
  const expr = exit.value;
  const value = expr && evaluate(state, expr);
  if (!state.alive) return;
  if (expr && value) {
    state.result = isAggregate(expr.type) ? returnedStorage(state, value, nominalSize(expr.type)) : value;
    if (!run.observer) state.result = asCallerSeesIt(state, state.result, exit);
    else if (expr.type.kind === "pointer")
      use(state, { at: exit.at, text: () => describe(expr), value, how: "returned" });
  }
  if (!run.observer) return;
  run.observer.emit("onReturn", { at: exit.at, value: state.result }, state);
  if (!run.expectsJump) reportLosses(state, exit);
  reportRemains(state, exit);
}
