/** When a suspicion deserves to block, to be commented on, or to be dropped. */
import type { Doubt, Support, Via } from "../analysis/events.js";
import type { Evidence } from "../analysis/values/story.js";
import type { Severity } from "../finding/finding.js";

export type Grade = (support: Support) => Severity | undefined;

/** A path with one of these is far more often impossible than not. */
const BASELESS: readonly Doubt[] = ["contradiction", "unknown-name", "widened"];
/** With one of these, even a fault on every path is no evidence. */
const FATAL: readonly Doubt[] = ["ignored-outcome", "may-not-return", "guessed-loop"];
/** A path with one of these is possible unless the author knows better, which is common. */
const WEAK: readonly Doubt[] = ["empty-loop", "fruitless-search", "unmatched-switch", "merged", "retested"];

export const byPath: Grade = ({ always, correlated, failure, doubts }) => {
  if (FATAL.some((doubt) => doubts.has(doubt))) return undefined;
  const isWeak = !always && WEAK.some((doubt) => doubts.has(doubt));
  if (!always && (BASELESS.some((doubt) => doubts.has(doubt)) || (isWeak && correlated))) return undefined;
  return isWeak || correlated || doubts.has("retested") || failure === "memory" || doubts.has("tested-outcome")
    ? "warning"
    : "error";
};

export function atMostWarning(grade: Grade): Grade {
  return (support) => grade(support) && "warning";
}

/** For faults that are believable only when no choice of path is involved. */
export function onlyIfAlways(grade: Grade): Grade {
  return (support) => (support.always ? grade(support) : undefined);
}

export function unlessCorrelated(grade: Grade): Grade {
  return (support) => (support.correlated ? undefined : grade(support));
}

/** For a fault that needs one outcome of a call, which the author may know not to happen. */
export function unlessTrusted(source: Evidence | undefined, grade: Grade): Grade {
  if (!source?.chosen && !source?.failure) return grade;
  return (support) => {
    const severity = grade(support);
    return severity && !support.trusts(source) ? severity : undefined;
  };
}

/** For a fault that needs a particular value. Undefined when nothing says that the value occurs. */
export function byEvidence(evidence: Evidence | undefined): Grade | undefined {
  if (evidence?.kind === "assumed") return undefined;
  // Zeroed memory is there to be filled in, often by writes that the executor cannot match with the read.
  if (evidence?.kind === "filled")
    return (support) => (support.isStraight && !evidence.chosen ? byPath(support) : undefined);
  if (evidence?.kind === "call" && !evidence.isExact) return atMostWarning(unlessCorrelated(byPath));
  return evidence?.chosen || evidence?.failure ? atMostWarning(unlessCorrelated(byPath)) : byPath;
}

/** "`p` is dereferenced", or "`p` is passed to `f`" when that happens in a callee. */
export function happens(text: string, via: Via | undefined, here: string): string {
  return via ? `\`${text}\` is passed to \`${via.callee}\`` : `\`${text}\` ${here}`;
}
