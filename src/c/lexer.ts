import type { SourceText } from "./source-text.js";
import { makeToken, type Extent, type Token, type TokenKind } from "./token.js";

const WORD = /[\w$\u00A1-\uFEFE]*(?:\\[uU][\w$\u00A1-\uFEFE]+)*/y;
const NUMBER = /(?:[eEpP][+-]|[\w.]|'\w)*/y;
const PUNCTUATOR = /\.\.\.|<<=?|>>=?|->|\+\+|--|&&|\|\||##|%:(?:%:)?|<[:%]|[:%]>|[-+*/%&|^<>=!]=?|[.#:]/y;
const DIGRAPHS: Readonly<Record<string, string>> = {
  "<:": "[",
  ":>": "]",
  "<%": "{",
  "%>": "}",
  "%:": "#",
  "%:%:": "##",
};

function matchEnd(pattern: RegExp, text: string, start: number): number {
  pattern.lastIndex = start;
  return pattern.test(text) ? pattern.lastIndex : start;
}

export function lineEnd(text: string, from: number): number {
  const end = text.indexOf("\n", from);
  return end < 0 ? text.length : end;
}

/** The end of the comment at `start`, or `start` when none opens there. */
export function commentEnd(text: string, start: number): number {
  if (text.charCodeAt(start) !== 0x2f) return start;
  const second = text.charCodeAt(start + 1);
  if (second === 0x2f) return lineEnd(text, start);
  if (second !== 0x2a) return start;
  const close = text.indexOf("*/", start + 2);
  return close < 0 ? text.length : close + 2;
}

/** The end of the literal whose quote is at `start`. One that is not closed takes the rest of its line. */
export function literalEnd(text: string, start: number): number {
  const quote = text.charCodeAt(start);
  for (let at = start + 1; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === quote) return at + 1;
    if (code === 0x0a) return at;
    if (code === 0x5c) at++;
  }
  return text.length;
}

export function isSpace(code: number): boolean {
  return code <= 0x20 || code === 0xa0 || code === 0xfeff;
}

/** The next offset that is neither white space nor comment; at least `end` when there is none before it. */
export function skipBlank(text: string, start: number, end: number): number {
  let at = start;
  while (at < end) {
    const code = text.charCodeAt(at);
    if (isSpace(code)) at++;
    else if (code !== 0x2f) break;
    else {
      const after = commentEnd(text, at);
      if (after === at) break;
      at = after;
    }
  }
  return at;
}

function isDigit(code: number): boolean {
  return code >= 0x30 && code <= 0x39;
}

function startsWord(code: number): boolean {
  const lower = code | 0x20;
  return (lower >= 0x61 && lower <= 0x7a) || code === 0x5f || code === 0x24 || (code > 0xa0 && code < 0xfeff);
}

/** Reads the preprocessing tokens of one stretch of a file. */
export class Lexer {
  /** Reused for each token, since reading headers is bound by allocation. */
  private readonly extent: { source: SourceText; start: number; end: number };

  constructor(
    readonly source: SourceText,
    public offset: number,
    private readonly limit: number,
  ) {
    this.extent = { source, start: 0, end: 0 };
  }

  atEnd(): boolean {
    return skipBlank(this.source.text, this.offset, this.limit) >= this.limit;
  }

  next(): Token | undefined {
    const { source, extent } = this;
    const { text } = source;
    const start = skipBlank(text, this.offset, this.limit);
    if (start >= this.limit) return undefined;
    const spaceBefore = start > this.offset;
    const code = text.charCodeAt(start);
    let kind: TokenKind = "punctuator";
    let end = start + 1;
    let digraph: string | undefined;
    if (startsWord(code)) {
      kind = "identifier";
      end = matchEnd(WORD, text, end);
      const after = text.charCodeAt(end);
      if ((after === 0x22 || after === 0x27) && /^(?:[LuU]|u8)$/.test(text.slice(start, end))) {
        kind = after === 0x22 ? "string" : "character";
        end = literalEnd(text, end);
      }
    } else if (isDigit(code) || (code === 0x2e && isDigit(text.charCodeAt(end)))) {
      kind = "number";
      end = matchEnd(NUMBER, text, end);
    } else if (code === 0x22 || code === 0x27) {
      kind = code === 0x22 ? "string" : "character";
      end = literalEnd(text, start);
    } else if (!"(),;{}[]~?".includes(text[start]!)) {
      end = matchEnd(PUNCTUATOR, text, start);
      if (end === start) [kind, end] = ["other", start + 1];
      else if (end > start + 1 && (code === 0x3c || code === 0x25 || code === 0x3a)) {
        digraph = DIGRAPHS[text.slice(start, end)];
      }
    }
    extent.start = start;
    extent.end = this.offset = end;
    return makeToken(kind, digraph ?? text.slice(start, end), extent, spaceBefore, undefined);
  }
}

export function tokensOf({ source, start, end }: Extent): Token[] {
  const lexer = new Lexer(source, start, end);
  const tokens: Token[] = [];
  for (let token = lexer.next(); token; token = lexer.next()) tokens.push(token);
  return tokens;
}
