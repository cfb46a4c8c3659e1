/** The ids of a finding: its fingerprint, its site and its group. None holds a line number. */
import type { Finding } from "../finding/finding.js";
import { spellSite } from "../finding/site.js";
import { digest } from "./cache/cache.js";
import { familyOf } from "./families.js";
import type { Candidate } from "./judge/task.js";

/** Where a finding belongs for the sake of its identity: in a diff, the file and function as the base knows them. */
export interface Home {
  readonly file: string;
  readonly function: string;
}

export type Identity = Required<Pick<Finding, "fingerprint" | "site">>;

/** Gives out identities. Findings that are alike are numbered in the order in which they come. */
export class Fingerprints {
  private readonly counts = new Map<string, number>();

  assign({ rule, subject, isFurtherSite, surroundings }: Candidate, home: Home): Identity {
    const { statement, operand, guard, leadIn } = surroundings;
    const topic = JSON.stringify([rule, home.file, home.function, subject]);
    const place = JSON.stringify([topic, statement, guard]);
    const atPlace = this.next(place);
    // Users have stored the fingerprints of first sites, so further ones must not shift their numbers.
    const fingerprint = isFurtherSite ? digest(place, atPlace) : digest(topic, this.next(topic));
    const site = { topic: short(topic), operand: short(operand), guard: short(guard), leadIn: short(leadIn) };
    return {
      fingerprint: fingerprint.slice(0, 32),
      site: spellSite({ ...site, ordinal: String(this.next(JSON.stringify(site))) }),
    };
  }

  private next(key: string): number {
    const count = this.counts.get(key) ?? 0;
    this.counts.set(key, count + 1);
    return count;
  }
}

export function findingOf(candidate: Candidate, home: Home, { fingerprint, site }: Identity): Finding {
  const { rule, severity, confidence, message, file, line, column, trace, advice, cwe, values, fix } = candidate;
  return {
    rule,
    severity,
    confidence: Math.max(0.01, Math.round(confidence * 100) / 100),
    message,
    file,
    line,
    column,
    function: candidate.function,
    fingerprint,
    site,
    group: digest(familyOf(rule), causeOf(candidate, home) ?? fingerprint).slice(0, 16),
    trace,
    ...(candidate.crosses && { crosses: candidate.crosses }),
    advice,
    ...(cwe === undefined ? {} : { cwe }),
    ...(values && { values }),
    ...(fix && { fix }),
  };
}

function causeOf({ sharedCause, localCause }: Candidate, home: Home): string[] | undefined {
  if (sharedCause !== undefined) return [sharedCause];
  return localCause === undefined ? undefined : [home.file, home.function, localCause];
}

function short(text: string): string {
  return text && digest(text).slice(0, 6);
}
