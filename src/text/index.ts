import type { Rule, Severity } from "../finding/finding.js";
import type { Suppression } from "../finding/report.js";
import type { TranslationUnit } from "../ir/api.js";
import type { TextFinding } from "./text-finding.js";

export type { TextFinding } from "./text-finding.js";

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

export interface TextFile {
  readonly path: string;
  /** Decoded. */
  readonly text: string;
  /** Called only when a pattern needs a type, a size or what a header declares. */
  unit(): TranslationUnit;
  /** Every path in the tree. Called only for an include that looks misspelled. */
  paths(): Iterable<string>;
}

export interface TextResult {
  /** Not yet filtered by `silences`. */
  readonly findings: readonly TextFinding[];
  readonly suppressions: readonly Suppression[];
  /** Whether a comment silences a finding in this file, of any rule. */
  silences(finding: { readonly rule: string; readonly line: number }): boolean;
}

/** The rules that `checkText` reports besides the patterns. */
export declare const textRules: readonly Rule[];

/** Patterns, includes and suppression comments of one file. `ruleIds` are those of the checks, plugins' included. */
export declare function checkText(
  file: TextFile,
  patterns: readonly PatternRule[],
  ruleIds: readonly string[],
): TextResult;

/** What is wrong with a pattern or its conditions, if anything. */
export declare function patternMistake(pattern: Pick<PatternRule, "match" | "where">): string | undefined;

/** A pattern's page, for `explain` and SARIF. */
export declare function ruleOfPattern(pattern: PatternRule): Rule;
