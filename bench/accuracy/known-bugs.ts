// The measures `introduced` and `regressions`: does the change that brings a known bug draw a finding of it?
import { median } from "../speed/measure.js";
import { claimsBug, describeAlarm, isError, withTime, type Alarm, type TimedAlarms } from "./alarm.js";
import { catches, isOfKind, nameOf, type Bug } from "./bugs.js";
import { Build } from "./build.js";
import { percent, type Figures } from "./figures.js";
import type { Peer } from "./peer.js";
import { unlessFailing } from "./run-analyzer.js";

interface Outcome {
  readonly hits: readonly Alarm[];
  readonly seconds: number;
}

export function measureIntroduced(tool: Build | Peer, bugs: readonly (Bug & { reach: string })[]): Figures {
  let others = 0;
  const outcomes = bugs.flatMap((bug) => {
    const found = unlessFailing(nameOf(bug), () =>
      tool instanceof Build ? newFindings(tool, bug) : tool.analyzeAt(bug, bug.head),
    );
    if (!found) return [];
    const outcome = judge(bug, found, `${bug.reach.padEnd(8)} ${bug.function}`);
    // A peer reports the whole file, so its other findings say nothing of the commit.
    for (const alarm of tool instanceof Build ? found.alarms.filter(claimsBug) : outcome.hits) {
      const isHit = outcome.hits.includes(alarm);
      if (!isHit) others++;
      console.log(`    ${isHit ? "hit  " : "other"} ${describeAlarm(alarm)}`);
    }
    return [outcome];
  });
  const { median_s, ...counts } = tally(bugs.length, outcomes);
  return {
    ...counts,
    blocking_pct: percent(outcomes.filter(({ hits }) => hits.some(isError)).length, counts.caught),
    other_findings: others,
    median_s,
    longest_s: Math.max(0, ...outcomes.map(({ seconds }) => seconds)),
  };
}

export function measureRegressions(tool: Build | Peer, bugs: readonly Bug[]): Figures {
  const outcomes = bugs.flatMap((bug) => {
    const found = unlessFailing(nameOf(bug), () =>
      tool instanceof Build ? newFindings(tool, bug) : alarmsIfMoreThanBefore(tool, bug),
    );
    return found ? [judge(bug, found, bug.function)] : [];
  });
  return tally(bugs.length, outcomes);
}

function newFindings(build: Build, bug: Bug): TimedAlarms {
  return withTime(() => build.review(bug).findings);
}

/** A peer cannot say what is new, so it must report more of the bug's kind with the bug than without. */
function alarmsIfMoreThanBefore(peer: Peer, bug: Bug): TimedAlarms {
  const countIn = ({ alarms }: TimedAlarms): number => alarms.filter((alarm) => isOfKind(alarm, bug)).length;
  const withBug = peer.analyzeAt(bug, bug.head);
  const hasMore = countIn(withBug) > 0 && countIn(withBug) > countIn(peer.analyzeAt(bug, bug.base));
  return hasMore ? withBug : { ...withBug, alarms: [] };
}

function judge(bug: Bug, { alarms, seconds }: TimedAlarms, details: string): Outcome {
  const hits = alarms.filter((alarm) => catches(alarm, bug));
  const verdict = hits.length > 0 ? "caught" : "missed";
  console.log(`${verdict} ${nameOf(bug)} ${bug.kind.padEnd(11)} ${details} ${seconds.toFixed(1)}s`);
  return { hits, seconds };
}

/** A case that failed has no outcome, and counts as not caught. */
function tally(
  cases: number,
  outcomes: readonly Outcome[],
): Record<"cases" | "caught" | "caught_pct" | "failed" | "median_s", number> {
  const caught = outcomes.filter(({ hits }) => hits.length > 0).length;
  return {
    cases,
    caught,
    caught_pct: percent(caught, cases),
    failed: cases - outcomes.length,
    median_s: outcomes.length > 0 ? median(outcomes.map(({ seconds }) => seconds)) : 0,
  };
}
