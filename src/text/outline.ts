/** A file as a list of statements, by which a place can be named without its line. Spacing and braces do not count. */
import type { RawToken } from "../c/index.js";
import { FileTokens } from "./tokens/file-tokens.js";
import { isClosing, isOpening } from "./tokens/sequences.js";

export interface Position {
  readonly line: number;
  readonly column: number;
}

/** A simple statement, a label, the head of a compound one, or the end of a function that control may reach. */
export interface Statement extends Position {
  /** Its place in the outline. */
  readonly index: number;
  readonly tokens: readonly RawToken[];
  readonly text: string;
  /** The condition, `else` or `case` that it stands directly under. */
  readonly guard: Statement | undefined;
}

interface Body {
  guard: Statement | undefined;
  isBraced: boolean;
  /** The statement whose body it is. */
  readonly head: Statement | undefined;
}

const CONDITIONALS = new Set(["if", "while", "for", "switch"]);
const CASES = new Set(["case", "default"]);
const JUMPS = new Set(["return", "goto"]);

export class Outline {
  readonly statements: readonly Statement[];

  constructor(text: string) {
    const { code, repeatedBrackets } = new FileTokens(text).sequences;
    this.statements = statementsOf(code.filter((token) => !repeatedBrackets.has(token)));
  }

  /** The last statement that starts at or before the position. */
  statementAt(at: Position): Statement | undefined {
    let [low, high] = [0, this.statements.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (isAfter(this.statements[middle]!, at)) high = middle;
      else low = middle + 1;
    }
    return this.statements[low - 1];
  }

  /** The statement that runs up to this one, or up to its guard. */
  leadInOf(statement: Statement): Statement | undefined {
    return this.statements[(statement.guard ?? statement).index - 1];
  }
}

/** What a position points at, as `[4]`, `->next` or `free ( p )`. Empty for a keyword or a brace, as at an exit. */
export function operandAt({ tokens }: Statement, at: Position): string {
  const start = tokens.findIndex(({ line, column }) => line === at.line && column === at.column);
  const first = tokens[start];
  if (!first || first.kind === "keyword" || first.text === "}") return "";
  let depth = 0;
  const end = tokens.findIndex((token, index) => {
    if (index < start) return false;
    const previous = tokens[index - 1];
    const isExpected = index === start || (previous?.kind === "punctuator" && !isClosing(previous.text));
    const goesOn = depth > 0 || isExpected || isOpening(token.text) || token.text === "->" || token.text === ".";
    depth += isOpening(token.text) ? 1 : isClosing(token.text) ? -1 : 0;
    return !goesOn;
  });
  return spell(tokens.slice(start, end < 0 ? undefined : end));
}

export function isUnder({ guard }: Statement, outer: Statement): boolean {
  let each = guard;
  while (each && each !== outer) each = each.guard;
  return each !== undefined;
}

function isAfter(a: Position, b: Position): boolean {
  return (a.line - b.line || a.column - b.column) > 0;
}

function spell(tokens: readonly RawToken[]): string {
  return tokens.map(({ text }) => text).join(" ");
}

function statementsOf(code: readonly RawToken[]): Statement[] {
  const statements: Statement[] = [];
  const bodies: Body[] = [];
  let tokens: RawToken[] = [];
  let depth = 0;
  /** The innermost condition whose body has just ended, which an `else` belongs to. */
  let ended: Statement | undefined;

  const finish = (text = spell(tokens), guard = bodies.at(-1)?.guard): Statement | undefined => {
    const [first] = tokens;
    if (!first) return undefined;
    statements.push({ index: statements.length, line: first.line, column: first.column, tokens, text, guard });
    tokens = [];
    return statements.at(-1);
  };
  const open = (head: Statement | undefined): unknown => bodies.push({ guard: head, head, isBraced: false });
  const closeUnbraced = (): void => {
    while (bodies.at(-1)?.isBraced === false) {
      const { head } = bodies.pop()!;
      ended ??= head;
    }
  };

  for (const token of code) {
    const { text } = token;
    const body = bodies.at(-1);
    if (depth === 0 && text === "{") {
      if (!finish() && body?.isBraced === false) body.isBraced = true;
      else bodies.push({ guard: body?.guard, head: undefined, isBraced: true });
    } else if (depth === 0 && text === "}") {
      finish();
      closeUnbraced();
      ended = bodies.pop()?.head;
      const last = statements.at(-1);
      const hasLeft = last?.guard === undefined && JUMPS.has(last?.tokens[0]!.text ?? "");
      if (bodies.length === 0 && !hasLeft) tokens.push(token);
      finish();
      closeUnbraced();
    } else if (depth === 0 && text === ";") {
      finish();
      ended = undefined;
      closeUnbraced();
    } else {
      tokens.push(token);
      depth = Math.max(0, depth + (text === "(" ? 1 : text === ")" ? -1 : 0));
      if (depth > 0) continue;
      const opening = tokens[0]!.text;
      if (text === ")" && CONDITIONALS.has(opening)) open(finish());
      else if (opening === "else") open(finish(`else ${ended?.text ?? ""}`));
      else if (opening === "do") open(finish());
      else if (text === ":" && body && CASES.has(opening)) body.guard = finish(undefined, body.head);
      else if (text === ":" && tokens.length === 2) finish();
    }
  }
  finish();
  return statements;
}
