import type { Atoms } from "../values/atoms.js";
import { baseOf, constant, isConstant, offsetFrom, plus } from "../values/term.js";
import type { Term } from "../values/term.js";
import { between, FAR, mayOverlap, newestOverlapping } from "./cells.js";
import type { Contents } from "./cells.js";
import type { Memory } from "./memory.js";

export interface StringAt {
  readonly length: Term;
  readonly text?: string | undefined;
  /** Set when reading it is a fault. */
  readonly flaw?: Extract<Contents, { kind: "unset" | "unterminated" }>;
}

const LONGEST_SCAN = 128;

function literalAt(text: string, offset: number): StringAt | undefined {
  if (offset < 0 || offset > text.length) return undefined;
  const [visible = ""] = text.slice(offset).split("\0", 1);
  return { length: constant(visible.length), text: visible };
}

/** The string that starts at `pointer`: read off the cells where they tell, else with an atom for its length. */
export function stringAt(memory: Memory, atoms: Atoms, pointer: Term): StringAt {
  const address = memory.arithmetic.pin(pointer);
  const base = baseOf(address);
  if (!base) return { length: atoms.length(address, 1) };
  const offset = offsetFrom(address, base);
  const start = Number(offset.constant);
  const { origin } = base;
  if (origin.kind === "string" && origin.elementSize === 1 && isConstant(offset)) {
    const literal = literalAt(origin.text, start);
    if (literal) return literal;
  }
  const { cells } = memory.object(base);
  const rest = isConstant(offset) ? between(start, FAR) : between(-FAR, FAR);
  const version = Math.max(newestOverlapping(cells, rest)?.time ?? 0, memory.versionOf(base));
  const unknown = { length: atoms.length(address, version) };
  if (!isConstant(offset)) return unknown;

  let text = "";
  while (text.length < LONGEST_SCAN) {
    const at = start + text.length;
    const cell = newestOverlapping(cells, between(at, at + 1));
    if (!cell || cell.lane.length > 0) return unknown;
    const { contents } = cell;
    if (contents.kind === "zero") return { length: constant(text.length), text };
    if (contents.kind === "unset") return text === "" ? { ...unknown, flaw: contents } : unknown;
    if (contents.kind === "value") {
      const character = cell.size === 1 ? memory.constraints.valueOf(contents.value) : undefined;
      if (character === undefined) return unknown;
      if (character === 0n) return { length: constant(text.length), text };
      text += String.fromCharCode(Number(BigInt.asUintN(8, character)));
      continue;
    }
    const later = cells.slice(cells.indexOf(cell) + 1);
    if (contents.kind === "filler") {
      const end = Math.min(cell.high, ...later.filter((other) => other.high > at).map((other) => other.low));
      const tail = end > at ? stringAt(memory, atoms, plus(address, end - start)).length : undefined;
      return tail && isConstant(tail) ? { length: plus(tail, end - start) } : unknown;
    }
    if (later.some((other) => mayOverlap(other, between(at, cell.high)))) return unknown;
    if (contents.kind === "unterminated") {
      const isFollowed = cells.some((other) => other.contents.kind !== "unset" && other.high > cell.high);
      return isFollowed && !contents.certain ? unknown : { ...unknown, flaw: contents };
    }
    if (contents.kind !== "string") return unknown;
    if (contents.text === undefined)
      return at === cell.start ? { length: plus(contents.length, text.length) } : unknown;
    const tail = literalAt(contents.text, at - cell.start);
    return tail ? { length: plus(tail.length, text.length), text: text + (tail.text ?? "") } : unknown;
  }
  return unknown;
}
