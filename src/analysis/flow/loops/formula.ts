/**
 * Values on one way round a loop, as functions of what variables and memory held when the round began. A path
 * counts as feasible only when a search finds values that take it, so a search that gives up costs a finding and
 * never invents one.
 */
import type { Range } from "../range.js";
import type { Place } from "../../../ir/ir.js";

/** A variable, or a part of memory. */
export interface Cell {
  /** Equal for cells that are the same by construction. */
  readonly key: string;
  /** The variable that it is part of, or the pointer through which it is reached. */
  readonly root: string;
  /** `private`: a local whose address is never taken. `named`: any other variable. */
  readonly storage: "private" | "named" | "pointee";
  /** The innermost member of a struct, if it is one. */
  readonly member?: string | undefined;
  readonly isConst: boolean;
  /** What its address depends on. */
  readonly inputs: readonly Input[];
}

/** What a cell held when the round began, or what a pure function makes of such values. */
export interface Input {
  readonly text: string;
  /** Where the loop's own function reads it. */
  readonly place?: Place | undefined;
  readonly range: Range;
  /**
   * `character` and `byte` are elements of a buffer, which can be anything. An `opaque` value comes from a
   * function or a table, and may be tied to other inputs in ways that the search does not know.
   */
  readonly kind: "character" | "byte" | "pointer" | "number" | "opaque";
  /** Undefined for a function's result. */
  readonly cell: Cell | undefined;
  /** The inputs from which it is reached or computed. */
  readonly sources: readonly Input[];
}

export type Values = ReadonlyMap<Input, bigint>;

export interface Formula {
  /** Equal for values that are equal by construction. */
  readonly key: string;
  readonly inputs: readonly Input[];
  /** The constants in it, near which the search looks. */
  readonly constants: readonly bigint[];
  /** Set when it is the address of a known cell. */
  readonly target?: Cell;
  /** Undefined where C leaves the result undefined. */
  evaluate(values: Values): bigint | undefined;
}

export function constant(value: bigint): Formula {
  return { key: String(value), inputs: [], constants: [value], evaluate: () => value };
}

export function apply(
  name: string,
  operands: readonly Formula[],
  compute: (...values: bigint[]) => bigint | undefined,
): Formula {
  const formula: Formula = {
    key: `${name}(${operands.map((operand) => operand.key).join()})`,
    inputs: [...new Set(operands.flatMap((operand) => operand.inputs))],
    constants: operands.flatMap((operand) => operand.constants),
    evaluate(values) {
      const known = operands.map((operand) => operand.evaluate(values));
      return known.every((value) => value !== undefined) ? compute(...known) : undefined;
    },
  };
  const folded = formula.inputs.length === 0 ? formula.evaluate(new Map()) : undefined;
  return folded === undefined ? formula : constant(folded);
}

/** The inputs, and all that they come from. */
export function closureOf(inputs: readonly Input[]): Input[] {
  const all = new Set(inputs);
  for (const input of all) for (const source of input.sources) all.add(source);
  return [...all];
}

/** Letters first, so that the value shown to the reader is printable where it can be. */
const BYTES = Array.from({ length: 256 }, (_, index) => BigInt((index + 97) % 256));
const ADDRESSES = [4096n, 8192n, 0n, 4097n, 2048n];
const MOST_TRIALS = 3000;

function candidatesFor(input: Input, constants: readonly bigint[]): readonly bigint[] {
  const { min, max } = input.range;
  const near = [0n, ...constants].flatMap((value) => [value, value + 1n, value - 1n]);
  const all =
    input.kind === "pointer"
      ? ADDRESSES
      : max - min === 255n
        ? BYTES.map((byte) => (byte > max ? byte - 256n : byte))
        : [...near, 2n, min];
  return [...new Set(all)].filter((value) => min <= value && value <= max);
}

/** Values that make every condition non-zero. `previous` does so for all but the last. */
export function satisfy(conditions: readonly Formula[], previous: Values): Values | undefined {
  const newest = conditions.at(-1)!;
  if (newest.evaluate(previous)) return previous;
  const related = new Set([newest]);
  const inputs = new Set(newest.inputs);
  for (const input of inputs) {
    for (const condition of conditions.filter((each) => each.inputs.includes(input))) {
      related.add(condition);
      for (const other of condition.inputs) inputs.add(other);
    }
  }
  const order = [...inputs];
  const constants = [...related].flatMap((condition) => condition.constants);
  const decidedAt = order.map((_, depth) =>
    [...related].filter((each) => Math.max(...each.inputs.map((input) => order.indexOf(input))) === depth),
  );
  const candidates = order.map((input) => candidatesFor(input, constants));
  const values = new Map(previous);
  let trials = 0;
  const search = (depth: number): boolean =>
    depth === order.length ||
    candidates[depth]!.some((value) => {
      values.set(order[depth]!, value);
      return (
        trials++ < MOST_TRIALS &&
        decidedAt[depth]!.every((condition) => condition.evaluate(values)) &&
        search(depth + 1)
      );
    });
  return order.length > 0 && search(0) ? values : undefined;
}
