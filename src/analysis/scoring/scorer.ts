/**
 * The one place that decides between error, warning and silence. A candidate starts at the log-odds of a fault with
 * nothing against it, and each factor subtracts its weight. No weight is below zero, so a candidate that its first few
 * factors silence need not be looked at further.
 */
import type { Severity } from "../../finding/finding.js";
import { isFactor, isWeighed, type Factor, type Weights } from "./factors.js";
import { FITTED } from "./weights.js";

export interface Score {
  readonly confidence: number;
  /** Undefined for silence. */
  readonly severity: Severity | undefined;
}

/** The least confidence for each. */
export const THRESHOLDS = { error: 0.9, warning: 0.6 } as const;
const DECISIVE_WEIGHT = 20;

export function weightOf(factor: Factor, weights: Weights = FITTED): number {
  if (isWeighed(factor)) return weights.factors[factor];
  // A plugin's factors have had no type check.
  const name: string = factor;
  if (!isFactor(name)) throw new Error(`there is no factor named ${name}`);
  return factor === "never-tested" ? 0 : DECISIVE_WEIGHT;
}

export function score(factors: Iterable<Factor>, weights: Weights = FITTED): Score {
  let logOdds = weights.base;
  const distinct = new Set(factors);
  for (const factor of distinct) logOdds -= weightOf(factor, weights);
  const confidence = 1 / (1 + Math.exp(-logOdds));
  const severity = confidence >= THRESHOLDS.error ? "error" : confidence >= THRESHOLDS.warning ? "warning" : undefined;
  return severity && distinct.has("never-tested") ? scoreOfSeverity("note") : { confidence, severity };
}

/** For a plugin or a policy that names its severity itself: a confidence from that severity's band. */
export function scoreOfSeverity(severity: Severity): Score {
  const { error, warning } = THRESHOLDS;
  return {
    severity,
    confidence: { error: (1 + error) / 2, warning: (error + warning) / 2, note: warning / 2 }[severity],
  };
}
