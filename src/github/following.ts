/**
 * Finds again, in a report, the findings that were recorded at an earlier push. A fingerprint will not do: it passes to
 * another site when one is added above its own, or in its stead.
 */
import { groupBy } from "../common/collections.js";
import type { Finding } from "../finding/finding.js";
import { faultOf, readSite, type Site } from "../finding/site.js";
import { recognize } from "./recognition.js";
import type { Mention } from "./text/members.js";

export interface Latitude<Record> {
  /** Whether the code around the fault may have changed between the two. */
  mayDrift(record: Record, finding: Finding): boolean;
  /** Whether the fault itself may have. */
  mayChange(record: Record): boolean;
  /** All that is known of a record without a site, besides its id. */
  commentOf(record: Record): string;
}

type Evidence = (site: Site) => readonly string[];

const SAME: readonly Evidence[] = [
  ({ operand, guard, leadIn, ordinal }) => [operand, guard, leadIn, ordinal],
  ({ operand, guard, leadIn }) => [operand, guard, leadIn],
];
const DRIFTED: readonly Evidence[] = [
  ({ operand, guard }) => [operand, guard],
  (site) => [faultOf(site), site.leadIn],
  (site) => [faultOf(site)],
];
const CHANGED: readonly Evidence[] = [
  ({ guard, leadIn }) => [guard, leadIn],
  ({ operand, leadIn }) => [operand, leadIn],
];

/** Pairs them one to one, from the surest evidence to the weakest. */
export function follow<Record extends Mention>(
  records: readonly Record[],
  findings: readonly Finding[],
  latitude: Latitude<Record>,
): Map<Record, Finding> {
  const found = new Map<Record, Finding>();
  const free = new Set(findings);
  const take = (record: Record, finding: Finding | undefined): void => {
    if (finding && free.delete(finding)) found.set(record, finding);
  };
  const bySite = (evidence: Evidence, accepts: (record: Record, finding: Finding) => boolean): void => {
    const keyOf = ({ site: text }: { readonly site?: string }): string | undefined => {
      const site = text === undefined ? undefined : readSite(text);
      return site && [site.topic, ...evidence(site)].join();
    };
    const waiting = groupBy(free, keyOf);
    waiting.delete(undefined);
    for (const record of records.filter((each) => !found.has(each))) {
      take(
        record,
        waiting.get(keyOf(record))?.find((finding) => free.has(finding) && accepts(record, finding)),
      );
    }
  };

  for (const evidence of SAME) bySite(evidence, () => true);
  for (const evidence of DRIFTED) bySite(evidence, (record, finding) => latitude.mayDrift(record, finding));
  for (const record of records.filter(({ site }) => site === undefined)) {
    take(record, recognize(record.id, latitude.commentOf(record), [...free]));
  }
  for (const evidence of CHANGED) {
    bySite(evidence, (record, finding) => latitude.mayChange(record) && latitude.mayDrift(record, finding));
  }
  return found;
}
