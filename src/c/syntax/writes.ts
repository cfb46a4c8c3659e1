/**
 * Decides from a file's raw tokens whether a static variable can change. Reading raw tokens takes in every `#if` arm
 * and macro body, and costs no parsing. Any doubt, such as a local of the same name, counts as a change. One pass notes
 * where each name is used and keeps no token; the statements around a name are read again when it is asked about.
 */
import { remember } from "../../common/collections.js";
import { Lexer, tokensOf } from "../lexer.js";
import type { SourceText } from "../source-text.js";
import type { Token } from "../token.js";
import type { CType } from "../types.js";
import { bracketStep, Cursor, wholeOf } from "./range.js";

/** Up to and including a `;` that is not in a subscript. */
interface Statement {
  readonly start: number;
  end: number;
  tokens: readonly Token[] | undefined;
}

interface Use {
  readonly statement: Statement;
  /** Among the statement's tokens. */
  readonly index: number;
  /** The name before the innermost open parenthesis. */
  readonly callee: string | undefined;
  readonly earlier: Use | undefined;
}

const lastUsesBySource = new WeakMap<SourceText, ReadonlyMap<string, Use>>();

/** `isDeclaration` tells the variable's own declarations; `takesValues` the keywords and functions, which cannot write an argument. */
export function mayWrite(
  source: SourceText,
  name: string,
  type: CType,
  isDeclaration: (token: Token) => boolean,
  takesValues: (callee: string) => boolean,
): boolean {
  if (!source.text.includes(name)) return false;
  const lastUses = remember(lastUsesBySource, source, () => lastUsesIn(source));
  for (let use = lastUses.get(name); use; use = use.earlier) {
    const { statement, index, callee } = use;
    const tokens = (statement.tokens ??= tokensOf({ source, start: statement.start, end: statement.end }));
    if (callee === "sizeof" || isDeclaration(tokens[index]!)) continue;
    if (isWritten(tokens, index, type, callee !== undefined && !takesValues(callee))) return true;
  }
  return false;
}

function lastUsesIn(source: SourceText): Map<string, Use> {
  const uses = new Map<string, Use>();
  const end = source.text.length;
  const lexer = new Lexer(source, 0, end);
  const open: (string | undefined)[] = [];
  let statement: Statement = { start: 0, end, tokens: undefined };
  let index = 0;
  let subscripts = 0;
  let before: Token | undefined;
  for (let token = lexer.next(); token; before = token, token = lexer.next()) {
    const { kind, text } = token;
    if (kind === "identifier") {
      if (before?.text !== "." && before?.text !== "->")
        uses.set(text, { statement, index, callee: open.at(-1), earlier: uses.get(text) });
    } else if (text === "(") open.push(before?.kind === "identifier" ? before.text : open.at(-1));
    else if (bracketStep(token) > 0) open.push(undefined);
    else if (bracketStep(token) < 0) open.pop();
    index++;
    if (text === "[") subscripts++;
    else if (text === "]" && subscripts > 0) subscripts--;
    else if (text === ";" && subscripts === 0) {
      statement.end = token.end;
      statement = { start: token.end, end, tokens: undefined };
      index = 0;
    }
  }
  return uses;
}

function isWritten(tokens: readonly Token[], index: number, declared: CType, inMacro: boolean): boolean {
  const cursor = new Cursor(wholeOf(tokens));
  let [first, next, type] = [index, index + 1, declared];
  for (;;) {
    const text = cursor.text(next);
    if (text === ")" && cursor.text(Math.max(0, first - 1)) === "(" && tokens[first - 2]?.kind !== "identifier")
      [first, next] = [first - 1, next + 1];
    else if (type.kind === "pointer" && (text === "[" || text === "->" || text === "(")) return false;
    else if (type.kind === "array" && text === "[") [next, type] = [cursor.find([], next + 1) + 1, type.element];
    else if (type.kind === "record" && text === ".") {
      const field = type.layout()?.fields.find((each) => each.name === cursor.text(next + 1));
      if (!field) return true;
      [next, type] = [next + 2, field.type];
    } else break;
  }
  const [before, after] = [tokens[first - 1]?.text ?? ";", cursor.text(next)];
  if (type.kind === "array" || type.kind === "unknown" || (inMacro && "(,".includes(before) && "),".includes(after)))
    return true;
  const operand = tokens[first - 2];
  const isAddress = before === "&" && !(operand?.kind === "identifier" && operand.text !== "return");
  return isAddress || before === "++" || before === "--" || /^(?:\+\+|--|(?:[-+*/%&|^]|<<|>>)?=)$/.test(after);
}
