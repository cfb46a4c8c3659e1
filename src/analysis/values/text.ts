import { describe } from "../../ir/describe.js";
import type { Expr, Place } from "../../ir/ir.js";

/** Source text, printed only if a finding needs it. */
export interface Text {
  (): string;
  /** What it spells, so that nothing has to compare the text. */
  operand?: Expr | Place | undefined;
  /** It spells something that a callee reaches through `operand`. */
  isBehind?: boolean;
}

export function textOf(operand: Expr | Place): Text {
  const text: Text = () => describe(operand);
  text.operand = operand;
  return text;
}

/** The operand that the text spells exactly, if any. */
export function spelledBy(text: Text | undefined): Expr | Place | undefined {
  return text?.isBehind ? undefined : text?.operand;
}
