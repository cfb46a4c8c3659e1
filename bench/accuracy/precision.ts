import { readdirSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import { groupBy } from "../../src/common/collections.js";
import { InputError } from "../../src/source/input-error.js";
import { isError } from "./alarm.js";
import { percent } from "./figures.js";
import { isRight, labelledFinding, type LabelledFinding } from "./labels.js";
import { readTable } from "./table.js";

/** Each path is the label table of one set, or a folder of them. The result is a Markdown table. */
export function precisionTable(paths: readonly string[]): string {
  const rows = paths.flatMap(tablesAt).flatMap((table) => {
    const findings = readTable(table, labelledFinding);
    const groups = [...groupBy(findings, ({ repo }) => repo), ["all", findings] as const];
    return groups.map(([project, group]) => [
      basename(table, ".tsv"),
      project,
      shareRight(group.filter(isError)),
      shareRight(group.filter((finding) => !isError(finding))),
    ]);
  });
  const header = ["Set", "Project", "Errors right", "Warnings right"];
  return [header, header.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}

function tablesAt(path: string): string[] {
  if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) return [path];
  const names = readdirSync(path).filter((name) => name.endsWith(".tsv"));
  if (names.length === 0) throw new InputError(`${path} holds no .tsv file`);
  return names.toSorted().map((name) => join(path, name));
}

function shareRight(findings: readonly LabelledFinding[]): string {
  const right = findings.filter(isRight).length;
  return findings.length > 0
    ? `${right} of ${findings.length} (${percent(right, findings.length).toFixed(0)}%)`
    : "none";
}
