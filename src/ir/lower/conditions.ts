/** `&&`, `||`, `!` and `?:`, which become branches. */
import { extended } from "../../common/collections.js";
import type { Expression, ExpressionOf } from "../../c/syntax/tree.js";
import { locationOf, type Token } from "../../c/token.js";
import type { Expr } from "../ir.js";
import { constantValue, integer } from "./constants.js";
import type { Context } from "./context.js";
import { convert, load } from "./operators.js";

export function isLogical(node: Expression): node is ExpressionOf<"binary"> {
  return node.kind === "binary" && (node.token.text === "&&" || node.token.text === "||");
}

/** The value inside `__builtin_expect(value, likely)`. */
export function withoutHint(node: Expression): Expression {
  const isHint = node.kind === "call" && node.callee.kind === "name" && node.token.text.startsWith("__builtin_expect");
  return isHint && node.args[0] ? withoutHint(node.args[0]) : node;
}

function isTruthValue(node: Expression): boolean {
  return node.kind === "prefix"
    ? node.token.text === "!"
    : node.kind === "binary" && /^(?:&&|\|\||[=!]=|[<>]=?)$/.test(node.token.text);
}

/**
 * Ends the current block with tests of `written`. The caller says where to go on. `asker` is the `if`, `?` or
 * `&&`: a test that it makes in a macro is the macro's, although the operand may be written by the macro's user.
 */
export function branchOn(
  context: Context,
  written: Expression,
  whenTrue: number,
  whenFalse: number,
  asker?: Token,
): void {
  const node = withoutHint(written);
  const operator = node.token.text;
  const inner = asker?.macro ? asker : node.token;
  if (node.kind === "prefix" && operator === "!") return branchOn(context, node.operand, whenFalse, whenTrue, inner);
  if (node.kind === "binary") {
    if (operator === ",") {
      context.effect(node.left);
      return branchOn(context, node.right, whenTrue, whenFalse, inner);
    }
    if (operator === "&&" || operator === "||") {
      const second = context.builder.newBlock();
      branchOn(
        context,
        node.left,
        operator === "&&" ? second : whenTrue,
        operator === "&&" ? whenFalse : second,
        inner,
      );
      if (!context.builder.isTargeted(second)) return;
      context.builder.moveTo(second);
      return branchOn(context, node.right, whenTrue, whenFalse, inner);
    }
    const isZeroTest =
      (operator === "!=" || operator === "==") && node.right.kind === "number" && node.right.token.text === "0";
    if (isZeroTest && isTruthValue(withoutHint(node.left))) {
      return operator === "!="
        ? branchOn(context, node.left, whenTrue, whenFalse, inner)
        : branchOn(context, node.left, whenFalse, whenTrue, inner);
    }
  }
  branchOnValue(context, context.value(node), node, whenTrue, whenFalse, asker);
}

function branchOnValue(
  context: Context,
  condition: Expr,
  node: Expression,
  whenTrue: number,
  whenFalse: number,
  asker?: Token,
): void {
  const written = locationOf(node.token);
  const at = asker?.macro ? extended(written, { macro: asker.macro.name }) : written;
  const truth = constantTruth(condition);
  if (truth === undefined) context.builder.terminate({ kind: "branch", condition, whenTrue, whenFalse, at });
  else context.builder.jump(truth ? whenTrue : whenFalse, at);
}

function constantTruth(condition: Expr): boolean | undefined {
  if (condition.kind === "integer") return condition.value !== 0n;
  if (condition.kind === "float") return condition.value !== 0;
  return condition.kind === "address" && condition.place.kind === "string" ? true : undefined;
}

/** The truth of a test made of constants alone, found without emitting code. */
function knownTruth(context: Context, node: Expression): boolean | undefined {
  if (context.openTests.has(node) || !mayBeConstant(context, node)) return undefined;
  const value = constantValue(context.builder.unevaluated(() => context.value(node)));
  if (value === undefined) context.openTests.add(node);
  return value === undefined ? undefined : value !== 0n;
}

/** Judged from the syntax, so that ordinary tests are not lowered twice. */
function mayBeConstant(context: Context, node: Expression): boolean {
  switch (node.kind) {
    case "number":
    case "character":
      return true;
    case "type-operator":
      return !node.token.text.endsWith("va_arg") && node.token.text !== "_Generic";
    case "name":
      return (context.scope.lookup(node.token.text)?.kind ?? "enumerator") === "enumerator";
    case "prefix":
      return node.token.text === "sizeof" || mayBeConstant(context, node.operand);
    case "cast":
      return mayBeConstant(context, node.operand);
    case "binary":
      return mayBeConstant(context, node.right) && mayBeConstant(context, node.left);
    case "conditional":
      return [node.test, node.left ?? node.test, node.right].every((part) => mayBeConstant(context, part));
    case "call":
      return node.token.text === "__builtin_constant_p";
    default:
      return false;
  }
}

export function logicalValue(context: Context, node: ExpressionOf<"binary">): Expr {
  const { builder, target } = context;
  const at = locationOf(node.token);
  const left = knownTruth(context, node.left);
  const known = left === undefined || left === (node.token.text === "||") ? left : knownTruth(context, node.right);
  if (known !== undefined) return integer(known, target.int, at);
  const result = context.temporary(target.int, at, context.textOf(node));
  const [whenTrue, whenFalse, join] = [builder.newBlock(), builder.newBlock(), builder.newBlock()];
  branchOn(context, node, whenTrue, whenFalse);
  for (const block of [whenTrue, whenFalse]) {
    builder.moveTo(block);
    context.assign(result, integer(block === whenTrue, target.int, at), at);
    builder.jump(join, at);
  }
  builder.moveTo(join);
  return load(result);
}

export function conditionalValue(context: Context, node: ExpressionOf<"conditional">): Expr {
  const { builder, operators } = context;
  const at = locationOf(node.token);
  const known = knownTruth(context, node.test);
  if (known !== undefined) {
    const [left, right] = [node.left ?? node.test, node.right].map((arm, index) =>
      known === (index === 0) ? context.value(arm) : builder.unevaluated(() => context.value(arm)),
    ) as [Expr, Expr];
    const type = operators.conditionalType(left, right);
    return type.kind === "void" ? context.nothing(node.token) : convert(known ? left : right, type);
  }
  const [whenTrue, whenFalse, join] = [builder.newBlock(), builder.newBlock(), builder.newBlock()];
  const tested = node.left ? undefined : context.snapshot(context.value(node.test), node.test);
  if (tested) branchOnValue(context, tested, node.test, whenTrue, whenFalse, node.token);
  else branchOn(context, node.test, whenTrue, whenFalse, node.token);
  const lowerArm = (block: number, arm: Expression | undefined): { value: Expr; end: number } => {
    builder.moveTo(block);
    return { value: arm ? context.value(arm) : tested!, end: builder.current };
  };
  const arms = [lowerArm(whenTrue, node.left), lowerArm(whenFalse, node.right)] as const;
  const type = operators.conditionalType(arms[0].value, arms[1].value);
  const result = type.kind === "void" ? undefined : context.temporary(type, at, context.textOf(node));
  for (const { value, end } of arms) {
    builder.moveTo(end);
    if (result) context.assign(result, value, value.at);
    builder.jump(join, at);
  }
  builder.moveTo(join);
  return result ? load(result) : context.nothing(node.token);
}

/** Runs one of two actions, either of which may be absent. */
export function choose(
  context: Context,
  token: Token,
  test: Expression,
  ifTrue?: () => void,
  ifFalse?: () => void,
): void {
  const { builder } = context;
  const join = builder.newBlock();
  const [whenTrue, whenFalse] = [ifTrue ? builder.newBlock() : join, ifFalse || !ifTrue ? builder.newBlock() : join];
  branchOn(context, test, whenTrue, whenFalse, token);
  for (const [block, action] of [
    [whenTrue, ifTrue],
    [whenFalse, ifFalse],
  ] as const) {
    if (block === join) continue;
    builder.moveTo(block);
    action?.();
    builder.jump(join, locationOf(test.token));
  }
  builder.moveTo(join);
}
