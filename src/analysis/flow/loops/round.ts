/** The memory of one way round a loop: what has been written, and the formula for each expression. */
import { applyArithmetic, applyComparison } from "../../../c/arithmetic.js";
import type { CType } from "../../../c/types.js";
import { describe } from "../../../ir/describe.js";
import type { Expr, Local, Place } from "../../../ir/ir.js";
import { isPrivate } from "../operands.js";
import { covers, EITHER_TRUTH, exactly, rangeOfType, wrapped, type Range } from "../range.js";
import { apply, constant, type Cell, type Formula, type Input } from "./formula.js";

/** What all the ways round one loop share. */
export interface RoundStart {
  /** The formula for each cell that was read before it was written, by the cell's key. */
  readonly initial: Map<string, Formula>;
  rangeOf(local: Local): Range | undefined;
}

/** Longer formulas are given up, as copies of a value can double their size at each step. */
const LONGEST_KEY = 400;
const SOME_ADDRESS = 1n << 20n;

function mayOverlap(written: Cell, read: Cell): boolean {
  if (written.member && read.member && written.member !== read.member) return false;
  if (written.root === read.root) return true;
  if (written.storage === "private" || read.storage === "private") return false;
  return (written.storage === "pointee" || read.storage === "pointee") && !read.isConst;
}

export function cellOfLocal(local: Local, frame: number): Cell {
  const key = `${frame}:${local.id}`;
  return { key, root: key, storage: isPrivate(local) ? "private" : "named", isConst: false, inputs: [] };
}

export function cellAt(pointer: Formula, isConst: boolean): Cell {
  const { key, inputs, target } = pointer;
  // `p[1]` is reached through the same pointer as `*p`, so a write to one may be a write to the other.
  const root = inputs.find((input) => input.kind === "pointer")?.cell?.key ?? key;
  return target ?? { key: `*${key}`, root: `*${root}`, storage: "pointee", isConst, inputs };
}

function fitted(formula: Formula, type: CType): Formula | undefined {
  const limits = rangeOfType(type);
  if (!limits) return undefined;
  const fit = (value: bigint): bigint =>
    limits === EITHER_TRUTH ? BigInt(value !== 0n) : wrapped(exactly(value), limits).min;
  return apply(`to${limits.max}`, [formula], fit);
}

/** A value that is undefined cannot be told, and may differ from round to round. `frame` is 0 outside callees. */
export class Round {
  constructor(
    private readonly start: RoundStart,
    private readonly written = new Map<string, { readonly cell: Cell; readonly value: Formula | undefined }>(),
  ) {}

  fork(): Round {
    return new Round(this.start, new Map(this.written));
  }

  write(cell: Cell, value: Formula | undefined): void {
    for (const [key, other] of this.written) {
      if (mayOverlap(cell, other.cell)) this.written.set(key, { cell: other.cell, value: undefined });
    }
    this.written.set(cell.key, { cell, value });
  }

  /** Whether the cell still holds what it did when the round began. */
  preserves(cell: Cell): boolean {
    const entry = this.written.get(cell.key);
    if (entry) return entry.value !== undefined && entry.value.key === this.start.initial.get(cell.key)?.key;
    return ![...this.written.values()].some((other) => mayOverlap(other.cell, cell));
  }

  cellOf(place: Place, frame: number): Cell | undefined {
    switch (place.kind) {
      case "local":
        return cellOfLocal(place.local, frame);
      case "global":
      case "string": {
        const key = place.kind === "global" ? place.global.key : JSON.stringify(place.text);
        return {
          key,
          root: key,
          storage: "named",
          isConst: place.kind === "string" || Boolean(place.type.isConst),
          inputs: [],
        };
      }
      case "deref": {
        const pointer = this.valueOf(place.pointer, frame);
        return pointer && cellAt(pointer, Boolean(place.type.isConst));
      }
      case "field": {
        const base = this.cellOf(place.base, frame);
        const { type } = place.base;
        const member = type.kind === "record" && !type.isUnion ? place.field.name : undefined;
        return base && { ...base, key: `${base.key}.${place.field.name}`, member };
      }
      case "element": {
        const [base, index] = [this.cellOf(place.base, frame), this.valueOf(place.index, frame)];
        return (
          base && index && { ...base, key: `${base.key}[${index.key}]`, inputs: [...base.inputs, ...index.inputs] }
        );
      }
    }
  }

  valueOf(expr: Expr, frame: number): Formula | undefined {
    const formula = this.compute(expr, frame);
    return formula && formula.key.length <= LONGEST_KEY ? formula : undefined;
  }

  /** A value of its own for each key, which stays the same for as long as `sources` do. */
  input(key: string, input: Input): Formula {
    if (!this.start.initial.has(key)) {
      this.start.initial.set(key, { key, inputs: [input], constants: [], evaluate: (values) => values.get(input) });
    }
    return this.start.initial.get(key)!;
  }

  private compute(expr: Expr, frame: number): Formula | undefined {
    const both = (
      left: Expr,
      right: Expr,
      combine: (left: Formula, right: Formula) => Formula | undefined,
    ): Formula | undefined => {
      const [first, second] = [this.valueOf(left, frame), this.valueOf(right, frame)];
      return first && second && combine(first, second);
    };
    switch (expr.kind) {
      case "integer":
        return constant(expr.value);
      case "load":
        return this.load(expr.place, frame);
      case "address": {
        const target = this.cellOf(expr.place, frame);
        return (
          target && {
            key: `&${target.key}`,
            inputs: target.inputs,
            constants: [],
            target,
            evaluate: () => SOME_ADDRESS,
          }
        );
      }
      case "cast": {
        const [operand, from, to] = [
          this.valueOf(expr.operand, frame),
          rangeOfType(expr.operand.type),
          rangeOfType(expr.type),
        ];
        return operand && from && to && (covers(to, from) ? operand : fitted(operand, expr.type));
      }
      case "unary": {
        const operand = this.valueOf(expr.operand, frame);
        const compute = {
          "-": (value: bigint) => -value,
          "~": (value: bigint) => ~value,
          "!": (value: bigint) => BigInt(!value),
        };
        return operand && fitted(apply(expr.operator, [operand], compute[expr.operator]), expr.type);
      }
      case "binary":
        return both(expr.left, expr.right, (left, right) =>
          fitted(
            apply(expr.operator, [left, right], (a, b) => applyArithmetic(expr.operator, a, b)),
            expr.type,
          ),
        );
      case "compare":
        return both(expr.left, expr.right, (left, right) =>
          // Different objects have no order, and the search gives them all one address.
          left.target && right.target
            ? undefined
            : apply(expr.operator, [left, right], (a, b) => BigInt(applyComparison(expr.operator, a, b)!)),
        );
      case "offset":
        return both(expr.pointer, expr.index, (pointer, index) => moved(pointer, expr.operator, index));
      case "distance":
        return both(expr.left, expr.right, (left, right) => apply("-", [left, right], (a, b) => a - b));
      default:
        return undefined;
    }
  }

  private load(place: Place, frame: number): Formula | undefined {
    const [cell, limits] = [this.cellOf(place, frame), rangeOfType(place.type)];
    if (!cell || !limits || place.type.isVolatile || cell.key === "errno") return undefined;
    const entry = this.written.get(cell.key);
    if (entry) return entry.value;
    if (!this.preserves(cell) || (place.kind === "local" && frame > 0)) return undefined;
    const range = (place.kind === "local" && this.start.rangeOf(place.local)) || limits;
    const formula = this.input(cell.key, {
      text: describe(place),
      place: frame === 0 ? place : undefined,
      range,
      kind: kindOf(place, cell),
      cell,
      sources: cell.inputs,
    });
    // The same byte may be read as signed in one place and as unsigned in another.
    return covers(limits, formula.inputs[0]!.range) ? formula : fitted(formula, place.type);
  }
}

function moved(pointer: Formula, operator: "+" | "-", index: Formula): Formula | undefined {
  if (index.key === "0") return pointer;
  return pointer.target ? undefined : apply(operator, [pointer, index], (a, b) => applyArithmetic(operator, a, b));
}

function kindOf({ type, kind }: Place, cell: Cell): Input["kind"] {
  if (type.kind === "pointer") return "pointer";
  const isElement = kind === "deref" || kind === "element";
  const isLookUp = cell.inputs.some((input) => input.kind !== "pointer" && input.kind !== "number");
  if (isElement && (isLookUp || (cell.isConst && cell.storage === "named"))) return "opaque";
  if (!isElement || type.kind !== "integer" || type.size !== 1 || type.name === "_Bool") return "number";
  return type.name === "char" ? "character" : "byte";
}
