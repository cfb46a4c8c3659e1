import { Unreadable } from "./limits.js";
import type { Location, Span } from "./location.js";
import type { SourceText } from "./source-text.js";

/** Keywords are identifiers. `other` is a stray character. */
export type TokenKind = "identifier" | "number" | "string" | "character" | "punctuator" | "other";

/** A stretch of a file. */
export interface Extent {
  readonly source: SourceText;
  readonly start: number;
  readonly end: number;
}

/** A macro's use as it is written, arguments included. */
export interface Invocation extends Extent {
  readonly name: string;
  /** Each use of a stub gets a copy of the outermost invocation with this set, so that its tokens can be told. */
  readonly isStub?: true;
}

/** Its extent is where the reader sees it: for a token from a macro's body, the whole invocation. */
export interface Token extends Extent {
  readonly kind: TokenKind;
  readonly text: string;
  readonly spaceBefore: boolean;
  /** The outermost invocation whose macro supplied it. */
  readonly macro: Invocation | undefined;
  /** It named a macro inside that macro's own expansion, and is never expanded. */
  readonly painted: boolean;
  /** What a hash takes instead of `text`, when that depends on position or spacing. */
  readonly stable: string | undefined;
}

/** Every token is made here, so that all have one shape. */
export function makeToken(
  kind: TokenKind,
  text: string,
  extent: Extent,
  spaceBefore: boolean,
  macro: Invocation | undefined,
  painted = false,
  stable?: string,
): Token {
  const { source, start, end } = extent;
  return { kind, text, source, start, end, spaceBefore, macro, painted, stable };
}

export function locationOf(token: Token): Location {
  const at = token.source.locate(token.start);
  return token.macro ? { file: at.file, line: at.line, column: at.column, macro: token.macro.name } : at;
}

export function spanOf({ source, start, end }: Extent): Span {
  const { line, column } = source.locateEnd(end);
  return { start: source.locate(start), endLine: line, endColumn: column };
}

export function errorAt(token: Token | undefined, problem: string): Unreadable {
  if (!token) return new Unreadable(problem);
  const inMacro = token.macro ? `, in the expansion of ${token.macro.name}` : "";
  return new Unreadable(`${problem} at line ${token.source.lineAt(token.start)}${inMacro}`);
}

export function unexpected(token: Token | undefined): Unreadable {
  return errorAt(token, token ? `unexpected \`${token.text.slice(0, 40)}\`` : "the code ends too soon");
}

/** By convention, such a name is a macro or a constant. */
export function isAllCaps(name: string): boolean {
  return /^_*[A-Z][A-Z0-9_]+$/.test(name);
}
