import { spellType } from "../c/spell-type.js";
import type { CType } from "../c/types.js";
import { fits, isArithmetic, sameType } from "../c/typing/conversions.js";
import { operandsOf, successors } from "./graph.js";
import type { Expr, Instruction, IrFunction, Local, Place, Terminator } from "./ir.js";

/** The ways in which a function breaks the promises of the IR. The lowering should never give any. */
export function validateFunction(ir: IrFunction): string[] {
  const validator = new Validator(ir);
  validator.shape();
  ir.blocks.forEach(({ instructions, terminator }, index) => {
    validator.where = `b${index}`;
    for (const instruction of instructions) validator.instruction(instruction);
    validator.terminator(terminator);
  });
  return validator.problems;
}

class Validator {
  readonly problems: string[] = [];
  where = "function";

  constructor(private readonly ir: IrFunction) {}

  private require(holds: boolean, problem: string): void {
    if (!holds) this.problems.push(`${this.where}: ${problem}`);
  }

  private requireType(actual: CType, wanted: CType, what: string): void {
    if (!sameType(actual, wanted))
      this.require(false, `${what} has type ${spellType(actual)}, not ${spellType(wanted)}`);
  }

  shape(): void {
    const { locals, parameters, blocks } = this.ir;
    this.require(
      locals.every((local, index) => local.id === index),
      "a local's id is not its index",
    );
    this.require(
      parameters.every((local, index) => locals[index] === local),
      "the parameters are not the first locals",
    );
    this.require(blocks.length > 0, "there is no entry block");
    const reached = new Set([0]);
    for (const index of reached)
      for (const next of blocks[index] ? successors(blocks[index].terminator) : []) reached.add(next);
    this.require(
      blocks.every((_, index) => reached.has(index)),
      "a block cannot be reached",
    );
  }

  private local(local: Local): void {
    this.require(this.ir.locals[local.id] === local, `${local.name} is not a local of this function`);
  }

  instruction(instruction: Instruction): void {
    switch (instruction.kind) {
      case "call": {
        const { result, callee, args, signature, argumentSpans } = instruction;
        if (result) this.local(result);
        this.require(callee.type.kind === "pointer", "the callee is not a pointer");
        this.require(argumentSpans.length === args.length, "arguments and their spans differ in number");
        args.forEach((arg, index) =>
          this.requireType(arg.type, signature?.parameters?.[index] ?? arg.type, "an argument"),
        );
        return this.operands([callee, ...args]);
      }
      case "assign":
        if (instruction.place.type.kind !== "array")
          this.requireType(instruction.value.type, instruction.place.type, "an assigned value");
        return this.operands([instruction.place, instruction.value]);
      case "declare":
        this.local(instruction.local);
        return this.operands(instruction.bytes ? [instruction.bytes] : []);
      case "zero":
        return this.operands([instruction.place]);
      case "discard":
        return this.operands([instruction.value]);
      case "end":
        return instruction.locals.forEach((local) => this.local(local));
      case "assembly":
        return this.operands([...instruction.outputs, ...instruction.inputs]);
    }
  }

  terminator(terminator: Terminator): void {
    for (const target of successors(terminator)) {
      this.require(target > 0 && target < this.ir.blocks.length, `there is a jump to b${target}`);
    }
    if (terminator.kind === "branch") this.operands([terminator.condition]);
    if (terminator.kind === "switch") this.operands([terminator.value]);
    if (terminator.kind === "return" && terminator.value) {
      this.requireType(terminator.value.type, this.ir.type.result, "the returned value");
      this.operands([terminator.value]);
    }
  }

  private operands(nodes: readonly (Expr | Place)[]): void {
    for (const node of nodes) {
      this.operand(node);
      this.operands(operandsOf(node));
    }
  }

  private operand(node: Expr | Place): void {
    switch (node.kind) {
      case "local":
        return this.local(node.local);
      case "deref":
      case "offset":
        return this.require(node.pointer.type.kind === "pointer", `the operand of ${node.kind} is not a pointer`);
      case "element":
        return this.require(node.base.type.kind === "array", "an element's base is not an array");
      case "integer":
        return this.require(
          node.type.kind === "integer" ? fits(node.value, node.type) : node.type.kind === "pointer",
          `${node.value} does not fit its type`,
        );
      case "address": {
        let root = node.place;
        while (root.kind === "field" || root.kind === "element") root = root.base;
        return this.require(
          root.kind !== "local" || root.local.addressTaken,
          "a local's address is taken, and it is not marked",
        );
      }
      case "binary":
        if (!isArithmetic(node.type)) return;
        this.requireType(node.left.type, node.type, `the left operand of ${node.operator}`);
        if (node.operator !== "<<" && node.operator !== ">>")
          this.requireType(node.right.type, node.type, `the right operand of ${node.operator}`);
        return;
      case "compare":
        if (isArithmetic(node.left.type) && isArithmetic(node.right.type))
          this.requireType(node.right.type, node.left.type, "a compared value");
        return;
      default:
    }
  }
}
