import type { Location } from "../../c/location.js";
import { spell } from "../../c/syntax/spell.js";
import type { BlockStatement, Expression } from "../../c/syntax/tree.js";
import { locationOf, type Token } from "../../c/token.js";
import type { CType } from "../../c/types.js";
import { unqualified } from "../../c/typing/conversions.js";
import type { Scope, Variable } from "../../c/typing/scope.js";
import { unknownType, voidType, type Target } from "../../c/typing/target.js";
import type { TypeBuilder } from "../../c/typing/type-builder.js";
import type { Expr, Local, Place } from "../ir.js";
import { Builder } from "./builder.js";
import { fromOffsetOf, integer, offsetWithin } from "./constants.js";
import { convert, load, Operators, unknown } from "./operators.js";

/** The state that the parts of the lowering share, and the entry points through which they call one another. */
export abstract class Context {
  readonly builder = new Builder();
  readonly target: Target;
  readonly operators: Operators;
  readonly locals = new Map<Variable, Local>();
  /** The size in bytes of each variable-length array. */
  readonly variableSizes = new Map<Local, Expr>();
  /** Tests that were tried as constants in vain. Trying nested ones again would take exponential time. */
  readonly openTests = new Set<Expression>();
  /** Some variable so far has a cleanup function. */
  hasCleanup = false;

  constructor(
    readonly types: TypeBuilder,
    /** Those that the expressions' `first` and `last` index. */
    readonly tokens: readonly Token[],
    public scope: Scope,
  ) {
    this.target = types.target;
    this.operators = new Operators(types.target);
  }

  /** An lvalue comes back as a `load`, even of an array. */
  abstract operand(node: Expression): Expr;
  /** Lowers an expression whose value is not used. */
  abstract effect(node: Expression): void;
  /** The value of `({ ... })`. */
  abstract statementsValue(block: BlockStatement, node: Expression): Expr;
  abstract takeLabelAddress(label: string): void;
  /** Makes a compound literal end with the block that is open. */
  abstract endWithBlock(local: Local, at: Location): void;

  value(node: Expression): Expr {
    return this.decay(this.operand(node));
  }

  /** What is no lvalue, such as a call's result, is first put in a temporary. */
  place(node: Expression, operand = this.operand(node)): Place {
    // A call that is used as an object is a macro, which names one that lies elsewhere.
    if (node.kind === "call" && operand.type.kind === "unknown") {
      const { type, at } = operand;
      return { kind: "deref", pointer: unknown(this.target.pointerTo(type), at), type, at };
    }
    return operand.kind === "load" ? operand.place : this.spill(operand, this.textOf(node));
  }

  decay(operand: Expr): Expr {
    if (operand.kind !== "load" || operand.type.kind !== "array") return operand;
    return this.address(operand.place, operand.at, operand.type.element);
  }

  address(place: Place, at: Location, pointee = place.type): Expr {
    const type = this.target.pointerTo(pointee);
    const { root, offset } = offsetWithin(place);
    if (root.kind === "local") this.builder.takeAddress(root.local);
    // `&((T *)0)->member` is `offsetof` by hand, and dereferences nothing.
    if (root.kind === "deref" && root.pointer.kind === "integer") {
      if (offset === undefined) return unknown(type, at);
      const address = integer(root.pointer.value + BigInt(offset), type, at);
      return place === root ? address : fromOffsetOf(address);
    }
    return { kind: "address", place, type, at };
  }

  dereference(operand: Expr, at: Location): Place {
    const pointer = this.asPointer(operand);
    // Macros that take `&x` are full of `(&x)->member`.
    if (pointer.kind === "address" && pointer.type.kind === "pointer" && pointer.type.target === pointer.place.type)
      return pointer.place;
    return { kind: "deref", pointer, type: pointer.type.kind === "pointer" ? pointer.type.target : unknownType(), at };
  }

  asPointer(operand: Expr): Expr {
    return operand.type.kind === "pointer" ? operand : convert(operand, this.target.pointerTo(unknownType()));
  }

  assign(place: Place, value: Expr, at: Location): void {
    this.builder.emit({ kind: "assign", place, value: convert(value, place.type), at });
  }

  temporary(type: CType, at: Location, text: string): Place & { kind: "local" } {
    return placeOf(this.builder.temporary(unqualified(type), at, text), at);
  }

  /** Keeps a value as it is now. */
  spill(value: Expr, text: string): Place {
    const place = this.temporary(value.type.kind === "void" ? unknownType() : value.type, value.at, text);
    this.assign(place, value, value.at);
    return place;
  }

  snapshot(value: Expr, node: Expression): Expr {
    const isFixed =
      value.kind === "load"
        ? value.place.kind === "local" && value.place.local.role === "temporary"
        : value.kind === "integer";
    return isFixed || value.type.kind === "void" ? value : load(this.spill(value, this.textOf(node)));
  }

  discard(value: Expr, at: Location): void {
    const isTemporary = value.kind === "load" && value.place.kind === "local" && value.place.local.role === "temporary";
    if (isTemporary || value.kind === "integer" || value.kind === "unknown" || value.kind === "function") return;
    this.builder.emit({ kind: "discard", value, at });
  }

  nothing(token: Token): Expr {
    return unknown(voidType, locationOf(token));
  }

  textOf(node: Expression): string {
    return spell(this.tokens, node.first, node.last);
  }
}

export function placeOf(local: Local, at: Location): Place & { kind: "local" } {
  return { kind: "local", local, type: local.type, at };
}
