/** What a function of any size hands to its caller to own: as its result, or through a pointer to a pointer. */
import type { Location } from "../../c/location.js";
import { describe } from "../../ir/describe.js";
import type { Call, Expr, Instruction, IrFunction, Local } from "../../ir/ir.js";
import {
  calleeName,
  callsIn,
  instructionsOf,
  isPrivate,
  localReadBy,
  localsWrittenBy,
  valuesReturnedBy,
  withoutCasts,
} from "../flow/operands.js";
import { Escape } from "./escape.js";
import { calleeOf, Question, type Knowledge } from "./knowledge.js";
import { targetsOf } from "./targets.js";

/** The result, or the index of an out-parameter. */
export type Outlet = "result" | number;

export interface Product {
  readonly family: string;
  /** The call in the function that acquires it. */
  readonly source: { readonly callee: string; readonly at: Location };
}

const DEPTH = 6;
const PRODUCT = new Question<Product | undefined>();

/** The calls whose results the value may be. Undefined if it may be anything else, but for null. */
function callsBehind(fn: IrFunction, value: Expr, seen = new Set<Local>()): Call[] | undefined {
  const inner = withoutCasts(value);
  if (inner.kind === "integer") return [];
  if (inner.kind === "offset") return callsBehind(fn, inner.pointer, seen);
  const local = localReadBy(inner);
  if (!local || local.role === "parameter" || !isPrivate(local)) return undefined;
  if (seen.has(local)) return [];
  seen.add(local);
  const sources = instructionsOf(fn).map((step) => {
    if (step.kind === "call") return step.result === local ? [step] : [];
    return step.kind === "assign" && localsWrittenBy(step).includes(local) ? callsBehind(fn, step.value, seen) : [];
  });
  return sources.every((calls) => calls !== undefined) ? sources.flat() : undefined;
}

/** The callee returns that argument or null, and nothing else. */
function isHandedBack(knowledge: Knowledge, from: IrFunction, call: Call, index: number): boolean {
  const { body } = calleeOf(knowledge, from, call);
  const results = (body ? valuesReturnedBy(body) : []).map(withoutCasts).filter(({ kind }) => kind !== "integer");
  return (
    results.length > 0 &&
    results.every((result) => localReadBy(result)?.id === index && localReadBy(result)?.role === "parameter")
  );
}

/** Each must be acquired afresh, and go nowhere but by the stores that are `allowed`. */
export function productAmong(
  knowledge: Knowledge,
  fn: IrFunction,
  values: readonly Expr[],
  allowed: readonly Instruction[],
  depth = DEPTH,
): Product | undefined {
  let product: Product | undefined;
  const pending = new Set(values);
  for (const value of pending) {
    const calls = callsBehind(fn, value);
    if (!calls) return undefined;
    for (const call of calls) {
      const family = familyAtCall(knowledge, fn, call, "result", depth);
      // As in `return checked(malloc(size));`, or with a number `return ERR_PTR(code);`.
      const passed =
        family === undefined
          ? call.args.find(
              (argument, index) =>
                (argument.type.kind === "integer" || callsBehind(fn, argument)?.length) &&
                isHandedBack(knowledge, fn, call, index),
            )
          : undefined;
      if (passed) {
        if (passed.type.kind !== "integer") pending.add(passed);
        continue;
      }
      if (family === undefined || (product && product.family !== family)) return undefined;
      const { handling, stores } = new Escape(knowledge, fn, call);
      if (handling.keeps || [...stores].some((store) => !allowed.includes(store))) return undefined;
      product ??= { family, source: { callee: calleeName(call) ?? "", at: call.at } };
    }
  }
  return product;
}

function productThrough(knowledge: Knowledge, fn: IrFunction, parameter: Local, depth: number): Product | undefined {
  const isIt = (expr: Expr): boolean => localReadBy(withoutCasts(expr)) === parameter;
  const steps = instructionsOf(fn);
  const stores = steps
    .filter((step) => step.kind === "assign")
    .filter(({ place }) => place.kind === "deref" && isIt(place.pointer));
  const filled = stores.filter(({ value }) => withoutCasts(value).kind !== "integer");
  const calls = steps.filter((step) => step.kind === "call").filter(({ args }) => args.some(isIt));
  if (calls.length === 0)
    return productAmong(
      knowledge,
      fn,
      filled.map(({ value }) => value),
      filled,
      depth,
    );
  const families = new Set(calls.map((call) => familyAtCall(knowledge, fn, call, call.args.findIndex(isIt), depth)));
  const [family] = families;
  const isPassedOn = family !== undefined && families.size === 1 && filled.length === 0;
  return isPassedOn ? { family, source: { callee: describe(calls[0]!.callee), at: calls[0]!.at } } : undefined;
}

export function productOf(knowledge: Knowledge, fn: IrFunction, outlet: Outlet, depth = DEPTH): Product | undefined {
  return knowledge.derive(fn, PRODUCT, `${outlet} ${depth}`, (inner) => {
    if (outlet !== "result") return fn.parameters[outlet] && productThrough(inner, fn, fn.parameters[outlet], depth);
    return fn.type.result.kind === "pointer" ? productAmong(inner, fn, valuesReturnedBy(fn), [], depth) : undefined;
  });
}

/** The family of what the call acquires there, whichever function it reaches. */
export function familyAtCall(
  knowledge: Knowledge,
  from: IrFunction,
  call: Call,
  outlet: Outlet,
  depth = DEPTH,
): string | undefined {
  const { model, body } = calleeOf(knowledge, from, call);
  if (model) {
    if (outlet !== "result")
      return model.parameters?.[outlet]?.inside ? undefined : model.parameters?.[outlet]?.acquires?.family;
    return model.result?.kind === "resource" && model.intrinsic !== "alloca" ? model.result.family : undefined;
  }
  if (depth === 0) return undefined;
  const bodies = body ? [body] : targetsOf(knowledge, from, call);
  const families = new Set(bodies.map((each) => productOf(knowledge, each, outlet, depth - 1)?.family));
  return families.size === 1 ? [...families][0] : undefined;
}

const ACQUIRES = new Question<boolean>();

/** False only if nothing that the call leads to can acquire, as when it merely clears a struct. */
export function mayAcquire(knowledge: Knowledge, from: IrFunction, call: Call, depth = 2): boolean {
  const { model, body } = calleeOf(knowledge, from, call);
  if (model) return model.result?.kind === "resource" || model.parameters?.some(({ acquires }) => acquires) === true;
  if (call.callee.kind === "function" && call.callee.attributes.noreturn) return false;
  if (!body || depth === 0) return true;
  return knowledge.derive(body, ACQUIRES, `${depth}`, (inner) =>
    callsIn(body).some((each) => mayAcquire(inner, body, each.call, depth - 1)),
  );
}

/** Whether the call may lead to one of that name, through unknown code or the callee's own file. */
export function mayCall(
  knowledge: Knowledge,
  from: IrFunction,
  call: Call,
  name: string | undefined,
  depth = 2,
): boolean {
  const { body, model } = calleeOf(knowledge, from, call);
  if (calleeName(call) === name || !body) return !model;
  return (
    depth > 0 &&
    callsIn(body).some(
      (each) =>
        calleeName(each.call) === name ||
        (each.call.callee.kind === "function" &&
          each.call.callee.attributes.definedHere &&
          mayCall(knowledge, body, each.call, name, depth - 1)),
    )
  );
}
