import { claimsBug, describeAlarm, isError } from "./alarm.js";
import { nameOf } from "./bugs.js";
import type { Build, Change } from "./build.js";
import { percent, type Figures } from "./figures.js";
import { unlessFailing } from "./run-analyzer.js";

/** How often merged work would have been blocked or commented on. Some findings are real, so each is printed. */
export function measureNoise(build: Build, changes: readonly Change[]): Figures {
  const reports = changes.flatMap((change) => {
    const report = unlessFailing(nameOf(change), () => build.review(change));
    for (const finding of report?.findings ?? []) console.log(`${nameOf(change)} ${describeAlarm(finding)}`);
    return report ?? [];
  });
  const total = (key: "analyzed" | "skipped"): number => reports.reduce((sum, { stats }) => sum + stats[key], 0);
  return {
    commits: changes.length,
    blocked_pct: percent(reports.filter(({ findings }) => findings.some(isError)).length, changes.length),
    commented_pct: percent(reports.filter(({ findings }) => findings.some(claimsBug)).length, changes.length),
    failed: changes.length - reports.length,
    skipped_functions_pct: percent(total("skipped"), total("analyzed") + total("skipped")),
  };
}
