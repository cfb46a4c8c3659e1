/** Which module boundaries a finding's value crosses, and which modules a file's judged functions stand on. */
import type { Finding } from "../../finding/finding.js";
import type { ModuleSummary } from "../../finding/report.js";
import { Revision } from "../program/revision.js";
import type { Selection } from "./selection.js";
import type { Draft } from "./task.js";

export function crossingsOf(
  revision: Revision,
  { rule, trace, function: name }: Draft,
  module: string | undefined,
): Finding["crosses"] {
  if (rule === "module-boundary") return module === undefined ? undefined : [{ module, function: name }];
  if (rule !== "tainted-input") return undefined;
  const crossed: { module: string; function: string }[] = [];
  let inside = module;
  for (const { file, line } of trace.filter((step) => revision.tree.kindOf(step.file) === "file")) {
    const unit = revision.view(file, "");
    const holder = unit.functions.find(
      ({ at, firstLine, lastLine }) => at.file === file && firstLine <= line && line <= lastLine,
    );
    const entered = holder && revision.moduleOf(holder, unit);
    if (holder && entered !== undefined && entered !== inside && entered !== module)
      crossed.push({ module: entered, function: holder.name });
    inside = entered ?? inside;
  }
  return crossed.length > 0 ? crossed : undefined;
}

export function modulesIn(revision: Revision, selections: readonly Selection[]): ModuleSummary[] {
  return selections.flatMap(({ unit, functions }) =>
    functions.flatMap(({ definition, module }) =>
      module === undefined ? [] : (revision.boundaryOf(definition, unit) ?? []),
    ),
  );
}
