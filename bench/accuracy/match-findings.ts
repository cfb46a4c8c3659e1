import { groupBy } from "../../src/common/collections.js";
import type { Finding } from "../../src/finding/finding.js";

export interface Matching {
  readonly pairs: readonly (readonly [before: Finding, after: Finding])[];
  readonly lost: readonly Finding[];
  readonly gained: readonly Finding[];
}

/** Surest first: one build may show a finding elsewhere than the other does, or give it another fingerprint. */
const IDENTITIES: readonly (readonly ("fingerprint" | "rule" | "file" | "line" | "column")[])[] = [
  ["fingerprint", "file", "line", "column"],
  ["rule", "file", "line", "column"],
  ["fingerprint", "file"],
  ["rule", "file", "line"],
];

/** Pairs the findings of two builds on the same code, each at most once. */
export function matchFindings(before: readonly Finding[], after: readonly Finding[]): Matching {
  const [lost, gained] = [new Set(before), new Set(after)];
  const pairs: [Finding, Finding][] = [];
  for (const fields of IDENTITIES) {
    const keyOf = (finding: Finding): string => fields.map((field) => finding[field]).join("\0");
    const waiting = groupBy(lost, keyOf);
    for (const finding of gained) {
      const match = waiting.get(keyOf(finding))?.shift();
      if (!match) continue;
      pairs.push([match, finding]);
      lost.delete(match);
      gained.delete(finding);
    }
  }
  return { pairs, lost: [...lost], gained: [...gained] };
}
