/** Walks over the operands of the IR. */
import { remember } from "../../common/collections.js";
import { operandsOf as childrenOf } from "../../ir/graph.js";
import type { Block, Call, Expr, Instruction, IrFunction, Local, Place, Terminator } from "../../ir/ir.js";

export type Operand = Expr | Place;

/** Visits a node, then everything below it. */
export function walk(node: Operand, visit: (node: Operand) => void): void {
  visit(node);
  for (const child of childrenOf(node)) walk(child, visit);
}

export function someNode(node: Operand, test: (node: Operand) => boolean): boolean {
  return test(node) || childrenOf(node).some((child) => someNode(child, test));
}

/** Whether the test holds for any node of the block's operands. */
export function someNodeIn({ instructions, terminator }: Block, test: (node: Operand) => boolean): boolean {
  const holds = (node: Operand): boolean => someNode(node, test);
  return instructions.some((each) => operandsOf(each).some(holds)) || operandsOf(terminator).some(holds);
}

/** The locals that the block uses, on their own, as the index of an array or a pointer. */
export function indexesIn({ instructions, terminator }: Block): Local[] {
  const found: Local[] = [];
  for (const operand of [...instructions, terminator].flatMap(operandsOf)) {
    walk(operand, (node) => {
      const local = (node.kind === "element" || node.kind === "offset") && localReadBy(withoutCasts(node.index));
      if (local) found.push(local);
    });
  }
  return found;
}

/** What a step reads, and the places that it writes. */
export function operandsOf(step: Instruction | Terminator): readonly Operand[] {
  switch (step.kind) {
    case "call":
      return [step.callee, ...step.args];
    case "assign":
      return [step.place, step.value];
    case "declare":
      return step.bytes ? [step.bytes] : [];
    case "zero":
      return [step.place];
    case "assembly":
      return [...step.outputs, ...step.inputs];
    case "branch":
      return [step.condition];
    case "discard":
    case "switch":
    case "return":
      return step.value ? [step.value] : [];
    default:
      return [];
  }
}

/** The variable, literal or `*p` that a member or an element belongs to. */
export function rootOf(place: Place): Exclude<Place, { kind: "field" | "element" }> {
  return place.kind === "field" || place.kind === "element" ? rootOf(place.base) : place;
}

/** The locals that an instruction changes by name, in whole or in part. */
export function localsWrittenBy(instruction: Instruction): readonly Local[] {
  const named = (places: readonly Place[]): Local[] =>
    places.map(rootOf).flatMap((root) => (root.kind === "local" ? [root.local] : []));
  switch (instruction.kind) {
    case "call":
      return instruction.result ? [instruction.result] : [];
    case "assign":
    case "zero":
      return named([instruction.place]);
    case "assembly":
      return named(instruction.outputs);
    case "declare":
      return [instruction.local];
    case "end":
      return instruction.locals;
    case "discard":
      return [];
  }
}

export function withoutCasts(expr: Expr): Expr {
  return expr.kind === "cast" ? withoutCasts(expr.operand) : expr;
}

/** The local that an expression merely reads. */
export function localReadBy(expr: Expr): Local | undefined {
  return expr.kind === "load" && expr.place.kind === "local" ? expr.place.local : undefined;
}

/** Nothing but the function's own assignments can change it. */
export function isPrivate(local: Local): boolean {
  return !local.addressTaken && !local.type.isVolatile;
}

/** The name in a direct call. */
export function calleeName(instruction: Instruction): string | undefined {
  return instruction.kind === "call" && instruction.callee.kind === "function" ? instruction.callee.name : undefined;
}

/** The call with which a failed assertion ends, if the block holds one. */
export function assertionFailureIn({ instructions }: Block): Call | undefined {
  return instructions.find((each): each is Call => calleeName(each) === "__assert_fail");
}

/** After such a call, a variable may hold what any later code put there. */
export function returnsTwice(instruction: Instruction): boolean {
  return /^(_*(builtin_)?(sig)?setjmp|vfork|getcontext)$/.test(calleeName(instruction) ?? "");
}

export function instructionsOf(fn: IrFunction): Instruction[] {
  // It is called often, and `flatMap` is slow in V8.
  const all: Instruction[] = [];
  for (const { instructions } of fn.blocks) for (const instruction of instructions) all.push(instruction);
  return all;
}

export function localsIn(operand: Operand): Local[] {
  const found: Local[] = [];
  walk(operand, (node) => node.kind === "local" && found.push(node.local));
  return found;
}

/** The locals that are assigned this one's value as it is. */
export function localsCopiedFrom(fn: IrFunction, source: Local): Local[] {
  return instructionsOf(fn).flatMap((step) =>
    step.kind === "assign" && step.place.kind === "local" && localReadBy(withoutCasts(step.value)) === source
      ? [step.place.local]
      : [],
  );
}

export function isEverWritten(fn: IrFunction, local: Local): boolean {
  return instructionsOf(fn).some((step) => localsWrittenBy(step).includes(local));
}

export function valuesReturnedBy({ blocks }: IrFunction): Expr[] {
  return blocks.flatMap(({ terminator: end }) => (end.kind === "return" && end.value ? [end.value] : []));
}

/** A call, and where it stands. */
export interface Placed {
  readonly call: Call;
  readonly block: number;
}

const placed = new WeakMap<IrFunction, Placed[]>();

export function callsIn(fn: IrFunction): Placed[] {
  return remember(placed, fn, () =>
    fn.blocks.flatMap(({ instructions }, block) =>
      instructions.flatMap((call) => (call.kind === "call" ? [{ call, block }] : [])),
    ),
  );
}

/** The variable that takes the call's result at once. */
export function holderOfResult({ blocks }: IrFunction, { call, block }: Placed): Local | undefined {
  const { instructions } = blocks[block]!;
  const next = instructions[instructions.indexOf(call) + 1];
  const isTaken = next?.kind === "assign" && call.result && localReadBy(withoutCasts(next.value)) === call.result;
  return isTaken && next.place.kind === "local" ? next.place.local : undefined;
}
