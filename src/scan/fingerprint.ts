import type { Finding } from "../finding/finding.js";
import { digest } from "./cache/cache.js";
import type { Candidate } from "./judge/task.js";

/** Where a finding belongs for the sake of its identity: in a diff, the file and function as the base knows them. */
export interface Home {
  readonly file: string;
  readonly function: string;
}

/** Gives out fingerprints. Findings that are alike are numbered in the order in which they come. */
export class Fingerprints {
  private readonly counts = new Map<string, number>();

  assign(candidate: Candidate, home: Home = candidate): Finding {
    const { rule, severity, message, file, line, column, trace, advice, cwe, values, fix, subject } = candidate;
    const identity = JSON.stringify([rule, home.file, home.function, subject]);
    const occurrence = this.counts.get(identity) ?? 0;
    this.counts.set(identity, occurrence + 1);
    return {
      rule,
      severity,
      message,
      file,
      line,
      column,
      function: candidate.function,
      fingerprint: digest(identity, occurrence).slice(0, 32),
      trace,
      advice,
      ...(cwe === undefined ? {} : { cwe }),
      ...(values && { values }),
      ...(fix && { fix }),
    };
  }
}
