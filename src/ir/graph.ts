import type { Expr, Place, Terminator } from "./ir.js";

/** The blocks that control can go to next. */
export function successors(terminator: Terminator): readonly number[] {
  switch (terminator.kind) {
    case "jump":
      return [terminator.target];
    case "branch":
      return [terminator.whenTrue, terminator.whenFalse];
    case "switch":
      return [...terminator.cases.map((each) => each.target), terminator.otherwise];
    case "indirect":
      return terminator.targets;
    case "return":
    case "unreachable":
      return [];
  }
}

/** The expressions and places directly inside one. */
export function operandsOf(node: Expr | Place): readonly (Expr | Place)[] {
  switch (node.kind) {
    case "deref":
      return [node.pointer];
    case "field":
      return [node.base];
    case "element":
      return [node.base, node.index];
    case "load":
    case "address":
      return [node.place];
    case "unary":
    case "cast":
      return [node.operand];
    case "binary":
    case "compare":
    case "distance":
      return [node.left, node.right];
    case "offset":
      return [node.pointer, node.index];
    default:
      return [];
  }
}
