import { spellType } from "../c/spell-type.js";
import type { Expr, Instruction, IrFunction, Local, Place, Terminator } from "./ir.js";

/** The IR as text, with every conversion shown and every operation in parentheses. */
export function printFunction(ir: IrFunction): string {
  const counts = new Map<string, number>();
  for (const { name } of ir.locals) counts.set(name, (counts.get(name) ?? 0) + 1);
  const printer = new Printer((local) =>
    counts.get(local.name) === 1 && local.name ? local.name : `${local.name}.${local.id}`,
  );
  const parameters = [
    ...ir.parameters.map((local) => printer.declaration(local)),
    ...(ir.type.variadic ? ["..."] : []),
  ];
  const head = spellType(ir.type.result, `${ir.name}(${parameters.join(", ") || "void"})`);
  const lines = [`${ir.isStatic ? "static " : ""}${head} {`];
  for (const local of ir.locals.slice(ir.parameters.length)) lines.push(`  ${printer.declaration(local)}`);
  for (const [index, { instructions, terminator }] of ir.blocks.entries()) {
    lines.push(`b${index}:`);
    for (const instruction of instructions) lines.push(`  ${printer.instruction(instruction)}`);
    lines.push(`  ${printer.terminator(terminator)}`);
  }
  return `${lines.join("\n")}\n}\n`;
}

class Printer {
  constructor(private readonly nameOf: (local: Local) => string) {}

  declaration(local: Local): string {
    return spellType(local.type, this.nameOf(local));
  }

  instruction(instruction: Instruction): string {
    switch (instruction.kind) {
      case "call": {
        const { result, callee, args } = instruction;
        return `${result ? `${this.nameOf(result)} = ` : ""}call ${this.inner(callee)}(${this.list(args)})`;
      }
      case "assign":
        return `${this.operand(instruction.place)} = ${this.operand(instruction.value)}`;
      case "declare":
        return `declare ${this.nameOf(instruction.local)}${instruction.bytes ? `, ${this.operand(instruction.bytes)} bytes` : ""}`;
      case "zero":
        return `zero ${this.operand(instruction.place)}`;
      case "discard":
        return `discard ${this.operand(instruction.value)}`;
      case "end":
        return `end ${instruction.locals.map(this.nameOf).join(", ")}`;
      case "assembly":
        return `assembly writes (${this.list(instruction.outputs)}) reads (${this.list(instruction.inputs)})`;
    }
  }

  terminator(terminator: Terminator): string {
    switch (terminator.kind) {
      case "jump":
        return `jump b${terminator.target}`;
      case "branch":
        return `branch ${this.operand(terminator.condition)}, b${terminator.whenTrue}, b${terminator.whenFalse}`;
      case "switch": {
        const cases = terminator.cases.map(({ range, target }) => {
          const values = !range ? "?" : range.low === range.high ? range.low : `${range.low}...${range.high}`;
          return `${values}: b${target}, `;
        });
        return `switch ${this.operand(terminator.value)}, ${cases.join("")}else: b${terminator.otherwise}`;
      }
      case "indirect":
        return `jump to one of ${terminator.targets.map((target) => `b${target}`).join(", ")}`;
      case "return":
        return terminator.value ? `return ${this.operand(terminator.value)}` : "return";
      case "unreachable":
        return "unreachable";
    }
  }

  private list(operands: readonly (Expr | Place)[]): string {
    return operands.map((each) => this.operand(each)).join(", ");
  }

  private inner(node: Expr | Place): string {
    const { kind } = node.kind === "load" ? node.place : node;
    const isCompound = ["binary", "compare", "offset", "distance", "cast", "unary", "address", "deref"].includes(kind);
    return isCompound ? `(${this.operand(node)})` : this.operand(node);
  }

  private operand(node: Expr | Place): string {
    switch (node.kind) {
      case "local":
        return this.nameOf(node.local);
      case "global":
        return `@${node.global.name}`;
      case "string":
        return JSON.stringify(node.text);
      case "deref":
        return `*${this.inner(node.pointer)}`;
      case "field":
        return `${this.inner(node.base)}.${node.field.name}`;
      case "element":
        return `${this.inner(node.base)}[${this.operand(node.index)}]`;
      case "integer":
        return node.type.kind === "pointer" && node.value === 0n ? "null" : String(node.value);
      case "float":
        return /^-?\d+$/.test(String(node.value)) ? `${node.value}.0` : String(node.value);
      case "load":
        return this.operand(node.place);
      case "address":
        return `&${this.inner(node.place)}`;
      case "function":
        return node.name;
      case "unary":
        return node.operator + this.inner(node.operand);
      case "binary":
      case "compare":
        return `${this.inner(node.left)} ${node.operator} ${this.inner(node.right)}`;
      case "offset":
        return `${this.inner(node.pointer)} ${node.operator} ${this.inner(node.index)}`;
      case "distance":
        return `${this.inner(node.left)} - ${this.inner(node.right)}`;
      case "cast":
        return `(${spellType(node.type)})${this.inner(node.operand)}`;
      case "unknown":
        return `unknown(${node.name ?? ""})`;
    }
  }
}
