import { Lexer, tokensOf } from "../lexer.js";
import { countUpTo, SourceText } from "../source-text.js";
import { makeToken, type Token } from "../token.js";
import type { Preprocessed } from "./directives.js";
import { Expander, Progress, type Feed } from "./expander.js";
import type { Macro } from "./macro.js";

/** A point in a unit's active code. */
export interface Position {
  readonly run: number;
  readonly offset: number;
}

/** The unexpanded tokens of a unit's active code, from one position up to another. */
export class CodeFeed implements Feed {
  run = 0;
  private time = 0;
  private lexer: Lexer | undefined;

  constructor(
    protected readonly unit: Preprocessed,
    from: Position,
    private readonly to?: Position,
  ) {
    this.moveTo(from);
  }

  moveTo({ run: index, offset }: Position): void {
    const run = this.unit.runs[index];
    this.run = index;
    this.time = this.unit.times[index] ?? Infinity;
    this.lexer =
      run && new Lexer(run.source, Math.max(offset, run.start), index === this.to?.run ? this.to.offset : run.end);
  }

  position(): Position {
    return { run: this.run, offset: this.lexer?.offset ?? 0 };
  }

  atEndOfRun(): boolean {
    return this.lexer?.atEnd() ?? true;
  }

  next(): Token | undefined {
    for (;;) {
      const token = this.lexer?.next();
      if (token || this.run >= (this.to?.run ?? this.unit.runs.length - 1)) return token;
      this.moveTo({ run: this.run + 1, offset: 0 });
    }
  }

  macro(name: string): Macro | undefined {
    return this.unit.macros.get(name, this.time);
  }

  /**
   * Where the brace that closes the one just read is written, found without tokenizing. If an `#if` has left
   * braces open, it is the first in the first column, so that only one function is lost. Undefined when there is none, or
   * when a macro on the way opens or closes braces of its own.
   */
  findClosingBrace(): Position | undefined {
    const { runs, unbalancedMacros } = this.unit;
    let depth = 1;
    let inFirstColumn: Position | undefined;
    for (let index = this.run; index < runs.length; index++) {
      const { source, braces, start, end } = runs[index]!;
      const from = index === this.run ? this.lexer!.offset : start;
      let brace = countUpTo(braces, from - 1);
      while (brace < braces.length && depth > 0) {
        const offset = braces[brace++]!;
        const opens = source.text.charCodeAt(offset) === 0x7b;
        depth += opens ? 1 : -1;
        if (!opens && source.text[offset - 1] === "\n") inFirstColumn ??= { run: index, offset };
      }
      const to = depth === 0 ? braces[brace - 1]! : end;
      for (const name of unbalancedMacros) if (source.text.slice(from, to).includes(name)) return undefined;
      if (depth === 0) return { run: index, offset: to };
    }
    return inFirstColumn;
  }

  /** `#pragma pack` becomes an attribute of each struct that it covers, so that later stages need only tokens. */
  packAttribute(keyword: Token): Token[] {
    const alignment = this.unit.packing[this.run];
    if (!alignment || (keyword.text !== "struct" && keyword.text !== "union")) return [];
    const text = `__attribute__((pragma_pack(${alignment})))`;
    const tokens = tokensOf({ source: new SourceText("", text), start: 0, end: text.length });
    return tokens.map((token) => makeToken(token.kind, token.text, keyword, false, keyword.macro));
  }
}

/** The second half of preprocessing: appends the expansion of a stretch of active code to `tokens`. */
export function expandCode(unit: Preprocessed, from: Position, to: Position | undefined, tokens: Token[]): Token[] {
  const feed = new CodeFeed(unit, from, to);
  const expander = new Expander(feed, new Progress(unit.guesses));
  for (let token = expander.next(); token; token = expander.next()) {
    tokens.push(token);
    if (unit.packing[feed.run]) tokens.push(...feed.packAttribute(token));
  }
  return tokens;
}
