import { keywords } from "./keywords.js";
import { commentEnd, isSpace, Lexer } from "./lexer.js";
import { SourceText } from "./source-text.js";
import type { TokenKind } from "./token.js";

/** `header` is the `<stdio.h>` of an `#include`. */
export type RawTokenKind = TokenKind | "keyword" | "comment" | "header";

/** A token as it is written. Columns count code points from 1, and the end is exclusive. */
export interface RawToken {
  readonly kind: RawTokenKind;
  /** Without line continuations. */
  readonly text: string;
  readonly line: number;
  readonly column: number;
  readonly endLine: number;
  readonly endColumn: number;
  /** Part of a preprocessor directive, from its `#` on. */
  readonly inDirective: boolean;
  /** The first token of its line, comments aside. A continued line counts as one. */
  readonly startsLine: boolean;
}

/** Every token and comment of decoded text, with no preprocessing. It accepts any input. */
export function lex(decoded: string): RawToken[] {
  const source = new SourceText("", decoded);
  const { text } = source;
  const lexer = new Lexer(source, 0, text.length);
  const tokens: RawToken[] = [];
  let startsLine = true;
  let inDirective = false;
  let expectsHeader = false;
  const add = (kind: RawTokenKind, spelling: string, start: number, end: number): number => {
    const { line, column } = source.locate(start);
    const { line: endLine, column: endColumn } = source.locateEnd(end);
    tokens.push({ kind, text: spelling, line, column, endLine, endColumn, inDirective, startsLine });
    return end;
  };
  for (let at = 0; at < text.length;) {
    if (isSpace(text.charCodeAt(at))) {
      if (text[at++] === "\n") [startsLine, inDirective, expectsHeader] = [true, false, false];
      continue;
    }
    const afterComment = commentEnd(text, at);
    const header: string | undefined = expectsHeader ? /^<[^>\n]*>/.exec(text.slice(at, at + 4096))?.[0] : undefined;
    if (afterComment > at) {
      at = add("comment", text.slice(at, afterComment), at, afterComment);
    } else if (header) {
      at = add("header", header, at, at + header.length);
      expectsHeader = false;
    } else {
      lexer.offset = at;
      const token = lexer.next()!;
      inDirective ||= startsLine && token.text === "#";
      expectsHeader = inDirective && /^include(_next)?$/.test(token.text);
      at = add(keywords.has(token.text) ? "keyword" : token.kind, token.text, at, token.end);
      startsLine = false;
    }
  }
  return tokens;
}
