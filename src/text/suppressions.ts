import type { RawToken } from "../c/index.js";
import type { Rule } from "../finding/finding.js";
import { nearest } from "../finding/nearest.js";
import type { Suppression } from "../finding/report.js";
import type { TextFile } from "./text-file.js";
import type { TextFinding } from "./text-finding.js";
import type { FileTokens } from "./tokens/file-tokens.js";

export const invalidSuppression: Rule = {
  id: "invalid-suppression",
  summary: "A suppression comment silences nothing",
  description: `A comment \`cverify-ignore RULE: reason\` silences that rule on its own line and the next. One that gives no
reason, names no rule or names a rule that does not exist silences nothing, and draws this warning.

One that is written rightly but matches no finding draws a note, whatever severity the settings give this rule. It is
left alone where the code was not judged in full: in a function that a diff does not touch, that was skipped or is
incomplete, or that has an \`#if\` arm that was not read. So is one for a rule that is off.

A comment that only mentions \`cverify-ignore\` in the middle of a sentence is left alone.`,
  advice: "Write `cverify-ignore RULE: reason`, with a reason that the next reader can check.",
  examples: {
    bad: `int ratio(int total, int parts)
{
    if (parts == 0)
        total = 0;
    // cverify-ignore division-by-zero
    return total / parts;
}
`,
    good: `int ratio(int total, int parts)
{
    if (parts == 0)
        total = 0;
    // cverify-ignore division-by-zero: the parser rejects a count of 0
    return total / parts;
}
`,
  },
};

/** A suppression with the lines that it silences. */
export interface Silencer extends Suppression {
  readonly column: number;
  readonly covers: readonly number[];
}

export interface Suppressions {
  readonly suppressions: readonly Suppression[];
  readonly silencers: readonly Silencer[];
  /** The comments that are written wrongly. */
  readonly findings: readonly TextFinding[];
  readonly silences: (finding: { readonly rule: string; readonly line: number }) => boolean;
}

const MARKER = "cverify-ignore";
/** The marker must open a line of its comment. */
const DIRECTIVE = /^[ \t/*!<]*cverify-ignore(\S*)(.*)$/;

export function readSuppressions(file: TextFile, tokens: FileTokens, ruleIds: ReadonlySet<string>): Suppressions {
  const silencers: Silencer[] = [];
  const findings: TextFinding[] = [];
  const all = file.text.includes(MARKER) ? tokens.all : [];
  /** The line after the run of comments that is being read. Going backwards finds it in one pass. */
  let nextLine = 0;
  for (let at = all.length - 1; at >= 0; at--) {
    const comment = all[at]!;
    if (comment.kind !== "comment") continue;
    const next = all[at + 1];
    const runGoesOn = next?.kind === "comment" && next.line <= comment.endLine + 1 && standsAlone(next, all[at + 2]);
    if (!runGoesOn) nextLine = comment.endLine + 1;
    if (!comment.text.includes(MARKER)) continue;
    for (const { line, rules, reason, suffix } of directivesOf(comment).toReversed()) {
      const column = line === comment.line ? comment.column : 1;
      const complain = (problem: string, subject: string): number =>
        findings.push({
          rule: invalidSuppression.id,
          severity: "warning",
          message: `This comment does not silence ${problem}`,
          file: file.path,
          line,
          column,
          function: tokens.functionAt(line),
          subject,
          trace: [],
          advice: invalidSuppression.advice,
        });
      if (suffix !== "") complain(`anything: \`${MARKER}\` must be followed by a space and a rule`, suffix);
      else if (rules.length === 0) complain("anything: it names no rule", "");
      for (const rule of suffix === "" ? rules : []) {
        if (!ruleIds.has(rule)) {
          complain(`\`${rule}\`: there is no such rule; did you mean \`${nearest(rule, ruleIds)}\`?`, rule);
        } else if (reason === "") complain(`\`${rule}\`: it gives no reason after a colon`, rule);
        else {
          const covers = [comment.line, comment.endLine, nextLine];
          silencers.push({ file: file.path, line, column, rule, reason, covers });
        }
      }
    }
  }
  silencers.sort((a, b) => a.line - b.line);
  const silenced = new Set(silencers.flatMap(({ rule, covers }) => covers.map((line) => `${line} ${rule}`)));
  return {
    suppressions: silencers.map(({ line, rule, reason }) => ({ file: file.path, line, rule, reason })),
    silencers,
    findings,
    silences: ({ rule, line }) => silenced.has(`${line} ${rule}`),
  };
}

export function unusedNote({ file, line, column, rule }: Silencer, holder: string): TextFinding {
  return {
    rule: invalidSuppression.id,
    severity: "note",
    message: `This comment silences nothing: there is no \`${rule}\` finding on its line or the next`,
    file,
    line,
    column,
    function: holder,
    subject: `unused ${rule}`,
    trace: [],
    advice: "Remove the comment, or move it to the line of the finding that it is meant for.",
  };
}

function standsAlone(comment: RawToken, next: RawToken | undefined): boolean {
  return comment.startsLine && (next === undefined || next.line > comment.endLine);
}

interface Directive {
  readonly line: number;
  /** What is joined to the marker, as in `cverify-ignore-next-line`. */
  readonly suffix: string;
  readonly rules: readonly string[];
  readonly reason: string;
}

/** In a block comment, a reason runs on to the next marker or the end. */
function directivesOf(comment: RawToken): Directive[] {
  const body = comment.text.startsWith("/*") && comment.text.endsWith("*/") ? comment.text.slice(0, -2) : comment.text;
  const written: { line: number; suffix: string; parts: string[] }[] = [];
  for (const [index, text] of body.split("\n").entries()) {
    const [, suffix, rest] = DIRECTIVE.exec(text) ?? [];
    if (rest === undefined) written.at(-1)?.parts.push(text.replace(/^[ \t*]+/, ""));
    else written.push({ line: comment.line + index, suffix: suffix!, parts: [rest] });
  }
  return written.map(({ line, suffix, parts }) => {
    const text = parts.join(" ").replace(/\s+/g, " ").replace(/ ?, ?/g, ", ");
    const [, names = "", colon, reason = ""] = /^ ?((?:[^ :,]+(?:, )?)*) ?(:?)(.*)$/.exec(text)!;
    const rules = names.split(", ").filter((name) => name !== "");
    return { line, suffix, rules, reason: colon && /[\p{L}\p{N}]/u.test(reason) ? reason.trim() : "" };
  });
}
