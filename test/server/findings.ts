import type { Finding } from "../../src/finding/finding.js";
import type { Report } from "../../src/finding/report.js";
import type { Analysis } from "../../src/github/work.js";

export function findingOf(fields: Partial<Finding> = {}): Finding {
  const { file = "a.c", line = 1 } = fields;
  return {
    rule: "memory-leak",
    severity: "error",
    message: "`p` is lost",
    file,
    line,
    column: 1,
    function: "f",
    fingerprint: "p",
    trace: [{ file, line, message: "`p` is allocated" }],
    advice: "Free it.",
    ...fields,
  };
}

export function finished(fields: Partial<Report> = {}): Extract<Analysis, { kind: "finished" }> {
  const nothing = { findings: [], skipped: [], suppressions: [], boundaries: [], problems: [] };
  const stats = { analyzed: 1, cached: 0, skipped: 0 };
  return { kind: "finished", sources: {}, report: { version: 1, blockOn: "error", stats, ...nothing, ...fields } };
}
