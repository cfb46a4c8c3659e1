import type { Finding, Severity } from "../finding/finding.js";
import { isAtLeast, type Report } from "../finding/report.js";
import { idOf } from "./text/members.js";

/** A maintainer's `/cverify ignore`. */
export interface Ignore {
  readonly user: string;
  readonly reason: string;
}

/** By the id that each ignored finding has in the report at hand. */
export type Ignores = ReadonlyMap<string, Ignore>;

/** A report's new findings in the light of what maintainers have ignored. Each list is worst first. */
export interface Verdict {
  readonly open: readonly Finding[];
  readonly blocking: ReadonlySet<Finding>;
  readonly ignored: readonly (Ignore & { readonly finding: Finding })[];
}

const WORST_FIRST: readonly Severity[] = ["error", "warning", "note"];

export function verdictOf(report: Report, ignores: Ignores): Verdict {
  const findings = WORST_FIRST.flatMap((severity) => report.findings.filter((each) => each.severity === severity));
  const open = findings.filter((finding) => !ignores.has(idOf(finding)));
  return {
    open,
    blocking: new Set(open.filter((finding) => isAtLeast(finding.severity, report.blockOn))),
    ignored: findings.flatMap((finding) => {
      const ignore = ignores.get(idOf(finding));
      return ignore === undefined ? [] : [{ ...ignore, finding }];
    }),
  };
}
