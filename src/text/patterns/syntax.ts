import { lex } from "../../c/index.js";
import { nearest } from "../../finding/nearest.js";

/** A pattern or condition that cannot be read. The message is for its author. */
export class PatternError extends Error {}

export const tokenClasses = [
  "any",
  "name",
  "type",
  "var",
  "varid",
  "num",
  "str",
  "char",
  "bool",
  "assign",
  "comp",
  "cop",
  "op",
  "or",
  "oror",
] as const;

export type TokenClass = (typeof tokenClasses)[number];

/** What stands between two spaces of a pattern. It takes one token at most. */
export interface Element {
  readonly spellings: ReadonlySet<string>;
  readonly classes: readonly TokenClass[];
  /** `negated` takes any token but its one spelling, and also matches the end of input. */
  readonly mode: "required" | "optional" | "negated";
}

/** This bounds the work at each token, which keeps matching linear. */
const MOST_ELEMENTS = 64;
const OPERATORS_WITH_BARS = new Set(["|", "||", "|="]);

export function parsePattern(source: string): Element[] {
  const words = source.split(/\s+/).filter((word) => word !== "");
  if (words.length === 0) throw new PatternError("the pattern is empty");
  if (words.length > MOST_ELEMENTS) throw new PatternError(`the pattern has more than ${MOST_ELEMENTS} elements`);
  const elements = words.map(parseElement);
  if (!elements.some((element) => element.mode === "required")) {
    throw new PatternError("the pattern needs an element that is neither optional nor negated");
  }
  return elements;
}

function parseElement(word: string): Element {
  if (OPERATORS_WITH_BARS.has(word)) return { spellings: new Set([word]), classes: [], mode: "required" };
  if (word.length > 2 && word.startsWith("[") && word.endsWith("]")) {
    return { spellings: new Set(word.slice(1, -1)), classes: [], mode: "required" };
  }
  if (word.startsWith("!!")) {
    const excluded = word.slice(2);
    if (excluded === "" || /^%\w+%$/.test(excluded) || (excluded.includes("|") && !OPERATORS_WITH_BARS.has(excluded))) {
      throw new PatternError(`in \`${word}\`, \`!!\` must be followed by one plain token`);
    }
    return { spellings: new Set([oneToken(excluded)]), classes: [], mode: "negated" };
  }
  const isOptional = word.endsWith("|");
  const spellings = new Set<string>();
  const classes = new Set<TokenClass>();
  for (const alternative of (isOptional ? word.slice(0, -1) : word).split("|")) {
    if (alternative === "") {
      throw new PatternError(`\`${word}\` has an empty alternative; the operators are \`%or%\` and \`%oror%\``);
    }
    if (/^%\w+%?$/.test(alternative)) classes.add(classNamed(alternative));
    else spellings.add(oneToken(alternative));
  }
  return { spellings, classes: [...classes], mode: isOptional ? "optional" : "required" };
}

function classNamed(written: string): TokenClass {
  const found = tokenClasses.find((name) => written === `%${name}%`);
  if (found) return found;
  const meant = nearest(written.replaceAll("%", ""), tokenClasses);
  throw new PatternError(`\`${written}\` is not a token class; did you mean \`%${meant}%\`?`);
}

/** Text that is not exactly one token could never match, which its author would take for clean code. */
function oneToken(text: string): string {
  if (/^<[\w./+-]+>$/.test(text)) return text;
  const tokens = lex(text);
  const [first] = tokens;
  if (first && tokens.length === 1 && first.kind !== "comment") {
    const isUnclosed = (first.kind === "string" || first.kind === "character") && !/(["']).*\1$/.test(text);
    if (!isUnclosed) return first.text;
    throw new PatternError(
      `\`${text}\` is not closed; a literal that holds a space or a bar needs \`%str%\` or \`%char%\``,
    );
  }
  if (tokens.length < 2) throw new PatternError(`\`${text}\` is not a token that a pattern can see`);
  const spaced = tokens.map((token) => token.text).join(" ");
  throw new PatternError(
    `\`${text}\` is more than one token; did you mean \`${spaced.replace(/% (\w+) %/g, "%$1%")}\`?`,
  );
}
