import type { Severity, TraceStep } from "./finding.js";

/** A fault that the engine suspected, whether or not it is reported. */
export interface ExplainedCandidate {
  readonly rule: string;
  readonly line: number;
  readonly column: number;
  readonly message: string;
  /** What tells it from other candidates of its rule on that line. */
  readonly subject: string;
  /** As the scorer gives it, before the settings and suppressions. */
  readonly severity: Severity | "silent";
  readonly confidence: number;
  readonly factors: readonly { readonly name: string; readonly weight: number; readonly meaning: string }[];
  readonly trace: readonly TraceStep[];
  /** What the settings or a comment in the source make of it. */
  readonly override?: string;
}

/** What `cverify why` tells of one function, in one configuration of its file. */
export interface FunctionExplanation {
  readonly file: string;
  readonly function: string;
  readonly firstLine: number;
  readonly lastLine: number;
  /** The macros that were forced on or off to read it. Empty for the default. */
  readonly configuration: string;
  /** Why it could not be judged at all. */
  readonly skipped?: string;
  readonly candidates: readonly ExplainedCandidate[];
  readonly unknownCallees: readonly { readonly name: string; readonly reason: string }[];
  /** A sentence for each budget that ran out. */
  readonly budgets: readonly string[];
}

export interface Why {
  /** The log-odds of a candidate with no factor, from which each factor's weight is subtracted. */
  readonly base: number;
  /** The least confidence for each severity. */
  readonly thresholds: { readonly error: number; readonly warning: number };
  readonly functions: readonly FunctionExplanation[];
}
