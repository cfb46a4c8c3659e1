/** A plugin names places by their source text. The engine compares places, so they are looked up once, here. */
import { describe } from "../../ir/describe.js";
import type { IrFunction } from "../../ir/ir.js";
import type { Suspicion } from "../events.js";
import { instructionsOf, operandsOf, walk } from "../flow/operands.js";
import type { Operand } from "../flow/operands.js";
import { textOf } from "../values/text.js";

function operandSpelled(fn: IrFunction, text: string): Operand | undefined {
  let found: Operand | undefined;
  for (const operand of instructionsOf(fn).flatMap(operandsOf)) {
    walk(operand, (node) => (found ??= describe(node) === text ? node : undefined));
  }
  return found;
}

export function withOperand(fn: IrFunction, suspicion: Suspicion): Suspicion {
  const { grade, operand, unlessAssigned, unlessHandedOn, subject } = suspicion;
  if (!grade || operand) return suspicion;
  const named = operandSpelled(fn, unlessAssigned ?? unlessHandedOn ?? subject);
  const mendedBy = unlessAssigned !== undefined ? "assigning" : unlessHandedOn !== undefined ? "handing on" : undefined;
  return named ? { ...suspicion, operand: textOf(named), mendedBy } : suspicion;
}
