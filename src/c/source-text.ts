import type { Location } from "./location.js";

/** A file's text with its line continuations removed, and the way from an offset back to the line as written. */
export class SourceText {
  readonly text: string;
  /** Where each removed continuation stood. A line as written starts there. */
  private readonly splices: number[] = [];
  private lineStarts: number[] | undefined;
  /** Offsets of the second halves of surrogate pairs, which take no column. */
  private lowSurrogates: number[] = [];

  constructor(
    readonly path: string,
    written: string,
    /** The bytes that a character beyond ASCII takes in a string literal; undefined for UTF-8. */
    readonly bytesPerCharacter?: number,
  ) {
    let removed = 0;
    this.text = written.replace(/\\[ \t]*\n/g, (splice: string, offset: number) => {
      this.splices.push(offset - removed);
      removed += splice.length;
      return "";
    });
  }

  lineAt(offset: number): number {
    return countUpTo(this.starts(), offset);
  }

  locate(offset: number): Location {
    const line = this.lineAt(offset);
    const start = this.starts()[line - 1] ?? 0;
    const { lowSurrogates } = this;
    const halves = lowSurrogates.length && countUpTo(lowSurrogates, offset) - countUpTo(lowSurrogates, start);
    return { file: this.path, line, column: offset - start - halves + 1 };
  }

  /** The position just past the character before `end`, on that character's line. */
  locateEnd(end: number): { line: number; column: number } {
    const { line, column } = this.locate(end - 1);
    return { line, column: column + 1 };
  }

  private starts(): number[] {
    if (this.lineStarts) return this.lineStarts;
    const { text, splices } = this;
    const starts = [0];
    let splice = 0;
    for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) {
      while (splice < splices.length && splices[splice]! <= at) starts.push(splices[splice++]!);
      starts.push(at + 1);
    }
    while (splice < splices.length) starts.push(splices[splice++]!);
    this.lowSurrogates = Array.from(text.matchAll(/[\uDC00-\uDFFF]/g), (match) => match.index);
    return (this.lineStarts = starts);
  }
}

/** How many of the ascending `values` are at most `bound`. */
export function countUpTo(values: readonly number[], bound: number): number {
  let low = 0;
  let high = values.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (values[middle]! <= bound) low = middle + 1;
    else high = middle;
  }
  return low;
}
