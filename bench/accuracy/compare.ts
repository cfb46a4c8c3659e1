import type { Finding } from "../../src/finding/finding.js";
import type { Report } from "../../src/finding/report.js";
import { describeAlarm } from "./alarm.js";
import { nameOf } from "./bugs.js";
import type { Build, Change } from "./build.js";
import type { Figures } from "./figures.js";
import { matchFindings } from "./match-findings.js";
import { unlessFailing } from "./run-analyzer.js";
import { withScanTarget, type ScanTarget } from "./scan-target.js";

export type BuildPair = Readonly<Record<"old" | "new", Build>>;

/** Prints how the new build's findings differ from the old one's, on whole scans and on changes. */
export function compareBuilds(builds: BuildPair, targets: readonly ScanTarget[], changes: readonly Change[]): Figures {
  const counts = { compared: 0, gained: 0, lost: 0, changed: 0, same: 0, new_fingerprints: 0, failed: 0 };

  function compare(name: string, run: (build: Build) => Report): void {
    const before = unlessFailing(`${name} (old build)`, () => run(builds.old));
    const after = before && unlessFailing(`${name} (new build)`, () => run(builds.new));
    counts[after ? "compared" : "failed"]++;
    if (!after) return;
    const list = (verdict: "gained" | "lost" | "changed", finding: Finding, prefix = ""): void => {
      counts[verdict]++;
      const where = finding.function && ` in ${finding.function}`;
      console.log(`${verdict.padEnd(7)} ${name} ${prefix}${describeAlarm(finding)}${where}: ${finding.message}`);
    };
    const { pairs, lost, gained } = matchFindings(before.findings, after.findings);
    for (const finding of gained) list("gained", finding);
    for (const finding of lost) list("lost", finding);
    for (const [was, is] of pairs) {
      if (was.severity === is.severity) counts.same++;
      else list("changed", is, `${was.severity} -> `);
      if (was.fingerprint !== is.fingerprint) counts.new_fingerprints++;
    }
  }

  for (const target of targets) {
    const name = nameOf({ repo: target.repo, head: target.commit });
    withScanTarget(target, (root) => compare(name, (build) => build.scan(root, target.paths)));
  }
  // One commit may have brought several of a table's bugs.
  const distinct = new Map(changes.map((change) => [`${change.repo} ${change.head}`, change]));
  for (const change of distinct.values()) compare(nameOf(change), (build) => build.review(change));
  return counts;
}
