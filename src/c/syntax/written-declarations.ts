/** Reads declarations in code as it is written, with its macros unexpanded. To the reader they are macros of a missing header. */
import { tokensOf } from "../lexer.js";
import { Unreadable } from "../limits.js";
import type { RawToken } from "../raw-tokens.js";
import { SourceText } from "../source-text.js";
import { makeToken, type Token } from "../token.js";
import { DeclarationReader, type Naming } from "./declaration-reader.js";
import type { Range } from "./range.js";
import type { Classify, Declaration } from "./tree.js";

const NOWHERE = new SourceText("", "");

export class WrittenDeclarations {
  private readonly tokens: readonly Token[];

  /** Each `start` of a token in the declarations that it gives is an index into `written`, as are those of ranges. */
  constructor(
    written: readonly RawToken[],
    private readonly classify: Classify = () => undefined,
  ) {
    this.tokens = written.map(({ kind, text }, index) => {
      const extent = { source: NOWHERE, start: index, end: index };
      const isWord = kind === "keyword" || kind === "comment" || kind === "header";
      return makeToken(isWord ? "identifier" : kind, text, extent, true, undefined);
    });
  }

  readAll(): Declaration[] {
    return readAll(this.tokens);
  }

  /** With the index at which it stops, which is its `;` if all is well. Undefined when it cannot be read. */
  read(start: number, end: number, naming: Naming): (Declaration & { readonly end: number }) | undefined {
    return readOne({ tokens: this.tokens, start, end }, this.classify, naming);
  }
}

/** Unlike `ifReadable`, it also passes over what exceeds a limit: one such declaration must not end an index. */
function readOne(
  range: Range,
  classify: Classify,
  naming: Naming,
): (Declaration & { readonly end: number }) | undefined {
  const reader = new DeclarationReader(range, classify);
  try {
    return { ...reader.declaration(naming), end: reader.index };
  } catch (error) {
    if (error instanceof Unreadable) return undefined;
    throw error;
  }
}

/** Each failure to read may have scanned all that is left. */
const MOST_FAILURES = 16;

/** All that can be read as declarations. Reading goes on past what makes no sense, such as the brace of a nested struct. */
function readAll(tokens: readonly Token[]): Declaration[] {
  const found: Declaration[] = [];
  for (let at = 0, failures = 0; at < tokens.length && failures < MOST_FAILURES;) {
    const declaration = readOne({ tokens, start: at, end: tokens.length }, () => undefined, "named");
    if (declaration) found.push(declaration);
    else failures++;
    at = Math.max(at + 1, declaration?.end ?? 0);
  }
  return found;
}

/** The text has no directives. */
export function declarationsIn(text: string): Declaration[] {
  return readAll(tokensOf({ source: new SourceText("", text), start: 0, end: text.length }));
}
