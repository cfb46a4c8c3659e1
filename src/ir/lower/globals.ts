import type { Declarator, Initializer } from "../../c/syntax/tree.js";
import { sizeOf, type CType } from "../../c/types.js";
import { operandsOf } from "../graph.js";
import type { Expr, GlobalDefinition, Place } from "../ir.js";
import { constantValue, integer, offsetWithin } from "./constants.js";
import type { Context } from "./context.js";
import { fitted, flatten, placeAt, statesLength } from "./initializers.js";
import { unknown } from "./operators.js";

export interface StaticValue extends Pick<GlobalDefinition, "type" | "initial"> {
  /** False when some of the initializer could not be placed, so that "the rest is zero" does not hold. */
  readonly isComplete: boolean;
}

/** The contents that a variable of static storage starts with. */
export function staticValue(
  context: Context,
  declared: CType,
  declarator: Declarator,
  initializer: Initializer | undefined,
): StaticValue {
  if (!initializer) return { type: declared, initial: [], isComplete: true };
  const {
    type: completed,
    entries,
    strays,
  } = context.builder.unevaluated(() => flatten(context, declared, initializer));
  const type = statesLength(declarator) ? declared : completed;
  const byOffset = new Map<number, Expr>();
  let isComplete = strays.length === 0;
  for (const { path, value } of entries) {
    const { at } = value;
    const place = placeAt(context, { kind: "global", global: { name: "", key: "", type }, type, at }, path, at);
    const { offset } = offsetWithin(place);
    const isBitField = place.kind === "field" && place.field.bits !== undefined;
    if (offset === undefined || sizeOf(place.type) === undefined) isComplete &&= path.length === 0;
    if (offset !== undefined)
      byOffset.set(offset, isBitField ? unknown(place.type, at) : staticOperand(fitted(value, place.type)));
  }
  const initial = Array.from(byOffset, ([offset, value]) => ({ offset, value }));
  return { type, initial: initial.sort((a, b) => a.offset - b.offset), isComplete };
}

function staticOperand(value: Expr): Expr {
  const constant = value.kind === "integer" ? undefined : constantValue(value);
  if (constant !== undefined) return integer(constant, value.type, value.at);
  return usesLocal(value) ? unknown(value.type, value.at) : value;
}

/** A compound literal or a test of unknown constants needs a temporary, which a global does not have. */
function usesLocal(node: Expr | Place): boolean {
  return node.kind === "local" || operandsOf(node).some(usesLocal);
}

export function isConstObject(type: CType): boolean {
  return type.kind === "array" ? isConstObject(type.element) : type.isConst === true && !type.isVolatile;
}
