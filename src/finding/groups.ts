import { groupBy } from "../common/collections.js";
import type { Finding } from "./finding.js";

/** A finding from before there were groups is alone in its own. */
export function groupOf({ group, fingerprint }: Finding): string {
  return group ?? fingerprint;
}

/** The findings of each cause, in the order in which they come. */
export function byCause(findings: readonly Finding[]): Finding[][] {
  return [...groupBy(findings, groupOf).values()];
}
