/**
 * Tries a pattern from every token. An element takes the next token or none and is never tried again, so the work is
 * the number of tokens times the pattern's length at worst.
 */
import type { RawToken } from "../../c/index.js";
import type { Element, TokenClass } from "./syntax.js";

/** The token that each element took; undefined for one that took none. */
export type Match = readonly (RawToken | undefined)[];

/** The same number for tokens that name the same variable, and undefined for all others. */
export type VariableIds = (token: RawToken) => number | undefined;

const ASSIGNMENTS = new Set("= += -= *= /= %= &= |= ^= <<= >>=".split(" "));
const COMPARISONS = new Set("== != < <= > >=".split(" "));
const CALCULATIONS = new Set([..."+ - * / % << >> & | ^ ~ ! && ||".split(" "), ...COMPARISONS]);

const isName = ({ kind }: RawToken): boolean => kind === "identifier" || kind === "keyword";

const CLASSES: Readonly<Record<TokenClass, (token: RawToken, idOf: VariableIds, first?: number) => boolean>> = {
  any: () => true,
  name: isName,
  type: (token, idOf) => isName(token) && idOf(token) === undefined,
  var: (token, idOf) => isName(token) && idOf(token) !== undefined,
  varid: (token, idOf, first) =>
    isName(token) && (first === undefined ? idOf(token) !== undefined : idOf(token) === first),
  num: ({ kind }) => kind === "number",
  str: ({ kind }) => kind === "string",
  char: ({ kind }) => kind === "character",
  bool: ({ text }) => text === "true" || text === "false",
  assign: ({ text }) => ASSIGNMENTS.has(text),
  comp: ({ text }) => COMPARISONS.has(text),
  cop: ({ text }) => CALCULATIONS.has(text),
  op: ({ text }) => CALCULATIONS.has(text) || ASSIGNMENTS.has(text) || text === "++" || text === "--",
  or: ({ text }) => text === "|",
  oror: ({ text }) => text === "||",
};

export function* matchesIn(
  tokens: readonly RawToken[],
  elements: readonly Element[],
  idOf: VariableIds,
): Generator<Match> {
  // Plain tokens at fixed distances are compared first, as asking about a variable may mean reading headers.
  const firstOptional = elements.findIndex(({ mode }) => mode === "optional");
  const anchors = [...elements.entries()]
    .slice(0, firstOptional < 0 ? undefined : firstOptional)
    .filter(([, { mode, classes }]) => mode === "required" && classes.length === 0);
  for (let start = 0; start < tokens.length; start++) {
    if (!anchors.every(([offset, { spellings }]) => spellings.has(tokens[start + offset]?.text ?? ""))) continue;
    const match = matchAt(tokens, start, elements, idOf);
    if (match) yield match;
  }
}

function matchAt(
  tokens: readonly RawToken[],
  start: number,
  elements: readonly Element[],
  idOf: VariableIds,
): Match | undefined {
  const match: (RawToken | undefined)[] = [];
  let firstVariable: number | undefined;
  let at = start;
  for (const { spellings, classes, mode } of elements) {
    const token = tokens[at];
    if (mode === "negated") {
      if (token && spellings.has(token.text)) return undefined;
    } else if (!token) return undefined;
    else if (!spellings.has(token.text) && !classes.some((name) => CLASSES[name](token, idOf, firstVariable))) {
      if (mode === "required") return undefined;
      match.push(undefined);
      continue;
    } else if (classes.includes("var") || classes.includes("varid")) firstVariable ??= idOf(token);
    match.push(token);
    at++;
  }
  return match;
}
