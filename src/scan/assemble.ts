import { compareText, groupBy } from "../common/collections.js";
import type { Finding } from "../finding/finding.js";
import type { Report } from "../finding/report.js";
import type { Session } from "./judge/session.js";
import type { FileResult, JudgedFunction } from "./judge/task.js";
import type { Result } from "./options.js";

export function sortFindings(findings: readonly Finding[]): Finding[] {
  return findings.toSorted(
    (a, b) => compareText(a.file, b.file) || a.line - b.line || a.column - b.column || compareText(a.rule, b.rule),
  );
}

export function byPath(results: readonly FileResult[]): FileResult[] {
  return results.toSorted((a, b) => compareText(a.task.path, b.task.path));
}

/** The result of a run, from the head's files in order of their paths. */
export function assemble(
  session: Session,
  results: readonly FileResult[],
  outcome: Pick<Report, "findings" | "incomplete" | "suppressions" | "comparison">,
  troubles: readonly string[] = [],
): Result {
  const functions = results.flatMap((result) => result.functions);
  const count = (kind: JudgedFunction["outcome"]): number => functions.filter((one) => one.outcome === kind).length;
  const failures = groupBy(
    results.flatMap((result) => result.failures),
    ({ rule }) => rule,
  );
  const problems = [...failures].map(([rule, [first]]) => {
    const plugin = session.plugins.origins.get(rule);
    return `The rule ${rule}${plugin === undefined ? "" : ` of the plugin ${plugin}`} failed: ${first!.message}`;
  });
  const report: Report = {
    version: 1,
    findings: sortFindings(outcome.findings),
    skipped: results.flatMap((result) => result.skipped),
    incomplete: [...results.flatMap((result) => result.incomplete), ...(outcome.incomplete ?? [])],
    stats: { analyzed: count("analyzed"), cached: count("cached"), skipped: count("skipped") },
    blockOn: session.setup.settings.blockOn,
    suppressions: outcome.suppressions,
    boundaries: results.flatMap((result) => result.boundaries),
    modules: Array.from(
      groupBy(
        results.flatMap((result) => result.modules),
        ({ name }) => name,
      ),
      ([name, parts]) => ({
        name,
        kind: parts[0]!.kind,
        headers: [...new Set(parts.flatMap(({ headers }) => headers))].toSorted(compareText),
      }),
    ).toSorted((a, b) => compareText(a.name, b.name)),
    problems: [...session.setup.problems, ...session.plugins.problems, ...problems, ...troubles],
    ...(outcome.comparison && { comparison: outcome.comparison }),
  };
  const named = new Set(report.findings.flatMap(({ file, trace }) => [file, ...trace.map((step) => step.file)]));
  const sources = [...named].flatMap((path) => {
    const decoded = session.revision("head").text(path);
    return decoded.kind === "text" ? [[path, decoded.text] as const] : [];
  });
  return { report, sources: Object.fromEntries(sources), rules: [...session.rules.values()] };
}
