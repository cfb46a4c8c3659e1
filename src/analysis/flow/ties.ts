import type { Expr, Instruction, Local } from "../../ir/ir.js";
import { asOffsetLocal, isTracked, type Constraint, type State } from "./interval-state.js";
import { localsWrittenBy, returnsTwice } from "./operands.js";
import { rangeOfType, shifted, wrapped } from "./range.js";

interface Tie {
  readonly group: symbol;
  readonly offset: bigint;
  /** It was fitted to its type afterwards, so it follows from the others and says nothing of them. */
  readonly mayWrap: boolean;
}

/**
 * Locals that a block leaves a constant apart, so that a test on one tells of the others. `while (n-- > 0)` tests
 * a copy of the old `n`.
 */
export class Ties {
  private readonly byLocal = new Map<Local, Tie>();

  /** `state` is the one before the instruction. */
  record(state: State, instruction: Instruction): void {
    const isCopy = instruction.kind === "assign" && instruction.place.kind === "local";
    const tie = isCopy ? this.tieOf(state, instruction.value) : undefined;
    if (returnsTwice(instruction)) this.byLocal.clear();
    for (const local of localsWrittenBy(instruction)) {
      if (tie && isTracked(local)) this.byLocal.set(local, tie);
      else this.byLocal.delete(local);
    }
  }

  spread(constraint: Constraint): Constraint[] {
    const own = this.byLocal.get(constraint.local);
    if (!own || own.mayWrap) return [constraint];
    const tied = [...this.byLocal].filter(([, tie]) => tie.group === own.group);
    return tied.map(([local, tie]) => {
      const range = shifted(constraint.range, tie.offset - own.offset);
      return { local, range: tie.mayWrap ? wrapped(range, rangeOfType(local.type)!) : range };
    });
  }

  private tieOf(state: State, value: Expr): Tie | undefined {
    const source = asOffsetLocal(state, value);
    if (source) {
      const known = this.byLocal.get(source.local);
      const tie = known && !known.mayWrap ? known : { group: Symbol(), offset: 0n, mayWrap: false };
      this.byLocal.set(source.local, tie);
      return { ...tie, offset: tie.offset + source.offset };
    }
    if (value.kind !== "binary" || !"+-".includes(value.operator) || value.right.kind !== "integer") return undefined;
    const tie = this.tieOf(state, value.left);
    const step = value.operator === "+" ? value.right.value : -value.right.value;
    return tie && { ...tie, offset: tie.offset + step, mayWrap: true };
  }
}
