/**
 * A function's hash covers every type that it can reach, so one new member in a central struct changes the hash of
 * most of a project. What the function does shows in its IR, where members have names. Two functions whose IR differs
 * only in the offsets of members do the same, and the size of a struct counts only where it bounds an object.
 */
import { sizeOf, type CType } from "../../c/index.js";
import { remember } from "../../common/collections.js";
import type { FunctionDefinition } from "../../ir/api.js";
import type { Expr, Local, Place } from "../../ir/ir.js";

type Sized = Expr | Place | Local;

const POSITIONS = new Set(["at", "argumentSpans", "statement", "unit", "offset"]);

export function doTheSame(a: FunctionDefinition, b: FunctionDefinition): boolean {
  const [first, second] = [a.lower(), b.lower()];
  if (first.kind === "skipped" || second.kind === "skipped") return false;
  return areAlike(first.ir, second.ir);
}

function isNode(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null;
}

function areAlike(first: unknown, second: unknown): boolean {
  if (!isNode(first) || !isNode(second)) return Object.is(first, second);
  if (Array.isArray(first))
    return first.length === second["length"] && first.every((item, index) => areAlike(item, second[index]));
  for (const key in second) if (!(key in first) && !agreeOn(key, first, second)) return false;
  for (const key in first) if (!agreeOn(key, first, second)) return false;
  return true;
}

function agreeOn(key: string, first: Record<string, unknown>, second: Record<string, unknown>): boolean {
  const [one, other] = [first[key], second[key]];
  if (POSITIONS.has(key)) return true;
  if (one === undefined || other === undefined) return one === other;
  if (key === "local") return (one as Local).id === (other as Local).id;
  if (key !== "type" && key !== "signature") return areAlike(one, other);
  return (
    spelled(one as CType) === spelled(other as CType) &&
    boundingSize(first as object as Sized) === boundingSize(second as object as Sized)
  );
}

const spellings = new WeakMap<CType, string>();

function spelled(type: CType): string {
  return remember(spellings, type, () => shapeOf(type));
}

/** Of a variable, of what has its address taken, and of what a call's result or an address is cast to. */
function boundingSize(node: Sized): number | undefined {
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
