import { extended } from "../../common/collections.js";
import type { Location } from "../../c/location.js";
import { argumentSpan } from "../../c/syntax/spell.js";
import type { Expression, ExpressionOf } from "../../c/syntax/tree.js";
import { isAllCaps, locationOf, type Token } from "../../c/token.js";
import type { CType, FunctionType } from "../../c/types.js";
import { unqualified } from "../../c/typing/conversions.js";
import { unknownType, voidType } from "../../c/typing/target.js";
import type { Call, Expr, Place } from "../ir.js";
import { builtinResult, isBuiltin, libraryName, lowerBuiltin, takesListByAddress } from "./builtins.js";
import { placeOf, type Context } from "./context.js";
import { convert, load, unknown } from "./operators.js";

type CallNode = ExpressionOf<"call">;

/** A function by name: as declared, or else with an unknown result and no prototype. */
export function functionNamed(
  context: Context,
  name: string,
  at: Location,
): { callee: Expr; signature: FunctionType | undefined } {
  const entity = context.scope.lookup(name);
  const declared = entity?.kind === "function" ? entity : undefined;
  const type = declared?.type ?? { kind: "function", result: unknownType(), parameters: undefined, variadic: false };
  const attributes = declared?.attributes ?? {};
  return {
    callee: { kind: "function", name, attributes, type: context.target.pointerTo(type), at },
    signature: declared?.type,
  };
}

/** Calls a function that the source does not call in so many words. */
export function callByName(
  context: Context,
  name: string,
  args: readonly Expr[],
  at: Location,
  result?: Call["result"],
): void {
  const { callee, signature } = functionNamed(context, name, at);
  const converted = args.map((arg, index) => convert(arg, signature?.parameters?.[index] ?? arg.type));
  context.builder.emit({
    kind: "call",
    result,
    callee,
    signature,
    args: converted,
    argumentSpans: args.map(() => undefined),
    at,
  });
}

/** `use` is `macro` for the head of an unknown loop macro, whose result is tested. */
export function lowerCall(context: Context, node: CallNode, use: "value" | "effect" | "macro"): Expr {
  const written = node.callee.kind === "name" ? node.callee.token.text : undefined;
  const isUndeclared = written !== undefined && !context.scope.lookup(written);
  const special = isUndeclared ? lowerBuiltin(context, written, node) : undefined;
  if (special) return special;
  const at = use === "macro" ? extended(locationOf(node.token), { macro: written }) : locationOf(node.token);
  const name = isUndeclared ? libraryName(context, written) : undefined;
  const { callee, signature } = name === undefined ? calleeOf(context, node.callee) : functionNamed(context, name, at);
  const looksLikeMacro =
    isUndeclared && (use === "macro" || isAllCaps(written) || node.args.some((arg) => arg.kind === "opaque"));
  const macroOperands: (Place | undefined)[] | undefined = isUndeclared && !isBuiltin(written) ? [] : undefined;
  const args = node.args.map((arg, index) => {
    const operand = context.operand(arg);
    const byAddress =
      name !== undefined && (takesListByAddress(name, index) || (looksLikeMacro && isAssignable(operand, arg)));
    macroOperands?.push(
      !byAddress && operand.kind === "load" && isAssignable(operand, arg) ? operand.place : undefined,
    );
    if (byAddress && operand.kind === "load") return context.address(operand.place, operand.at);
    const value = context.decay(operand);
    const parameter = signature?.parameters?.[index];
    return parameter ? convert(value, parameter) : context.operators.promoteArgument(value);
  });
  const type =
    signature?.result ?? (name === undefined ? undefined : builtinResult(context.target, name, args)) ?? unknownType();
  const isUsed = use !== "effect" && type.kind !== "void";
  const result = isUsed ? context.builder.temporary(unqualified(type), at, context.textOf(node)) : undefined;
  const { delimiters } = node;
  const argumentSpans = args.map((_, index) =>
    argumentSpan(context.tokens, delimiters[index]!, delimiters[index + 1]!),
  );
  const call: Call = { kind: "call", result, callee, signature, args, argumentSpans, at };
  context.builder.emit(macroOperands ? extended(call, { macroOperands }) : call);
  return result ? load(placeOf(result, at)) : unknown(voidType, at);
}

/** An undeclared name that stands as a statement can only be a macro, which may leave the function. */
export function lowerBareMacro(context: Context, name: Token): void {
  const at = locationOf(name);
  const { callee, signature } = functionNamed(context, name.text, at);
  context.builder.emit({ kind: "call", callee, signature, args: [], argumentSpans: [], macroOperands: [], at });
}

function isAssignable(operand: Expr, node: Expression): boolean {
  if (operand.kind !== "load" || operand.type.kind === "array" || operand.type.isConst) return false;
  return ["name", "member", "subscript"].includes(node.kind) || (node.kind === "prefix" && node.token.text === "*");
}

function calleeOf(context: Context, node: Expression): { callee: Expr; signature: FunctionType | undefined } {
  const callee = context.asPointer(context.value(node));
  const target: CType | undefined = callee.type.kind === "pointer" ? callee.type.target : undefined;
  return { callee, signature: target?.kind === "function" ? target : undefined };
}
