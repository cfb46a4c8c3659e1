/** Carries out a library model: checks the arguments, splits off the failing outcome where it differs, has effects. */
import { sizeOf } from "../../c/types.js";
import { extended } from "../../common/collections.js";
import type { Argument, CallSite } from "../executor/call-site.js";
import { exactValue, nominalSize, windowOf } from "../executor/expressions.js";
import { isUnset, type State } from "../executor/state.js";
import { access, isInvalid, load, readString, release } from "../executor/uses.js";
import { someNode, withoutCasts } from "../flow/operands.js";
import type { Extent, FailureModel, LibraryModel, ParameterModel, ResultModel } from "../library/model.js";
import { FAR, UNKNOWN } from "../memory/cells.js";
import { ADDRESS, COUNT, POINTER, shapeOf, type Shape } from "../values/atoms.js";
import { UNBOUNDED } from "../values/constraints.js";
import { ASSUMED, tell, type Evidence } from "../values/story.js";
import { baseOf, constant, keyOf, soleAtom, withSource, type Atom, type Term } from "../values/term.js";
import { passVariadics, printedLength } from "./format-arguments.js";
import { INTRINSICS } from "./intrinsics.js";
import { advanceCursor, readClock } from "./out-values.js";
import { answer, questionOfModel } from "./pure-call.js";
import { acquire, failureEvidence } from "./resources.js";
import { setResult, siteOf, useArgument } from "./site.js";
import { disturb, handOver } from "./unknown-call.js";
import * as terms from "../values/term.js";

const SIZE = { bits: 64, signed: false };
const HIDDEN_OFFSET = -(2 ** 30);
const HANDLE: Shape = { width: SIZE, sort: POINTER };
const BYTE = shapeOf({ kind: "integer", name: "unsigned char", size: 1, signed: false });

function extentIn(state: State, { args }: CallSite, extent: Extent | undefined, pointer?: Argument): Term | undefined {
  if (extent === undefined || typeof extent === "number") return extent === undefined ? undefined : constant(extent);
  if ("argument" in extent) return args[extent.argument]?.value;
  if ("product" in extent) {
    const [count, size] = extent.product.map((index) => args[index]?.value);
    return count && size && state.memory.arithmetic.apply("*", count, size, SIZE);
  }
  const count = args[extent.elements]?.value;
  const stride = pointer?.expr.type.kind === "pointer" ? sizeOf(pointer.expr.type.target) : undefined;
  return count && stride ? terms.scale(count, BigInt(stride)) : undefined;
}

function comesFromOffsetOf({ args }: CallSite, extent: Extent | undefined): boolean {
  const size = typeof extent === "object" && "argument" in extent ? args[extent.argument]?.expr : undefined;
  return size !== undefined && someNode(size, (node) => node.kind === "integer" && node.fromOffsetOf === true);
}

function checkArgument(state: State, site: CallSite, argument: Argument, parameter: ParameterModel): void {
  const { value, pointer, region } = argument;
  const place = siteOf(site, argument);
  if (parameter.handle && !parameter.releases) useArgument(state, site, argument, "operated");
  if (!parameter.access || (parameter.nullable && isInvalid(state, value))) return;
  const extent = extentIn(state, site, parameter.extent, argument);
  const reach = extent && state.constraints.bounds(extent);
  if (reach?.max === 0n) return;
  // Real code passes null with a length of zero, and gets away with it.
  const mayBeEmpty = reach?.min === 0n && (!pointer || isInvalid(state, pointer) || state.run.tracks.inputs);
  const followed = parameter.nullable || mayBeEmpty ? undefined : pointer;
  const write = parameter.access !== "read";
  if (parameter.string && !write && !extent) return void readString(state, place, value, followed !== undefined);
  const size = argument.isGuessed || (parameter.mayStopEarly && !write) ? undefined : extent;
  access(
    state,
    extended(place, {
      pointer: followed,
      address: value,
      size,
      write,
      region,
      isCapacity: parameter.mayStopEarly,
      spansMembers: region && comesFromOffsetOf(site, parameter.extent),
    }),
  );
  if (
    parameter.access === "read" &&
    (reach?.min ?? 1n) > 0n &&
    state.alive &&
    baseOf(value) &&
    isWhollyUnset(state, value)
  ) {
    load(state, place, { address: value, size: 1 }, BYTE, false);
  }
}

function isWhollyUnset({ memory }: State, pointer: Term): boolean {
  const base = baseOf(pointer);
  const cells = base ? memory.object(base).cells : [];
  return cells.length === 1 && cells[0]?.contents.kind === "unset";
}

function writeThrough(state: State, site: CallSite, argument: Argument, parameter: ParameterModel): void {
  const { memory, run } = state;
  const { value, expr } = argument;
  if (isInvalid(state, value)) return;
  const target = expr.type.kind === "pointer" ? expr.type.target : undefined;
  const window = windowOf(argument.region) ?? argument.member;
  if (parameter.acquires && target) {
    const size = nominalSize(target);
    for (let index = 0; index < (parameter.acquires.count ?? 1); index++) {
      const resource = acquire(state, site, { family: parameter.acquires.family, key: `:${keyOf(value)}:${index}` });
      memory.write(terms.plus(value, index * size), size, { kind: "value", value: resource, shape: shapeOf(target) });
    }
    return;
  }
  const base = baseOf(value);
  // A stream or another library's object: nothing of ours is in there.
  if (
    base &&
    memory.object(base).acquired &&
    run.environment.family(memory.object(base).acquired?.family ?? "")?.kind !== "memory"
  )
    return;
  const extent = extentIn(state, site, parameter.extent, argument);
  const written = withoutCasts(expr);
  const isSingle =
    target?.kind === "record" ||
    target?.kind === "pointer" ||
    (written.kind === "address" && written.place.type.kind !== "array" && written.place.kind !== "element");
  const size =
    extent ??
    (isSingle && written.kind === "address" && written.place.type.kind !== "array"
      ? sizeOf(written.place.type)
      : undefined);
  if (size === undefined) memory.smear(value, 0, FAR, window);
  else memory.write(value, size, UNKNOWN, window);
}

/** The state is kept at an offset that no member has, so that it goes wherever the struct's contents go. */
function changeHiddenState(
  state: State,
  site: CallSite,
  argument: Argument,
  { acquires, releases }: ParameterModel,
): void {
  const { memory } = state;
  const slot = { address: terms.plus(argument.value, HIDDEN_OFFSET), size: HANDLE.width.bits / 8 };
  const held = releases === undefined ? undefined : memory.read(slot, HANDLE);
  if (releases !== undefined && held && !isUnset(held) && baseOf(held)?.origin.kind === "resource") {
    release(state, { at: site.at, text: argument.text, callee: site.callee, value: held, family: releases });
  } else if (held && !isUnset(held)) memory.escape(held);
  writeThrough(state, site, argument, { access: "update" });
  const value = acquires ? acquire(state, site, { family: acquires.family }) : terms.ZERO;
  memory.write(slot.address, slot.size, { kind: "value", value, shape: HANDLE });
}

function announceAllocation(state: State, site: CallSite, size: Extent | undefined): void {
  const argument = typeof size === "object" && "argument" in size ? site.args[size.argument] : undefined;
  const { purpose } = state.run;
  if (!purpose.listensTo("onAllocation") || !argument || withoutCasts(argument.expr).kind !== "binary") return;
  const exact = exactValue(state, argument.expr);
  if (exact)
    purpose.emit("onAllocation", extended(siteOf(site, argument), { size: withoutCasts(argument.expr), exact }), state);
}

function failureRange({ returns }: FailureModel): { min: bigint; max: bigint } {
  if (typeof returns === "number") return { min: BigInt(returns), max: BigInt(returns) };
  return { min: -4095n, max: returns === "negative" ? -1n : 4095n };
}

/** Equal for calls that give the same result. */
function occasionOf(state: State, site: CallSite, { pure, result }: LibraryModel): string {
  // What a conversion such as `atoi` gives is input, and gets its range anew at each call.
  return pure && result?.kind !== "range" ? questionOfModel(state, site) : `${state.run.time}`;
}

function someResult(state: State, site: CallSite, model: LibraryModel, key = ""): Term {
  const sort = site.call.result ? shapeOf(site.call.result.type).sort : COUNT;
  return state.run.atoms.opaque(`${occasionOf(state, site, model)}${model.result?.kind ?? ""}${key}`, sort);
}

function rangeResult(
  state: State,
  site: CallSite,
  model: LibraryModel,
  range: ResultModel & { kind: "range" },
  failure: FailureModel | undefined,
): Term {
  const { constraints, run } = state;
  const limit = typeof range.max === "object" ? site.args[range.max.argument]?.value : undefined;
  const max = typeof range.max === "number" ? BigInt(range.max) : UNBOUNDED;
  const printed = model.format?.style === "printf" ? printedLength(state, site, model.format.index) : undefined;
  const min =
    range.min === undefined ? -UNBOUNDED : terms.greatest(BigInt(range.min), printed?.atLeast.constant ?? -UNBOUNDED);
  const failed = failure && failureRange(failure);
  if (min === max && !failed) return constant(min);
  const value = someResult(state, site, model);
  const atom = soleAtom(value);
  const story = tell(site.at, () => `\`${site.callee}\` gives a value that the program does not control`);
  const by: Evidence = range.input ? { kind: "input", time: run.time, story, callee: site.callee } : ASSUMED;
  const isBelow = failure && failed && failed.min < min;
  const minBy = isBelow
    ? failureEvidence(state, site, failure.cause, `${failed.max < 0n ? failed.max : failed.min}`)
    : by;
  const bounds = {
    min: isBelow ? failed.min : min,
    max: terms.greatest(max, failed?.max ?? max),
    minBy,
    maxBy: limit ? ASSUMED : by,
  };
  if (atom)
    constraints.adopt(atom, {
      min: terms.greatest(bounds.min, atom.min),
      max: terms.least(bounds.max, atom.max),
      minBy,
      maxBy: bounds.maxBy,
    });
  if (limit) constraints.assume({ operator: "<=", difference: terms.subtract(value, limit) }, by);
  return value;
}

/** The result of success or, where `failure` is given, of either outcome. */
function resultOf(state: State, site: CallSite, model: LibraryModel, failure: FailureModel | undefined): Term {
  const { result } = model;
  const { run, constraints } = state;
  switch (result?.kind) {
    case "resource": {
      announceAllocation(state, site, result.size);
      const { family, contents } = result;
      return acquire(state, site, {
        family,
        contents,
        size: extentIn(state, site, result.size),
        failure: failure?.cause,
      });
    }
    case "argument":
      return site.args[result.index]?.value ?? someResult(state, site, model);
    case "within": {
      const start = site.args[result.index]?.value ?? someResult(state, site, model);
      state.alive &&= constraints.assume({ operator: "!=", difference: terms.nullablePart(start) }, ASSUMED);
      return terms.add(start, run.atoms.opaque(`${occasionOf(state, site, model)}within`, COUNT));
    }
    case "range":
      return rangeResult(state, site, model, result, failure);
    case "borrowed": {
      const value = run.atoms.opaque(`${occasionOf(state, site, model)}borrowed`, {
        ...ADDRESS,
        min: failure ? 0n : ADDRESS.min,
      });
      const atom = soleAtom(value);
      const minBy = failure && failureEvidence(state, site, failure.cause, "NULL");
      if (atom && minBy && !constraints.on(atom))
        constraints.adopt(atom, { min: 0n, max: atom.max, minBy, maxBy: ASSUMED });
      return value;
    }
    case undefined: {
      const value = someResult(state, site, model);
      if (!model.failure && model.parameters?.some(({ releases }) => releases)) {
        const story = tell(site.at, () => `\`${site.callee}\` is called`);
        return withSource(value, { kind: "call", time: run.time, story, callee: site.callee });
      }
      const failing = failure ? undefined : model.failure?.returns;
      if (failing === "nonzero") return terms.ZERO;
      if (failing === 0) constraints.assume({ operator: "!=", difference: value }, ASSUMED);
      else if (failing !== undefined) constraints.assume({ operator: ">=", difference: value }, ASSUMED);
      return value;
    }
  }
}

/** Objects that only success writes or takes over, when that would make a difference to a check. */
function atStake(state: State, site: CallSite, model: LibraryModel): Atom[] {
  return site.args.flatMap(({ value }, index) => {
    const parameter = model.parameters?.[index];
    const base = baseOf(value);
    if (!parameter || !base) return [];
    const object = state.memory.object(base);
    const isUnset = object.cells.some((cell) => cell.contents.kind === "unset");
    const isOutParameter = state.run.tracks.inputs && base.origin.kind === "argument" && parameter.extent === undefined;
    const isTaken = parameter.keptOnFailure && (object.acquired !== undefined || state.run.tracks.inputs);
    return parameter.acquires || isTaken || (parameter.access === "write" && (isUnset || isOutParameter)) ? [base] : [];
  });
}

function failingOutcome(
  state: State,
  site: CallSite,
  model: LibraryModel,
  failure: FailureModel,
  differs: Atom[],
): State {
  const failed = state.fork();
  const range = failureRange(failure);
  const isPointer = site.call.result?.type.kind === "pointer";
  const shown = range.min !== range.max ? "an error" : isPointer && range.min === 0n ? "NULL" : `${range.min}`;
  const evidence = extended(failureEvidence(failed, site, failure.cause, shown), { chosen: true });
  let value = constant(range.min);
  if (range.min !== range.max) {
    value = someResult(failed, site, model, "failed");
    failed.constraints.restrict(value, range, ASSUMED);
    failed.constraints.assume({ operator: "!=", difference: value }, ASSUMED);
  }
  failed.fail(failure.cause, evidence.story);
  failed.record({ kind: "choice", story: evidence.story, differs, call: site.call, isLibrary: true });
  setResult(failed, site, withSource(value, evidence));
  return failed;
}

export function callModel(state: State, site: CallSite, model: LibraryModel): State[] {
  const { memory } = state;
  const optional = model.whenNull && site.args[model.whenNull.argument];
  if (model.whenNull && optional && isInvalid(state, optional.value))
    return callModel(state, site, model.whenNull.model);
  const parameters = model.parameters ?? [];
  const pairs = parameters.flatMap((parameter, index) => {
    const argument = site.args[index];
    return argument ? [{ argument, parameter }] : [];
  });
  const intrinsic = model.intrinsic && INTRINSICS[model.intrinsic];
  for (const { argument, parameter } of pairs) checkArgument(state, site, argument, parameter);
  const described = passVariadics(state, site, model.format, parameters.length, true);
  if (model.noreturn || !state.alive) return [];
  for (const argument of site.args.slice(parameters.length, described)) handOver(state, site, argument, undefined);

  for (const { argument, parameter } of pairs)
    if (parameter.escapes && !parameter.keptOnFailure) memory.escape(argument.value);

  const cursor = pairs.find(({ parameter }) => parameter.advances);
  if (cursor) {
    state.run.isRepeatable = false;
    return advanceCursor(state, site, cursor.argument);
  }
  const outcomes = [state];
  const failure = site.call.result && model.failure;
  const differs = failure ? atStake(state, site, model) : [];
  const isRelative =
    model.result?.kind === "argument" || model.result?.kind === "within" || model.intrinsic === "realloc";
  const splits = failure && (differs.length > 0 || isRelative);
  if (splits) outcomes.push(failingOutcome(state, site, model, failure, differs));

  const handled = intrinsic?.(state, site, () => resultOf(state, site, model, splits ? undefined : failure));
  if (!handled) {
    for (const { argument, parameter } of pairs) {
      const { value } = argument;
      if (parameter.inside) changeHiddenState(state, site, argument, parameter);
      else if (parameter.releases) {
        // A release that reports failure has still let go of the resource.
        for (const outcome of outcomes)
          release(outcome, {
            at: site.at,
            text: argument.text,
            callee: site.callee,
            value,
            family: parameter.releases,
          });
      } else if (parameter.acquires || (parameter.access && parameter.access !== "read"))
        writeThrough(state, site, argument, parameter);
      if (parameter.isClock) readClock(state, site, argument);
      if (parameter.keptOnFailure) memory.escape(value);
      if (parameter.escapes && (model.callsBack || parameter.access === "update")) disturb(state, argument);
    }
  }
  if (model.callsBack) memory.clobberGlobals();
  setResult(state, site, handled ?? resultOf(state, site, model, splits ? undefined : failure));
  if (!model.pure) state.run.isRepeatable = false;
  if (!model.pure || !splits) return outcomes;
  const question = questionOfModel(state, site);
  return outcomes.filter((outcome) => answer(outcome, question, outcome === state ? "success" : "failure"));
}
