/** Facts that several checks state. */
import type { Support, Via } from "../analysis/events.js";
import { present } from "../analysis/scoring/factors.js";
import type { Factor } from "../analysis/scoring/factors.js";
import type { Evidence } from "../analysis/values/story.js";

/** For a fault that is believable only when no choice of path is involved. */
export function unlessOnEveryPath({ always }: Support): Factor[] {
  return present({ "only-some-paths": !always });
}

/** For a number that a call gives by failing, and for a fault inside one of the project's functions. */
export function factorsOfValue(evidence: Evidence | undefined, via?: Via): Factor[] {
  return present({ "failed-call": evidence?.failure, "in-callee": via?.story });
}
