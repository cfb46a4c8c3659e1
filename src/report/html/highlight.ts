import { lex, type RawToken } from "../../c/raw-tokens.js";
import type { Sources } from "../sources.js";
import { markup, type Markup } from "./markup.js";

const MOST_CHARACTERS = 400;

/** The part of a token that lies on one line, in code points from 0. */
interface Piece {
  readonly from: number;
  readonly to: number;
  readonly style: string;
}

function styleOf(token: RawToken, before: RawToken | undefined): string {
  const isDirectiveName = token.inDirective && (token.startsLine || (before?.startsLine && before.text === "#"));
  if (token.kind === "comment") return "comment";
  if (isDirectiveName || token.kind === "keyword") return "keyword";
  if (token.kind === "string" || token.kind === "character" || token.kind === "header") return "string";
  return token.kind === "number" ? "number" : "";
}

/** A whole file is tokenized, since a line alone cannot tell that it is inside a comment. */
export class Highlighter {
  private readonly files = new Map<string, Piece[][]>();

  constructor(private readonly sources: Sources) {}

  /** `marks` gives, by column, the numbers of the steps that point at the token there. */
  line(file: string, line: number, marks: ReadonlyMap<number, readonly number[]>): Markup {
    const characters = Array.from((this.sources.linesOf(file)[line - 1] ?? "").slice(0, 2 * MOST_CHARACTERS));
    const slice = (from: number, to: number): string => characters.slice(from, Math.min(to, MOST_CHARACTERS)).join("");
    const parts: (Markup | string)[] = [];
    let shown = 0;
    for (const { from, to, style } of (this.piecesOf(file)[line] ?? []).filter((each) => each.from < MOST_CHARACTERS)) {
      const text = style ? markup`<span class="${style}">${slice(from, to)}</span>` : slice(from, to);
      const steps = [...marks].flatMap(([column, numbers]) => (column > from && column <= to ? numbers : []));
      parts.push(
        slice(shown, from),
        steps.length > 0 ? markup`<mark data-steps="${steps.join(" ")}">${text}</mark>` : text,
      );
      shown = to;
    }
    return markup`${parts}${slice(shown, Infinity)}${characters.length > MOST_CHARACTERS && "…"}`;
  }

  private piecesOf(file: string): Piece[][] {
    const known = this.files.get(file);
    if (known) return known;
    const pieces: Piece[][] = [];
    const tokens = lex(this.sources.textOf(file));
    for (const [index, token] of tokens.entries()) {
      const style = styleOf(token, tokens[index - 1]);
      for (let line = token.line; line <= token.endLine; line++) {
        const from = line === token.line ? token.column - 1 : 0;
        (pieces[line] ??= []).push({ from, to: line === token.endLine ? token.endColumn - 1 : Infinity, style });
      }
    }
    this.files.set(file, pieces);
    return pieces;
  }
}
