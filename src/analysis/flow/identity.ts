/**
 * Says whether two operands of one function are the same computation on the same places, however they are spelled or
 * cast. A temporary stands for the call or the value that it holds, so `size(list)` equals itself at another line.
 */
import { remember } from "../../common/collections.js";
import { operandsOf as childrenOf } from "../../ir/graph.js";
import type { Call, Expr, IrFunction, Local, Place } from "../../ir/ir.js";
import { instructionsOf, localReadBy, withoutCasts } from "./operands.js";
import type { Operand } from "./operands.js";

const definitions = new WeakMap<IrFunction, Map<Local, readonly Operand[] | undefined>>();

/** What each temporary is computed from. One that is set in several places, as for `?:`, stands only for itself. */
function definitionsIn(fn: IrFunction): Map<Local, readonly Operand[] | undefined> {
  return remember(definitions, fn, () => {
    const found = new Map<Local, readonly Operand[] | undefined>();
    const define = (local: Local, operands: readonly Operand[]): void => {
      if (local.role === "temporary") found.set(local, found.has(local) ? undefined : operands);
    };
    for (const step of instructionsOf(fn)) {
      if (step.kind === "call" && step.result) define(step.result, [step.callee, ...step.args]);
      if (step.kind === "assign" && step.place.kind === "local") define(step.place.local, [step.value]);
    }
    return found;
  });
}

function partsOf(fn: IrFunction, node: Operand): readonly Operand[] {
  if (node.kind !== "local") return childrenOf(node);
  return (node.local.role === "temporary" && definitionsIn(fn).get(node.local)) || [];
}

function labelOf(node: Operand): string {
  switch (node.kind) {
    case "local":
      return `local ${node.local.id}`;
    case "global":
      return `global ${node.global.key}`;
    case "field":
      return `member ${node.field.name}`;
    case "string":
      return JSON.stringify(node.text);
    case "integer":
    case "float":
      return `${node.value}`;
    case "function":
    case "unknown":
      return `name ${node.name ?? `${node.at.line}:${node.at.column}`}`;
    default:
      return "operator" in node ? node.operator : node.kind;
  }
}

/** Equal for equal operands. A place and the value that is loaded from it have one key. */
export function identityOf(fn: IrFunction, node: Operand): string {
  const parts = partsOf(fn, node).map((part) => identityOf(fn, part));
  if (node.kind === "cast" || node.kind === "load" || (node.kind === "local" && parts.length > 0)) return parts.join();
  return parts.length > 0 ? `${labelOf(node)}(${parts.join()})` : labelOf(node);
}

export function areSame(fn: IrFunction, first: Operand, second: Operand): boolean {
  return first === second || identityOf(fn, first) === identityOf(fn, second);
}

export function argumentsOf(fn: IrFunction, { args }: Call): string[] {
  return args.map((argument) => identityOf(fn, argument));
}

/** The variables and members that the operand reads. A member counts whatever object it is in, as those may alias. */
export function storageReadBy(fn: IrFunction, node: Operand): string[] {
  const isStorage = node.kind === "local" || node.kind === "global" || node.kind === "field";
  return [...(isStorage ? [labelOf(node)] : []), ...partsOf(fn, node).flatMap((part) => storageReadBy(fn, part))];
}

/** Which of those a write to the place changes. For `*p` and `p[i]` it is `p`. */
export function storageWrittenBy(fn: IrFunction, place: Place): string | undefined {
  if (place.kind === "element") return storageWrittenBy(fn, place.base);
  if (place.kind !== "deref") return labelOf(place);
  const through = (node: Operand): string | undefined => {
    const isNamed =
      node.kind === "global" || node.kind === "field" || (node.kind === "local" && node.local.role !== "temporary");
    const [inner] = partsOf(fn, node);
    return isNamed ? labelOf(node) : inner && through(inner);
  };
  return through(place.pointer);
}

export function isComputedFrom(fn: IrFunction, node: Operand, local: Local): boolean {
  if (node.kind !== "local") return childrenOf(node).some((part) => isComputedFrom(fn, part, local));
  if (node.local.role !== "temporary") return node.local === local;
  // One that is set in several places may be chosen by a test of anything.
  return (
    definitionsIn(fn)
      .get(node.local)
      ?.some((part) => isComputedFrom(fn, part, local)) ?? true
  );
}

/** A comparison, a negation, or the 0 or 1 that `&&` and `||` leave in a temporary. */
export function isTruthValue(fn: IrFunction, expr: Expr): boolean {
  const inner = withoutCasts(expr);
  if (inner.kind === "compare" || (inner.kind === "unary" && inner.operator === "!")) return true;
  const isConvertedToBool =
    expr !== inner && inner.kind === "load" && expr.type.kind === "integer" && expr.type.name === "_Bool";
  const local = localReadBy(inner);
  const isChosen = local?.role === "temporary" && local.type.kind === "integer" && !definitionsIn(fn).get(local);
  return isConvertedToBool || isChosen;
}
