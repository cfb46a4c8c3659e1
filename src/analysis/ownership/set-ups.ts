/** A local struct that one call sets up and another must clean up, such as an iterator or a growing buffer. */
import type { Expr, IrFunction, Local } from "../../ir/ir.js";
import { isNamedAsReleaser } from "../contracts/habits.js";
import { mayCall } from "../contracts/products.js";
import type { CallSite } from "../executor/sites.js";
import { Run, State } from "../executor/state.js";
import { callsIn, localReadBy, localsIn, someNode, withoutCasts } from "../flow/operands.js";
import { isHeld } from "../memory/objects.js";
import { termOf, type Atom } from "../values/term.js";
import { isReleasedLater } from "./borrowing.js";
import { DebtBook, failureEdgesOf } from "./debt-book.js";
import { byHabit, cleanUpDebtOf } from "./debts.js";
import { variableIn } from "./siblings.js";

/** Whether the struct, its address or a pointer out of it is stored or returned anywhere in the function. */
function isHandedOn({ fn, plan }: Run, variable: Local): boolean {
  const carries = (value: Expr): boolean =>
    value.type.kind !== "integer" && value.type.kind !== "float" && localsIn(value).includes(variable);
  return fn.blocks.some(
    ({ instructions, terminator: end }) =>
      (end.kind === "return" && end.value !== undefined && carries(end.value)) ||
      // One of an unknown type that is tested is a handle or a number.
      (end.kind === "branch" &&
        someNode(end.condition, (node) => node.kind === "load" && localReadBy(node) === variable)) ||
      instructions.some(
        (step) =>
          step.kind === "assign" &&
          carries(step.value) &&
          (step.place.kind !== "local" ||
            step.place.local.type.kind !== "pointer" ||
            withoutCasts(step.value).kind === "address" ||
            plan.flowsOut(step.place.local)),
      ),
  );
}

/** The temporary is only tested, or passed as a pointer to const. */
function isOnlyLookedAt(fn: IrFunction, result: Local): boolean {
  const isIt = (value: Expr): boolean => localReadBy(withoutCasts(value)) === result;
  return callsIn(fn).every(({ call }) =>
    call.args.every(
      (argument) => !isIt(argument) || (argument.type.kind === "pointer" && argument.type.target.isConst),
    ),
  );
}

function setUpsOf({ memory }: State, variable: Local): Atom[] {
  const found: Atom[] = [];
  memory.objects.forEach((object, base) => object.acquired?.setUpIn === variable && isHeld(object) && found.push(base));
  return found;
}

export function adoptSetUp(book: DebtBook, state: State, site: CallSite, index: number, variable: Local): void {
  const { run } = state;
  const parameter = site.call.signature?.parameters?.[index];
  const { result } = site.call;
  const isRead =
    parameter?.kind === "pointer" && (parameter.target.isConst === true || parameter.target.kind === "void");
  if (result?.type.kind === "pointer" && (run.plan.flowsOut(result) || !isOnlyLookedAt(run.fn, result))) return;
  if (isRead || variable.role !== "variable" || isNamedAsReleaser(site.callee) || setUpsOf(state, variable).length > 0)
    return;
  const debt = book.debtAt(site.call, index, () =>
    isHandedOn(run, variable) ? undefined : cleanUpDebtOf(run, { call: site.call, block: run.block }, index, variable),
  );
  if (debt)
    book.incurOnSuccess(state, site, { ...debt, doubts: [...debt.doubts, "set-up-struct"] }, variable, {
      setUpIn: variable,
    });
}

/** A call that is given the struct, or for a releaser a member, ends the debt unless it is known to leave it. */
export function settleSetUps(book: DebtBook, state: State, site: CallSite): void {
  const { run, memory } = state;
  const { call, callee } = site;
  call.args.forEach((argument, index) => {
    for (const variable of localsIn(argument).filter(({ addressTaken }) => addressTaken)) {
      for (const base of setUpsOf(state, variable)) {
        const placed = { call, block: run.block };
        const parameter = call.signature?.parameters?.[index];
        const { borrowers, family } = memory.object(base).acquired!;
        const leavesIt = (): boolean =>
          variableIn(argument) !== variable ||
          (parameter?.kind === "pointer" && parameter.target.isConst === true) ||
          borrowers?.includes(`${callee} ${index}`) ||
          isReleasedLater(run, placed, variable) ||
          byHabit(run, placed, index)?.family === family;
        // What such a call returns may be all that the struct held.
        const mayEmpty = call.result?.type.kind === "pointer" && variableIn(argument) === variable;
        if (isNamedAsReleaser(callee) || mayEmpty || !leavesIt()) memory.escapeObject(base);
        else if (
          variableIn(argument) === variable &&
          mayCall(run.environment, run.fn, call, run.environment.family(family)?.release)
        )
          // A call that fails may have cleaned it up, or never have filled it.
          book.unlessFailing(
            termOf(base),
            failureEdgesOf(run, call, variable) ?? run.plan.successors(run.block).map((to) => [run.block, to]),
          );
      }
    }
  });
}
