/** Failures are merged into one outcome of a call, unless the caller tells them apart and they leave it different things. */
import { remember } from "../../common/collections.js";
import type { Call, Expr, IrFunction } from "../../ir/ir.js";
import type { State } from "../executor/state.js";
import { isInvalid } from "../executor/uses.js";
import { localReadBy, localsCopiedFrom, withoutCasts } from "../flow/operands.js";
import { isHeld } from "../memory/objects.js";
import { isConstant, plus, termOf } from "../values/term.js";
import { resultClassOf } from "./summary.js";

const testedCodes = new WeakMap<Call, bigint[]>();

/** The constants with which the call's result, or a variable that takes it, is compared. */
function codesTestedFor(fn: IrFunction, call: Call): bigint[] {
  return remember(testedCodes, call, () => {
    const holders = call.result ? [call.result, ...localsCopiedFrom(fn, call.result)] : [];
    const isResult = (value: Expr): boolean => holders.some((holder) => holder === localReadBy(withoutCasts(value)));
    return fn.blocks.flatMap(({ terminator: end }) => {
      if (end.kind === "switch") return isResult(end.value) ? end.cases.flatMap(({ range }) => range?.low ?? []) : [];
      const sides =
        end.kind === "branch" && end.condition.kind === "compare" ? [end.condition.left, end.condition.right] : [];
      return sides.some(isResult)
        ? sides.map(withoutCasts).flatMap((side) => (side.kind === "integer" ? side.value : []))
        : [];
    });
  });
}

function leavesResource(state: State): boolean {
  return [...state.memory.objects].some(
    ([base, object]) => base.origin.kind === "resource" && isHeld(object) && !isInvalid(state, termOf(base)),
  );
}

/** The result by which the caller can tell a case that leaves it a resource from those of its class that leave none. */
export function tellingCode(caller: IrFunction, call: Call, from: State, cases: readonly State[]): bigint | undefined {
  const code = from.result && isConstant(from.result) && cases.length > 2 ? from.result.constant : undefined;
  if (code === undefined || code === 0n || !leavesResource(from)) return undefined;
  const others = cases.filter((other) => resultClassOf(other) === resultClassOf(from) && !leavesResource(other));
  const lacksCode = ({ result, constraints }: State): boolean => constraints.isNonzero(plus(result!, -code));
  const isTested = ({ result, constraints }: State): boolean => {
    const { min, max } = constraints.bounds(result!);
    return codesTestedFor(caller, call).some((value) => value === min || value === max);
  };
  return others.length > 0 && others.every(lacksCode) && [from, ...others].some(isTested) ? code : undefined;
}
