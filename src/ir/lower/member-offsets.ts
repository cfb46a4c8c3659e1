/** `(char *)&p->member - (char *)p` is `offsetof` for compilers without `typeof`, and `p` need have no value. */
import type { Location } from "../../c/location.js";
import { spellType } from "../../c/spell-type.js";
import type { CType } from "../../c/types.js";
import { wrap } from "../../c/typing/conversions.js";
import { operandsOf } from "../graph.js";
import type { Expr, Place } from "../ir.js";
import { constantValue, fromOffsetOf, integer, offsetWithin } from "./constants.js";

/** An address, as a base and the members and elements that lead on from it. */
interface Reach {
  /** A pointer or a variable; undefined for a constant address. */
  readonly base: Expr | Place | undefined;
  readonly path: string;
  /** Undefined when the struct's layout is unknown. */
  readonly bytes: bigint | undefined;
}

/** The constant that `left - right` is, of that type, when both are byte addresses within one object. */
export function memberDistance(left: Expr, right: Expr, type: CType, at: Location): Expr | undefined {
  if (!countsBytes(left.type) || !countsBytes(right.type) || type.kind !== "integer") return undefined;
  const to = reachOf(left);
  const from = reachOf(right);
  if (!to || !from || (to.path === "" && from.path === "")) return undefined;
  if (to.base && from.base ? !isSame(to.base, from.base) : to.base !== from.base) return undefined;
  if (to.bytes === undefined || from.bytes === undefined)
    return { kind: "unknown", name: `offsetof(${to.path})${from.path && ` - offsetof(${from.path})`}`, type, at };
  return fromOffsetOf(integer(wrap(to.bytes - from.bytes, type), type, at));
}

export function pointsToBytes(type: CType): boolean {
  return (
    type.kind === "pointer" &&
    (type.target.kind === "void" || (type.target.kind === "integer" && type.target.size === 1))
  );
}

function countsBytes(type: CType): boolean {
  return type.kind === "integer" || pointsToBytes(type);
}

/** A cast to a narrow or floating type changes an address. */
function uncast(expr: Expr): Expr {
  const { type } = expr;
  const keepsValue = type.kind === "integer" ? type.size >= 4 : type.kind !== "float";
  return expr.kind === "cast" && keepsValue ? uncast(expr.operand) : expr;
}

function reachOf(written: Expr): Reach | undefined {
  const expr = uncast(written);
  if (expr.kind === "integer") {
    const isMember = expr.fromOffsetOf && written.type.kind === "pointer";
    return { base: undefined, path: isMember ? String(expr.value) : "", bytes: expr.value };
  }
  if (expr.kind !== "address") return { base: expr, path: "", bytes: 0n };
  const path = pathTo(expr.place);
  if (path === undefined) return undefined;
  const { root, offset } = offsetWithin(expr.place);
  return {
    base: root.kind === "deref" ? uncast(root.pointer) : root,
    path: path && `${spellType(root.type)}, ${path}`,
    bytes: offset === undefined ? undefined : BigInt(offset),
  };
}

/** Undefined when an index varies. */
function pathTo(place: Place): string | undefined {
  if (place.kind !== "field" && place.kind !== "element") return "";
  const before = pathTo(place.base);
  if (before === undefined) return undefined;
  if (place.kind === "field") return `${before && `${before}.`}${place.field.name}`;
  const index = constantValue(place.index);
  return index === undefined ? undefined : `${before}[${index}]`;
}

/** Operands have no side effects, so two of one instruction that are built alike are equal. */
function isSame(one: Expr | Place, other: Expr | Place): boolean {
  const label = labelOf(one);
  if (one.kind !== other.kind || label === undefined || label !== labelOf(other)) return false;
  const theirs = operandsOf(other);
  return operandsOf(one).every((operand, index) => isSame(operand, theirs[index]!));
}

/** What tells a node from others of its kind with the same operands; undefined when it equals none. */
function labelOf(node: Expr | Place): unknown {
  if (node.kind === "local") return node.local;
  if (node.kind === "global") return node.global.key;
  if (node.kind === "field") return node.field.name;
  if (node.kind === "unknown" || node.kind === "function") return node.name;
  if (node.kind === "string") return undefined;
  if (node.kind === "cast") return spellType(node.type);
  return "value" in node ? node.value : "operator" in node ? node.operator : node.kind;
}
