import type { Location } from "../../c/location.js";
import type { CType } from "../../c/types.js";
import { successors } from "../graph.js";
import type { Block, Instruction, Local, Terminator } from "../ir.js";

export type MutableLocal = { -readonly [Key in keyof Local]: Local[Key] };

interface OpenBlock {
  readonly instructions: Instruction[];
  terminator: Terminator | undefined;
}

/** Collects a function's blocks and locals. Code after a jump goes into a block that nothing reaches, and is dropped. */
export class Builder {
  readonly locals: MutableLocal[] = [];
  private readonly blocks: OpenBlock[] = [];
  /** The blocks in the order in which they were begun, which is the order of the source. */
  private readonly order = new Set<number>([0]);
  private readonly targeted = new Set<number>();
  private unevaluatedDepth = 0;
  current = this.newBlock();

  newBlock(): number {
    return this.blocks.push({ instructions: [], terminator: undefined }) - 1;
  }

  newLocal(name: string, type: CType, role: Local["role"], at: Location, text?: string): MutableLocal {
    const local = { id: this.locals.length, name, type, role, addressTaken: false, at, text };
    if (this.unevaluatedDepth === 0) this.locals.push(local);
    return local;
  }

  temporary(type: CType, at: Location, text: string): MutableLocal {
    return this.newLocal(`%${this.locals.length}`, type, "temporary", at, text);
  }

  takeAddress(local: Local): void {
    const own = this.locals[local.id];
    if (this.unevaluatedDepth === 0 && own === local) own.addressTaken = true;
  }

  emit(instruction: Instruction): void {
    this.blocks[this.current]!.instructions.push(instruction);
  }

  /** Ends the current block, and goes on in `next`. */
  terminate(terminator: Terminator, next = this.newBlock()): void {
    this.blocks[this.current]!.terminator = terminator;
    for (const target of successors(terminator)) this.targeted.add(target);
    this.moveTo(next);
  }

  /** Whether any jump so far leads to it. */
  isTargeted(block: number): boolean {
    return this.targeted.has(block);
  }

  moveTo(block: number): void {
    this.current = block;
    this.order.add(block);
  }

  jump(target: number, at: Location, next?: number): void {
    this.terminate({ kind: "jump", target, at }, next);
  }

  /** Lowers code for its type alone, as `sizeof` needs. */
  unevaluated<T>(lower: () => T): T {
    const resumed = this.current;
    this.current = this.newBlock();
    this.unevaluatedDepth++;
    try {
      return lower();
    } finally {
      this.unevaluatedDepth--;
      this.current = resumed;
    }
  }

  finish(end: Location): Block[] {
    const unreachable: Terminator = { kind: "unreachable", at: end };
    const reached = new Set([0]);
    for (const block of reached)
      for (const next of successors(this.blocks[block]!.terminator ?? unreachable)) reached.add(next);
    const kept = [...new Set([...this.order, ...reached])].filter((block) => reached.has(block));
    const numbers = new Map(kept.map((block, index) => [block, index]));
    return kept.map((block) => {
      const { instructions, terminator = unreachable } = this.blocks[block]!;
      return { instructions, terminator: renumbered(terminator, (target) => numbers.get(target)!) };
    });
  }
}

function renumbered(terminator: Terminator, to: (block: number) => number): Terminator {
  switch (terminator.kind) {
    case "jump":
      return { ...terminator, target: to(terminator.target) };
    case "branch":
      return { ...terminator, whenTrue: to(terminator.whenTrue), whenFalse: to(terminator.whenFalse) };
    case "switch": {
      const cases = terminator.cases.map((each) => ({ ...each, target: to(each.target) }));
      return { ...terminator, cases, otherwise: to(terminator.otherwise) };
    }
    case "indirect":
      return { ...terminator, targets: terminator.targets.map(to) };
    case "return":
    case "unreachable":
      return terminator;
  }
}
