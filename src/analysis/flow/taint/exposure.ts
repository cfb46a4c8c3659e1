/** What makes an unvalidated parameter worth a comment, in a module that has not asked for the strict form. */
import type { Location } from "../../../c/location.js";
import { sizeOf } from "../../../c/types.js";
import type { Expr, IrFunction, Local } from "../../../ir/ir.js";
import { resolveCallee, type Callees } from "../callees.js";
import { storageReadBy } from "../identity.js";
import { isEverWritten, localReadBy, operandsOf, someNodeIn, walk, withoutCasts, type Operand } from "../operands.js";

function parameterIn(fn: IrFunction, value: Expr): Local | undefined {
  const local = localReadBy(withoutCasts(value));
  return local?.role === "parameter" && !isEverWritten(fn, local) ? local : undefined;
}

function fixedArray(pointer: Expr): number | undefined {
  const inner = withoutCasts(pointer);
  return inner.kind === "address" && inner.place.type.kind === "array" && (inner.place.type.length ?? 0) > 1
    ? sizeOf(inner.place.type)
    : undefined;
}

/** A number that the function never tests indexes an array of known length, sizes a copy into one, or divides. */
export function unboundedUse(
  fn: IrFunction,
  parameter: Local,
  callees: Callees,
): { readonly at: Location; readonly action: string } | undefined {
  const { type } = parameter;
  const isIt = (value: Expr): boolean => parameterIn(fn, value) === parameter;
  const isTested = fn.blocks.some(
    ({ terminator: end }) =>
      end.kind !== "return" &&
      operandsOf(end).some((operand) => storageReadBy(fn, operand).includes(`local ${parameter.id}`)),
  );
  // An enumeration states its own range.
  if (type.kind !== "integer" || type.enumerators || type.name === "_Bool" || isTested) return undefined;
  for (const step of fn.blocks.flatMap(({ instructions, terminator }) => [...instructions, terminator])) {
    let action: string | undefined;
    for (const operand of operandsOf(step)) {
      walk(operand, (node) => {
        const length =
          node.kind === "element" && node.base.type.kind === "array" && isIt(node.index)
            ? (node.base.type.length ?? 0)
            : 0;
        if (length > 1 && (type.signed || length < 2 ** (8 * type.size))) action ??= "is used as an index";
        if (node.kind === "binary" && node.type.kind === "integer" && "/%".includes(node.operator) && isIt(node.right))
          action ??= "is used as a divisor";
      });
    }
    const { name, model } = step.kind === "call" ? resolveCallee(step, fn, callees) : {};
    const sizesArray =
      step.kind === "call" &&
      model?.parameters?.some(({ extent, access }, index) => {
        const size = typeof extent === "object" && "argument" in extent ? step.args[extent.argument] : undefined;
        return access && size && isIt(size) && step.args[index] && fixedArray(step.args[index]) !== undefined;
      });
    if (sizesArray) action ??= `is used as a size by \`${name}\``;
    if (action !== undefined) return { at: step.at, action };
  }
  return undefined;
}

/** Where the function compares the parameter with null, also as part of a value. */
export function nullTestOf(fn: IrFunction, parameter: Local): Location | undefined {
  const isIt = (value: Expr): boolean => localReadBy(withoutCasts(value)) === parameter;
  const isTest = (node: Operand): boolean =>
    (node.kind === "compare" && (isIt(node.left) || isIt(node.right))) || (node.kind === "unary" && isIt(node.operand));
  return fn.blocks.find(
    (block) => (block.terminator.kind === "branch" && isIt(block.terminator.condition)) || someNodeIn(block, isTest),
  )?.terminator.at;
}
