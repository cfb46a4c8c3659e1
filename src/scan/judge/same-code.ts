/**
 * A function's hash covers every type that it can reach, so one new member in a central struct changes the hash of
 * most of a project. What the function does shows in its IR, where members have names. Two functions whose IR differs
 * only in the offsets of members do the same, and the size of a struct counts only where it bounds an object.
 */
import { sizeOf, type CType } from "../../c/index.js";
import type { FunctionDefinition } from "../../ir/api.js";
import type { Expr, Local, Place } from "../../ir/ir.js";

const POSITIONS = new Set(["at", "argumentSpans", "statement", "unit", "offset"]);

export function doTheSame(a: FunctionDefinition, b: FunctionDefinition): boolean {
  const [first, second] = [a.lower(), b.lower()];
  if (first.kind === "skipped" || second.kind === "skipped") return false;
  return JSON.stringify(first.ir, essence) === JSON.stringify(second.ir, essence);
}

function essence(this: object, key: string, value: unknown): unknown {
  if (POSITIONS.has(key)) return undefined;
  if (key === "local") return (value as Local).id;
  if (typeof value === "bigint" || typeof value === "number") return String(value);
  if (value === undefined || (key !== "type" && key !== "signature")) return value;
  return `${shapeOf(value as CType)} ${boundingSize(this as Expr | Place | Local)}`;
}

/** Of a variable, of what has its address taken, and of what a call's result or an address is cast to. */
function boundingSize(node: Expr | Place | Local): number | undefined {
  if ("role" in node) return sizeOf(node.type);
  if (node.kind === "address") return sizeOf(node.place.type);
  if (node.kind !== "cast" || node.type.kind !== "pointer") return undefined;
  const { operand } = node;
  const isResult =
    operand.kind === "load" && operand.place.kind === "local" && operand.place.local.role === "temporary";
  return isResult || operand.kind !== "load" ? sizeOf(node.type.target) : undefined;
}

function shapeOf(type: CType): string {
  const qualifiers = `${type.isConst ? "const " : ""}${type.isVolatile ? "volatile " : ""}`;
  switch (type.kind) {
    case "pointer":
      return `${qualifiers}*${shapeOf(type.target)}`;
    case "array":
      return `[${type.length}]${shapeOf(type.element)}`;
    case "function":
      return `(${type.parameters?.map(shapeOf).join()}${type.variadic ? "..." : ""})${shapeOf(type.result)}`;
    case "record":
      return `${qualifiers}${type.isUnion ? "union" : "struct"} ${type.tag}`;
    case "void":
      return `${qualifiers}void`;
    default:
      return qualifiers + type.name;
  }
}
