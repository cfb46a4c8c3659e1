/** `errno` is no ordinary global, since any library call may set it. */
import { remember } from "../../common/collections.js";
import type { IrFunction } from "../../ir/ir.js";
import { instructionsOf, withoutCasts } from "../flow/operands.js";
import type { Sort } from "../values/atoms.js";
import type { Term } from "../values/term.js";
import type { Run } from "./state.js";

const AFTER_FAILURE: Sort = { min: 1n, max: 4095n, isPointer: false };
const AFTER_ANY_CALL: Sort = { ...AFTER_FAILURE, min: 0n };
const clearing = new WeakMap<IrFunction, boolean>();

function clearsErrno(fn: IrFunction): boolean {
  return remember(clearing, fn, () =>
    instructionsOf(fn).some((step) => {
      if (step.kind !== "assign" || step.place.kind !== "global" || step.place.global.key !== "errno") return false;
      const value = withoutCasts(step.value);
      return value.kind === "integer" && value.value === 0n;
    }),
  );
}

/**
 * Most code reads it after a failure, to return it or its negation, which must then not seem a success. A function that
 * clears it, as before `strtol`, reads it to learn whether there was a failure at all.
 */
export function errorNumber({ atoms, time, fn }: Run): Term {
  return atoms.opaque(`${time}errno`, clearsErrno(fn) ? AFTER_ANY_CALL : AFTER_FAILURE);
}
