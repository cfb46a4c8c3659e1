import type { Location } from "../../c/location.js";
import type { Fix, Severity } from "../../finding/finding.js";
import type { Factor } from "../scoring/factors.js";
import type { Step } from "./story.js";

/** What a check says. The caller adds the function and the fingerprint. */
export interface Diagnosis {
  readonly severity: Severity;
  readonly at: Location;
  readonly message: string;
  /** What tells this mistake from others of its rule in the function: names, never lines or sample values. */
  readonly subject: string;
  /** From cause to failure. */
  readonly trace: readonly Step[];
  /** In place of the rule's. */
  readonly advice?: string;
  readonly cwe?: number;
  readonly values?: Readonly<Record<string, string>>;
  readonly fix?: Fix;
}

/** A fault that a check finds without walking paths. The scorer gives it its severity. */
export interface Fault extends Omit<Diagnosis, "severity"> {
  readonly factors: readonly Factor[];
}
