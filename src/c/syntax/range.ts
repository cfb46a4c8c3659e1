import { errorAt, type Token } from "../token.js";

/** Tokens from `start` up to, not including, `end`. Syntax keeps its inner parts as ranges until they are needed. */
export interface Range {
  readonly tokens: readonly Token[];
  readonly start: number;
  readonly end: number;
}

export function wholeOf(tokens: readonly Token[]): Range {
  return { tokens, start: 0, end: tokens.length };
}

/** 1 for an opening bracket, -1 for a closing one, else 0. */
export function bracketStep(token: Token): number {
  if (token.kind !== "punctuator") return 0;
  const code = token.text.charCodeAt(0);
  if (code === 0x28 || code === 0x5b || code === 0x7b) return 1;
  return code === 0x29 || code === 0x5d || code === 0x7d ? -1 : 0;
}

/** A position in a range, with the moves that the readers share. */
export class Cursor {
  readonly tokens: readonly Token[];
  readonly end: number;
  index: number;

  constructor({ tokens, start, end }: Range) {
    this.tokens = tokens;
    this.index = start;
    this.end = end;
  }

  at(index: number): Token | undefined {
    return index < this.end ? this.tokens[index] : undefined;
  }

  /** Empty past the end. */
  text(index = this.index): string {
    return index < this.end ? this.tokens[index]!.text : "";
  }

  accept(text: string): boolean {
    if (this.text() !== text) return false;
    this.index++;
    return true;
  }

  range(start: number, end: number): Range {
    return { tokens: this.tokens, start, end };
  }

  /** The index after the bracket that closes the one at `open`. */
  afterGroup(open: number): number {
    let depth = 0;
    for (let index = open; index < this.end; index++) {
      depth += bracketStep(this.tokens[index]!);
      if (depth <= 0) return index + 1;
    }
    throw errorAt(this.at(open), `\`${this.text(open) || "("}\` is not closed`);
  }

  /** Moves past a group, and returns what is inside its brackets. */
  takeGroup(): Range {
    const open = this.index;
    this.index = this.afterGroup(open);
    return this.range(open + 1, Math.max(open + 1, this.index - 1));
  }

  /** The index of the first of `stops` outside brackets, else of the enclosing bracket or the end. */
  find(stops: readonly string[], from = this.index): number {
    let depth = 0;
    for (let index = from; index < this.end; index++) {
      const token = this.tokens[index]!;
      if (token.kind !== "punctuator") continue;
      if (depth === 0 && stops.includes(token.text)) return index;
      depth += bracketStep(token);
      if (depth < 0) return index;
    }
    return this.end;
  }

  takeUntil(stops: readonly string[]): Range {
    const start = this.index;
    this.index = this.find(stops);
    return this.range(start, this.index);
  }
}

/** The parts between separators outside brackets. A separator at the end starts no further part. */
export function split(range: Range, separator: string): Range[] {
  const cursor = new Cursor(range);
  const stops = [separator];
  const parts: Range[] = [];
  for (; cursor.index < range.end; cursor.index++) parts.push(cursor.takeUntil(stops));
  return parts;
}

export function isEmpty(range: Range): boolean {
  return range.start >= range.end;
}

export function firstOf(range: Range): Token | undefined {
  return isEmpty(range) ? undefined : range.tokens[range.start];
}
