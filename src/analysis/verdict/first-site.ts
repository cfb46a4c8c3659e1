/**
 * One site of a fault goes by its rule and subject alone, and its fingerprint is one that comments and ignores may
 * already hang on. Fingerprints `cverify/v1` chose that site by the factors below, then by the number of doubts, then by
 * the line. That order is part of the format, so it does not follow the fitted weights.
 */
import type { Factor } from "../scoring/factors.js";
import type { Examined } from "./support.js";

const LOWERING: ReadonlySet<Factor> = new Set<Factor>([
  "correlated",
  "retested",
  "empty-loop",
  "fruitless-search",
  "unmatched-switch",
  "merged",
  "after-shortage",
  "tested-outcome",
  "inexact-callee",
  "callee-outcome",
  "failed-call",
  "possible-value",
  "before-start",
  "null-argument",
  "other-name",
  "member-after-call",
  "distant-test",
  "late-test",
  "untested-allocation",
  "untested-failure",
  "stale-copy",
  "lent",
  "inner-node",
  "leak-in-test",
  "left-unterminated",
  "may-be-terminated",
  "distant-assertion",
]);

export interface Ranked {
  readonly examined: Examined;
  readonly factors: readonly Factor[];
  /** Of a plugin's `grade`. */
  readonly graded?: "error" | "warning" | "note" | undefined;
}

function keysOf({ examined: { support, witness }, factors, graded }: Ranked): number[] {
  const rank = graded
    ? ["error", "warning", "note"].indexOf(graded)
    : Number(factors.some((factor) => LOWERING.has(factor)));
  const doubts = support.doubts.size + Number(support.failure === "memory");
  return [rank, doubts, witness.suspicion.at.line, witness.history?.length ?? 0];
}

export function compareSites(first: Ranked, second: Ranked): number {
  const [ours, theirs] = [keysOf(first), keysOf(second)];
  return ours.map((key, index) => key - theirs[index]!).find((difference) => difference !== 0) ?? 0;
}
