/**
 * Names an object by the way to it from a variable, such as `&table->shards[i].lock`. Unlike a symbolic address, the name
 * survives unknown code, and a callee's can be put in its caller's terms.
 */
import { remember } from "../../common/collections.js";
import type { Expr, IrFunction, Local, Place } from "../../ir/ir.js";
import { identityOf } from "../flow/identity.js";
import { instructionsOf, isPrivate, localsWrittenBy, withoutCasts } from "../flow/operands.js";

export interface AccessPath {
  /** A local's value, or its address if `steps` starts with `&`. Undefined for a global, which `steps` then names. */
  readonly root: Local | undefined;
  /** `.name` goes to a member, `[index]` to an element, and `*` reads the pointer that is there. */
  readonly steps: string;
}

const MOST_COPIES = 4;
const soleValues = new WeakMap<IrFunction, Map<Local, Expr | undefined>>();

/** What each local that is assigned once, and nowhere else written, is assigned. */
function soleValueOf(fn: IrFunction, local: Local): Expr | undefined {
  const values = remember(soleValues, fn, () => {
    const found = new Map<Local, Expr | undefined>();
    for (const step of instructionsOf(fn)) {
      for (const written of step.kind === "declare" || step.kind === "end" ? [] : localsWrittenBy(step))
        found.set(written, step.kind === "assign" && !found.has(written) ? step.value : undefined);
    }
    return found;
  });
  return local.role !== "parameter" && isPrivate(local) ? values.get(local) : undefined;
}

function extend(path: AccessPath | undefined, step: string): AccessPath | undefined {
  return path && { root: path.root, steps: path.steps + step };
}

function indexStep(fn: IrFunction, index: Expr): string {
  const inner = withoutCasts(index);
  return inner.kind === "integer" ? `[${inner.value}]` : `[? ${identityOf(fn, inner)}]`;
}

export function pathToPlace(fn: IrFunction, place: Place, copies = 0): AccessPath | undefined {
  switch (place.kind) {
    case "local":
      return { root: place.local, steps: "&" };
    case "global":
      return { root: undefined, steps: place.global.key };
    case "deref":
      return pathOfPointer(fn, place.pointer, copies);
    case "field":
      return extend(pathToPlace(fn, place.base, copies), `.${place.field.name}`);
    case "element":
      return extend(pathToPlace(fn, place.base, copies), indexStep(fn, place.index));
    case "string":
      return undefined;
  }
}

export function pathOfPointer(fn: IrFunction, pointer: Expr, copies = 0): AccessPath | undefined {
  const expr = withoutCasts(pointer);
  if (expr.kind === "address") return pathToPlace(fn, expr.place, copies);
  if (expr.kind === "offset") return extend(pathOfPointer(fn, expr.pointer, copies), indexStep(fn, expr.index));
  if (expr.kind === "integer") return { root: undefined, steps: `${expr.value}` };
  if (expr.kind === "unknown") return expr.name === undefined ? undefined : { root: undefined, steps: expr.name };
  if (expr.kind !== "load") return undefined;
  if (expr.place.kind !== "local") return extend(pathToPlace(fn, expr.place, copies), "*");
  const { local } = expr.place;
  const value = copies < MOST_COPIES ? soleValueOf(fn, local) : undefined;
  return (value && pathOfPointer(fn, value, copies + 1)) ?? { root: local, steps: "" };
}

export function hasVariableIndex({ steps }: AccessPath): boolean {
  return steps.includes("[?");
}

/** A callee's path in the terms of a call. Undefined if it depends on the callee's own variables. */
export function pathAtCall(caller: IrFunction, args: readonly Expr[], path: AccessPath): AccessPath | undefined {
  const { root, steps } = path;
  if (hasVariableIndex(path)) return undefined;
  if (!root) return path;
  const argument = root.role === "parameter" && !steps.startsWith("&") ? args[root.id] : undefined;
  return argument && extend(pathOfPointer(caller, argument), steps);
}

export function keyOfPath({ root, steps }: AccessPath): string {
  return `${root?.id ?? ""} ${steps}`;
}

/** Whether the two might name one object: they end in the same member, or one leads on to the other. */
export function mayCoincide(first: AccessPath, second: AccessPath): boolean {
  const [ours, theirs] = [first, second].map(({ steps }) => /\.\w+\*?$/.exec(steps)?.[0]);
  if (ours !== undefined && theirs !== undefined) return ours === theirs;
  // A pointer that is held in a variable may point anywhere, but two globals are two objects.
  return (
    first.root !== undefined ||
    second.root !== undefined ||
    first.steps.startsWith(second.steps) ||
    second.steps.startsWith(first.steps)
  );
}
