/** Reads the format strings of the `printf` and `scanf` families: ISO C, with the POSIX, GNU and Microsoft additions. */

import { remember } from "../../common/collections.js";

export type FormatStyle = "printf" | "scanf";

/** A width or precision: written out, or `*` with the argument that gives it. */
export type Amount = number | { readonly argument: number };

/** Arguments count from 0 at the first one after the format. Offsets are into the text, the end excluded. */
export interface Directive {
  readonly kind: "directive";
  readonly start: number;
  readonly end: number;
  readonly flags: string;
  readonly width: Amount | undefined;
  readonly precision: Amount | undefined;
  /** `hh`, `l`, `z`, `I64`... or empty. */
  readonly length: string;
  /** `[` for a scan set. Empty when the text ends inside the directive. */
  readonly conversion: string;
  /** False for a conversion that no C library defines. From there on, which argument goes where is a guess. */
  readonly known: boolean;
  /** `%*d` of `scanf`. */
  readonly suppressed: boolean;
  /** `%ms` of `scanf`, which stores a pointer to new memory. */
  readonly allocates: boolean;
  /** Undefined when it takes none. */
  readonly argument: number | undefined;
}

export interface Literal {
  readonly kind: "literal";
  readonly start: number;
  readonly end: number;
  /** With `%%` as one `%`. */
  readonly text: string;
}

export interface Format {
  /** In order, covering the text up to its first NUL. */
  readonly parts: readonly (Literal | Directive)[];
  readonly directives: readonly Directive[];
  /** How many arguments it needs. */
  readonly argumentCount: number;
  /** Every conversion is `known`. */
  readonly understood: boolean;
}

const LENGTH = "(?<length>hh|ll|I64|I32|[hlLqjzZt]|I(?=[diouxX]))?";
const AMOUNT = String.raw`\*(?:[1-9]\d*\$)?|\d+`;
const POSITION = String.raw`%(?:(?<position>[1-9]\d*)\$)?`;

function orLiteral(directive: string): RegExp {
  return new RegExp(`(?<literal>(?:[^%]+|%%)+)|${directive}`, "gs");
}

const SYNTAX: Readonly<Record<FormatStyle, { readonly pattern: RegExp; readonly conversions: string }>> = {
  printf: {
    pattern: orLiteral(
      String.raw`${POSITION}(?<flags>[-+ #0']*)(?<width>${AMOUNT})?(?:\.(?<precision>${AMOUNT}|))?${LENGTH}(?<conversion>.?)`,
    ),
    conversions: "diouxXfFeEgGaAcspnmCS%",
  },
  scanf: {
    pattern: orLiteral(
      String.raw`${POSITION}(?<flags>[*']*)(?<width>\d+)?(?<allocates>m)?${LENGTH}(?<conversion>\[\^?.[^\]]*\]|.?)`,
    ),
    conversions: "diouxXfFeEgGaAcspn[CS%",
  },
};

/** Every path through a call asks for its format. */
const recent = { printf: new Map<string, Format>(), scanf: new Map<string, Format>() };
const MOST_RECENT = 256;

export function parseFormat(text: string, style: FormatStyle): Format {
  if (recent[style].size > MOST_RECENT) recent[style].clear();
  return remember(recent[style], text, () => readFormat(text, style));
}

function readFormat(whole: string, style: FormatStyle): Format {
  const text = whole.split("\0", 1)[0]!;
  const { pattern, conversions } = SYNTAX[style];
  const parts: (Literal | Directive)[] = [];
  let [next, argumentCount] = [0, 0];

  const take = (position: string | undefined): number => {
    const index = position ? Number.parseInt(position) - 1 : next++;
    argumentCount = Math.max(argumentCount, index + 1);
    return index;
  };
  const amount = (written: string | undefined): Amount | undefined => {
    if (written === undefined) return undefined;
    return written.startsWith("*") ? { argument: take(written.slice(1)) } : Number(written);
  };

  for (const match of text.matchAll(pattern)) {
    const groups = match.groups!;
    const { literal, flags = "", length = "", conversion: written = "" } = groups;
    const [start, end] = [match.index, match.index + match[0].length];
    if (literal !== undefined) {
      parts.push({ kind: "literal", start, end, text: literal.replaceAll("%%", "%") });
      continue;
    }
    const conversion = written.slice(0, 1);
    const known = conversion !== "" && written !== "[" && conversions.includes(conversion);
    const [width, precision] = [amount(groups.width), amount(groups.precision)];
    const [suppressed, allocates] = [flags.includes("*"), groups.allocates !== undefined];
    const argument = known && !suppressed && !"m%".includes(conversion) ? take(groups.position) : undefined;
    parts.push({
      kind: "directive",
      start,
      end,
      flags,
      width,
      precision,
      length,
      conversion,
      known,
      suppressed,
      allocates,
      argument,
    });
  }
  const directives = parts.filter((part) => part.kind === "directive");
  return { parts, directives, argumentCount, understood: directives.every((directive) => directive.known) };
}
