import { Lexer, skipBlank, tokensOf } from "../lexer.js";
import type { Span } from "../location.js";
import { spanOf, type Extent, type Token } from "../token.js";
import { binaryPrecedence } from "./precedence.js";

const LONGEST = 60;

function isInside(token: Token | undefined, extent: Extent): boolean {
  return token?.source === extent.source && token.start >= extent.start && token.end <= extent.end;
}

/**
 * Expanded tokens as their author wrote them, with each macro that they cover put back by name. Spacing is ours,
 * so that reformatting changes no message. Long text ends in `...`.
 */
export function spell(tokens: readonly Token[], first: number, last: number): string {
  let [from, to] = [first, last];
  // The parentheses round a macro's body are not part of the expression's node.
  while (tokens[from - 1]?.text === "(" && tokens[to + 1]?.text === ")") {
    const { macro } = tokens[from - 1]!;
    if (!macro || macro !== tokens[to + 1]!.macro) break;
    [from, to] = [from - 1, to + 1];
  }
  if (from < first && invocationEnd(tokens, from, to) === undefined) [from, to] = [first, last];
  const written: Token[] = [];
  for (let index = from; index <= to && written.length <= LONGEST; index++) {
    const end = invocationEnd(tokens, index, to);
    if (end === undefined) {
      written.push(tokens[index]!);
      continue;
    }
    const { source, start, end: limit } = tokens[index]!.macro!;
    const lexer = new Lexer(source, start, limit);
    for (let token = lexer.next(); token && written.length <= LONGEST; token = lexer.next()) written.push(token);
    index = end;
  }
  const text = join(written);
  return text.length > LONGEST ? `${text.slice(0, LONGEST - 3)}...` : text;
}

/** If a macro's expansion starts at `index` and ends by `last`, the index of its last token. */
function invocationEnd(tokens: readonly Token[], index: number, last: number): number | undefined {
  const { macro } = tokens[index]!;
  if (!macro || isInside(tokens[index - 1], macro) || isInside(tokens[last + 1], macro)) return undefined;
  let end = index;
  while (end < last && isInside(tokens[end + 1], macro)) end++;
  return end;
}

function join(tokens: readonly Token[]): string {
  let text = "";
  let afterOperand = false;
  let afterWord = false;
  tokens.forEach((token, index) => {
    const isWord = token.kind !== "punctuator";
    const isOperator = binaryPrecedence.has(token.text) || /=$|^[?:]$/.test(token.text);
    if (token.text === ",") text += ", ";
    else if (token.text === "*" && /^[*)]$/.test(tokens[index + 1]?.text ?? "") && afterWord) text += " *";
    else if (isOperator && afterOperand) text += ` ${token.text} `;
    else
      text += (isWord && afterWord ? " " : "") + (token.stable === undefined ? token.text : (token.macro?.name ?? ""));
    afterOperand = isWord
      ? token.text !== "sizeof"
      : /^[)\]]$/.test(token.text) || (afterOperand && /^(?:\+\+|--)$/.test(token.text));
    afterWord = isWord;
  });
  return text;
}

/** Where the argument between two delimiters is written; undefined when a macro's body supplies it. */
export function argumentSpan(tokens: readonly Token[], before: number, after: number): Span | undefined {
  const [open, first, last, close] = [tokens[before]!, tokens[before + 1]!, tokens[after - 1]!, tokens[after]!];
  if (after <= before + 1 || open.source !== close.source) return undefined;
  const { source } = open;
  if (open.macro ?? close.macro) {
    const isWritten = tokens.slice(before + 1, after).every((token) => !token.macro) && first.start < last.end;
    return isWritten ? spanOf({ source, start: first.start, end: last.end }) : undefined;
  }
  if (open.end >= close.start) return undefined;
  const start = skipBlank(source.text, open.end, close.start);
  const end = last.end === close.start ? last.end : tokensOf({ source, start, end: close.start }).at(-1)?.end;
  return end === undefined ? undefined : spanOf({ source, start, end });
}
