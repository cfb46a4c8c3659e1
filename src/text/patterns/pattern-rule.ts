import type { RawToken } from "../../c/index.js";
import type { Rule, Severity } from "../../finding/finding.js";
import type { TextFile } from "../text-file.js";
import type { TextFinding } from "../text-finding.js";
import type { FileTokens } from "../tokens/file-tokens.js";
import { holds, parseCondition, type Condition } from "./conditions.js";
import { Facts } from "./facts.js";
import { matchesIn, type Match } from "./matcher.js";
import { parsePattern, PatternError, type Element } from "./syntax.js";

/** A team's own rule, as the settings give it. */
export interface PatternRule {
  readonly id: string;
  readonly match: string;
  /** Conditions on what was matched. All must hold. */
  readonly where?: readonly string[];
  readonly message: string;
  readonly severity: Severity;
  readonly advice?: string;
  readonly cwe?: number;
}

const LONGEST_QUOTE = 120;
const PLACEHOLDER = /`?\$(\d+)`?/g;

function compile({ match, where = [] }: Pick<PatternRule, "match" | "where">): [Element[], Condition[]] {
  const elements = parsePattern(match);
  return [elements, where.map((condition) => parseCondition(condition, elements.length))];
}

/** What is wrong with a pattern or its conditions, if anything. */
export function patternMistake(pattern: Pick<PatternRule, "match" | "where">): string | undefined {
  try {
    compile(pattern);
    return undefined;
  } catch (error) {
    if (error instanceof PatternError) return error.message;
    throw error;
  }
}

/** A pattern's page, for `explain` and SARIF. */
export function ruleOfPattern(pattern: PatternRule): Rule {
  const conditions = (pattern.where ?? []).map((condition) => `\`${condition}\``).join(" and ");
  return {
    id: pattern.id,
    summary: pattern.message.replace(PLACEHOLDER, "..."),
    description: `A rule from this repository's settings. It reports the tokens \`${pattern.match}\`${conditions && ` where ${conditions}`}.`,
    advice: pattern.advice ?? "",
    cwe: pattern.cwe,
    examples: { bad: "", good: "" },
  };
}

export function patternFindings(file: TextFile, tokens: FileTokens, patterns: readonly PatternRule[]): TextFinding[] {
  const facts = new Facts(file, tokens);
  const findings: TextFinding[] = [];
  for (const pattern of patterns) {
    const [elements, conditions] = compile(pattern);
    if (!elements.every((element) => mayOccur(element, file.text))) continue;
    const firstRequired = elements.findIndex((element) => element.mode === "required");
    // A leading optional element matches one place twice: with its token, and from the next without.
    const reported = new Set<RawToken | undefined>();
    for (const sequence of [tokens.sequences.code, ...tokens.sequences.directives]) {
      for (const match of matchesIn(sequence, elements, (token) => facts.variableId(token))) {
        const values = reported.has(match[firstRequired]) ? undefined : measured(conditions, match, facts);
        if (!values) continue;
        reported.add(match[firstRequired]);
        const taken = match.filter((token, index): token is RawToken => !!token && elements[index]!.mode !== "negated");
        const { line, column } = taken[0]!;
        const quote = (_: string, index: string): string =>
          index === "0" ? quoted(taken) : quoted(match.slice(Number(index) - 1, Number(index)));
        const message = pattern.message.replace(PLACEHOLDER, quote);
        findings.push({
          rule: pattern.id,
          severity: pattern.severity,
          message,
          file: file.path,
          line,
          column,
          function: tokens.functionAt(line),
          subject: taken.map((token) => token.text).join(" "),
          trace: [{ file: file.path, line, column, message: `the code matches the pattern \`${pattern.match}\`` }],
          advice: pattern.advice ?? "",
          ...(pattern.cwe === undefined ? {} : { cwe: pattern.cwe }),
          ...(values.size === 0 ? {} : { values: Object.fromEntries(values) }),
        });
      }
    }
  }
  return findings;
}

/** A search of the text for a pattern's names spares most files from being tokenized. */
function mayOccur({ mode, classes, spellings }: Element, text: string): boolean {
  if (mode !== "required" || classes.length > 0) return true;
  return [...spellings].some((spelling) => !/^\w/.test(spelling) || text.includes(spelling));
}

/** What the conditions measured, to show in the finding; undefined unless they all hold. */
function measured(conditions: readonly Condition[], match: Match, facts: Facts): Map<string, string> | undefined {
  const values = new Map<string, string>();
  const allHold = conditions.every((condition) =>
    holds(condition, ({ measure, element }) => {
      const token = match[element];
      const value = token && facts.measure(measure, token);
      if (token && measure !== "variable" && token.text !== String(value)) {
        values.set(measure === "value" ? token.text : `${measure}(${shortened(token.text)})`, String(value));
      }
      return value;
    }),
  );
  return allHold ? values : undefined;
}

/** Spaced as the author wrote them. */
function quoted(match: Match): string {
  const tokens = match.filter((token) => token !== undefined);
  const touches = (token: RawToken, before = token): boolean =>
    before === token || (before.endLine === token.line && before.endColumn === token.column);
  const text = tokens.map((token, index) => (touches(token, tokens[index - 1]) ? "" : " ") + token.text).join("");
  return text && `\`${shortened(text).replaceAll("`", "'")}\``;
}

function shortened(text: string): string {
  return text.length > LONGEST_QUOTE ? `${Array.from(text).slice(0, LONGEST_QUOTE).join("")}...` : text;
}
