/** `sizeof`, `_Alignof`, `_Generic`, `offsetof`, `va_arg` and `__builtin_types_compatible_p`. */
import type { Location } from "../../c/location.js";
import { parseExpression } from "../../c/syntax/parser.js";
import { Cursor, firstOf, split, type Range } from "../../c/syntax/range.js";
import type { Expression, ExpressionOf } from "../../c/syntax/tree.js";
import { locationOf, unexpected } from "../../c/token.js";
import { sizeOf, type CType } from "../../c/types.js";
import { sameType } from "../../c/typing/conversions.js";
import { unknownType } from "../../c/typing/target.js";
import type { Expr } from "../ir.js";
import { callByName } from "./calls.js";
import { fromOffsetOf, integer } from "./constants.js";
import type { Context } from "./context.js";
import { convert, load, unknown } from "./operators.js";

function sizeOfType(context: Context, type: CType, node: Expression): Expr {
  const size = type.kind === "void" || type.kind === "function" ? 1 : sizeOf(type);
  return known(context, size, node);
}

function known(context: Context, bytes: number | undefined, node: Expression): Expr {
  const at = locationOf(node.token);
  const { size } = context.target;
  return bytes !== undefined && Number.isSafeInteger(bytes)
    ? integer(bytes, size, at)
    : unknown(size, at, context.textOf(node));
}

export function sizeOfOperand(context: Context, node: ExpressionOf<"prefix">): Expr {
  const operand = context.builder.unevaluated(() => context.operand(node.operand));
  const local = operand.kind === "load" && operand.place.kind === "local" ? operand.place.local : undefined;
  // Part of a string is unknown, so it stands as a pointer, whose size would be wrong.
  const type = operand.kind === "unknown" && node.operand.kind === "string" ? unknownType() : operand.type;
  return (local && context.variableSizes.get(local)) ?? sizeOfType(context, type, node);
}

export function typeOperator(context: Context, node: ExpressionOf<"type-operator">): Expr {
  const { types, scope, target } = context;
  const name = node.token.text;
  const at = locationOf(node.token);
  if (name === "sizeof") return sizeOfType(context, types.typeName(node.operands, scope), node);
  if (/align/i.test(name)) return known(context, target.alignmentOf(types.typeOrTypeOf(node.operands, scope)), node);
  const [first, second, ...others] = split(node.operands, ",");
  if (!first || !second) throw unexpected(context.tokens[node.last]);
  if (name === "_Generic") return select(context, first, [second, ...others], at);
  if (name.endsWith("offsetof")) return offsetOf(context, types.typeName(first, scope), second, node);
  const type = types.typeName(second, scope);
  if (!name.endsWith("va_arg")) return integer(sameType(types.typeName(first, scope), type, true), target.int, at);
  const list = context.place(parseExpression(first, scope.classify));
  const result = context.temporary(type, at, context.textOf(node));
  callByName(context, "__builtin_va_arg", [context.address(list, at)], at, result.local);
  return load(result);
}

function select(context: Context, controlling: Range, associations: readonly Range[], at: Location): Expr {
  const { scope, types } = context;
  const { type } = context.builder.unevaluated(() => context.value(parseExpression(controlling, scope.classify)));
  let chosen: Range | undefined;
  for (const association of associations) {
    const cursor = new Cursor(association);
    const label = cursor.takeUntil([":"]);
    const value = cursor.range(cursor.index + 1, association.end);
    if (firstOf(label)?.text === "default") chosen ??= value;
    else if (sameType(types.typeName(label, scope), type, true)) chosen = value;
  }
  return chosen && type.kind !== "unknown"
    ? context.operand(parseExpression(chosen, scope.classify))
    : unknown(unknownType(), at);
}

function offsetOf(context: Context, record: CType, designator: Range, node: Expression): Expr {
  const { operators, target, scope } = context;
  const at = locationOf(node.token);
  const cursor = new Cursor(designator);
  let type = record;
  let offset = fromOffsetOf(known(context, 0, node));
  while (cursor.index < designator.end) {
    let step: Expr;
    if (cursor.text() === "[") {
      const index = convert(context.value(parseExpression(cursor.takeGroup(), scope.classify)), target.size);
      type = type.kind === "array" ? type.element : unknownType();
      const size = sizeOf(type);
      if (size === undefined) return known(context, undefined, node);
      step = operators.binary("*", index, known(context, size, node), at);
    } else {
      cursor.accept(".");
      const name = cursor.text(cursor.index++);
      const field = type.kind === "record" ? type.layout()?.fields.find((each) => each.name === name) : undefined;
      if (!field || field.guessed) return known(context, undefined, node);
      type = field.type;
      step = fromOffsetOf(known(context, field.offset, node));
    }
    offset = operators.binary("+", offset, step, at);
  }
  return offset;
}
