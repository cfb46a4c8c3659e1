/**
 * An object's contents are a list of writes, newest last; a read looks for the newest that overlaps it. An offset
 * with a symbolic part, such as `4 * i`, lies in its own lane: within a lane positions compare exactly, and across
 * lanes only by the span of bytes that each might touch.
 */
import type { Location } from "../../c/location.js";
import type { Shape } from "../values/atoms.js";
import type { Evidence, Story } from "../values/story.js";
import { equal, plus, sameParts } from "../values/term.js";
import type { Part, Term } from "../values/term.js";
import type { Factor } from "../scoring/factors.js";

export interface Unset {
  readonly kind: "unset";
  readonly time: number;
  readonly story: Story;
  /** Why it may have been written after all. */
  readonly discount?: Factor | undefined;
}

export type Contents =
  | { readonly kind: "value"; readonly value: Term; readonly shape: Shape }
  | { readonly kind: "zero"; readonly by: Evidence | undefined }
  | Unset
  | { readonly kind: "unknown" }
  /** A copy of what `address` held at `version`. */
  | { readonly kind: "mirror"; readonly address: Term; readonly version: number }
  /** A string of that length starts here. */
  | { readonly kind: "string"; readonly length: Term; readonly text?: string | undefined }
  /** Bytes that are all the same, and not NUL. */
  | { readonly kind: "filler" }
  /** Characters with no NUL among them, or, when not `certain`, none if the source was long enough. */
  | {
      readonly kind: "unterminated";
      readonly time: number;
      readonly story: Story;
      readonly certain: boolean;
      /** The copy that is at fault even if nothing here reads the result. */
      readonly leftIn?: { readonly at: Location; readonly text: () => string } | undefined;
    };

export interface Position {
  readonly lane: readonly Part[];
  readonly start: number;
  readonly size: number;
  /** The bytes that it might touch, whatever the lane's value. */
  readonly low: number;
  readonly high: number;
}

export interface Cell extends Position {
  readonly contents: Contents;
  readonly time: number;
}

export const UNKNOWN: Contents = { kind: "unknown" };
/** Stands for no limit, and keeps sums of offsets exact. */
export const FAR = 2 ** 44;
export const EVERYWHERE: Position = between(-FAR, FAR);

export function between(low: number, high: number): Position {
  return { lane: [], start: low, size: high - low, low, high };
}

/** Every cell is made here, so that all have one shape. */
export function cellAt({ lane, start, size, low, high }: Position, contents: Contents, time: number): Cell {
  return { lane, start, size, low, high, contents, time };
}

export function samePosition(first: Position, second: Position): boolean {
  return first.start === second.start && first.size === second.size && sameParts(first.lane, second.lane);
}

/** Two paths may know different bounds of one index, and so have written different stretches. */
export function sameReach(first: Position, second: Position): boolean {
  return samePosition(first, second) && first.low === second.low && first.high === second.high;
}

export function covers(outer: Position, inner: Position): boolean {
  if (!sameParts(outer.lane, inner.lane)) {
    return outer.lane.length === 0 && outer.low <= inner.low && inner.high <= outer.high;
  }
  return outer.start <= inner.start && inner.start + inner.size <= outer.start + outer.size;
}

export function mayOverlap(first: Position, second: Position): boolean {
  if (sameParts(first.lane, second.lane)) {
    return first.start < second.start + second.size && second.start < first.start + first.size;
  }
  if (first.low >= second.high || second.low >= first.high) return false;
  // `a[i].x` and `a[j].y` differ by whole elements plus the distance between the members.
  let stride = 0;
  for (const { factor } of [...first.lane, ...second.lane]) {
    let other = Math.abs(Number(factor));
    while (other !== 0) [stride, other] = [other, stride % other];
  }
  const gap = (((second.start - first.start) % stride) + stride) % stride;
  return gap < first.size || gap + second.size > stride;
}

export function newestOverlapping(cells: readonly Cell[], position: Position): Cell | undefined {
  return cells.findLast((cell) => mayOverlap(cell, position));
}

/** The part of a cell that lies within `[low, high)`, moved by `shift`. */
export function clip(cell: Cell, low: number, high: number, shift: number, time: number): Cell {
  const from = Math.max(cell.low, low);
  const to = Math.min(cell.high, high);
  let { contents } = cell;
  const whole = cell.lane.length === 0 && from === cell.low && to === cell.high;
  if (cell.lane.length > 0) contents = UNKNOWN;
  else if (contents.kind === "mirror")
    contents = { ...contents, address: plus(contents.address, Math.floor(from - cell.low)) };
  else if (!whole && contents.kind !== "zero" && contents.kind !== "unset") contents = UNKNOWN;
  return cellAt(between(from + shift, to + shift), contents, time);
}

export function sameContents(first: Contents, second: Contents): boolean {
  if (first === second) return true;
  if (first.kind === "value") return second.kind === "value" && equal(first.value, second.value);
  if (first.kind === "string") {
    return second.kind === "string" && equal(first.length, second.length) && first.text === second.text;
  }
  if (first.kind === "mirror") {
    return second.kind === "mirror" && first.version === second.version && equal(first.address, second.address);
  }
  return first.kind === second.kind && first.kind !== "unterminated";
}
