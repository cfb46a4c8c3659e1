/** Recognizes a function that drops a counted reference: it takes one off a member, tests that, and may release the object. */
import type { Location } from "../../c/location.js";
import type { IrFunction, Local, Place } from "../../ir/ir.js";
import { storageReadBy, storageWrittenBy } from "../flow/identity.js";
import { instructionsOf, localReadBy, rootOf, withoutCasts } from "../flow/operands.js";
import { handlingOf } from "./escape.js";
import { calleeOf, Question, type Knowledge } from "./knowledge.js";

const DROPS = new Question<Location | undefined>();
const DEPTH = 2;

function decrementOf(fn: IrFunction, parameter: Local): Location | undefined {
  const isOwn = (place: Place): boolean => {
    const root = rootOf(place);
    return place.kind === "field" && root.kind === "deref" && localReadBy(withoutCasts(root.pointer)) === parameter;
  };
  return instructionsOf(fn).find((step) => {
    const value = step.kind === "assign" && isOwn(step.place) ? withoutCasts(step.value) : undefined;
    const amount = value?.kind === "binary" && value.operator === "-" ? withoutCasts(value.right) : undefined;
    if (step.kind !== "assign" || amount?.kind !== "integer" || amount.value !== 1n) return false;
    const counter = storageWrittenBy(fn, step.place) ?? "";
    return fn.blocks.some(
      ({ terminator: end }) => end.kind === "branch" && storageReadBy(fn, end.condition).includes(counter),
    );
  })?.at;
}

/** Where the count of that parameter goes down. */
export function dropIn(knowledge: Knowledge, fn: IrFunction, index: number, depth = DEPTH): Location | undefined {
  const parameter = fn.parameters[index];
  if (parameter?.type.kind !== "pointer" || fn.type.result.kind === "pointer") return undefined;
  return knowledge.derive(fn, DROPS, `${index} ${depth}`, (inner) => {
    const own = decrementOf(fn, parameter);
    if (own) return handlingOf(inner, fn, index).releases === undefined ? undefined : own;
    // A wrapper round such a function.
    const [call, ...others] = instructionsOf(fn).filter((step) => step.kind === "call");
    const given = call?.args.findIndex((argument) => localReadBy(withoutCasts(argument)) === parameter) ?? -1;
    const body = call && others.length === 0 && given >= 0 && depth > 0 ? calleeOf(inner, fn, call).body : undefined;
    return body && dropIn(inner, body, given, depth - 1);
  });
}
