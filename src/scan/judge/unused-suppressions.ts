/** Notes the suppression comments that silence nothing, where all that they could silence was looked for. */
import type { TranslationUnit } from "../../ir/api.js";
import { invalidSuppression, unusedNote, type Silencer, type TextFinding } from "../../text/index.js";
import { isLeak } from "../families.js";
import type { Revision } from "../program/revision.js";
import type { Outcome } from "./judge-functions.js";
import type { Selection } from "./selection.js";
import type { Draft } from "./task.js";

export interface Coverage {
  readonly path: string;
  readonly revision: Revision;
  readonly selections: readonly Selection[];
  readonly outcomes: readonly Outcome[];
}

/** A leak is reported where it is lost, which may be at many exits, but is meant where it is acquired. */
export function linesThatSilence({ rule, line, causeAt }: Pick<Draft, "rule" | "line" | "causeAt">): number[] {
  return causeAt && isLeak(rule) ? [line, causeAt.line] : [line];
}

export function unusedSuppressions(
  silencers: readonly Silencer[],
  drafts: readonly Draft[],
  coverage: Coverage,
): TextFinding[] {
  const found = new Set(drafts.flatMap((draft) => linesThatSilence(draft).map((line) => `${line} ${draft.rule}`)));
  return silencers.flatMap((silencer) => {
    const { rule, covers } = silencer;
    // A comment for that rule may be there to silence one of these notes.
    if (rule === invalidSuppression.id || covers.some((line) => found.has(`${line} ${rule}`))) return [];
    const versions = coverage.outcomes.filter(({ definition: { firstLine, lastLine } }) =>
      covers.some((line) => line >= firstLine && line <= lastLine),
    );
    const isJudged =
      versions.length > 0 ? areFullyJudged(versions, rule, coverage) : isOutsideFunctions(silencer, coverage);
    return isJudged ? [unusedNote(silencer, versions[0]?.definition.name ?? "")] : [];
  });
}

/** An arm that was not read may hold the cause of a fault on any line of its function. */
function areFullyJudged(versions: readonly Outcome[], rule: string, { path, revision, selections }: Coverage): boolean {
  const isFinished = (version: Outcome): boolean =>
    version.kind !== "skipped" &&
    version.verdict.incomplete === undefined &&
    !version.failures.some((failure) => failure.rule === rule);
  const units = selections
    .filter(({ functions }) =>
      functions.some((one) => versions.some(({ definition }) => definition === one.definition)),
    )
    .map(({ unit }) => unit);
  const isAllRead = ({ definition: { firstLine, lastLine } }: Outcome): boolean => {
    const lines = revision.lines(path).slice(firstLine - 1, lastLine);
    const isRead = (line: number) => (unit: TranslationUnit) => unit.path === path && unit.activates(line);
    return (
      !lines.some((text) => /^\s*#\s*if/.test(text)) ||
      lines.every((text, i) => /^\s*(#|$)/.test(text) || units.some(isRead(firstLine + i)))
    );
  };
  return versions.every((version) => isFinished(version) && isAllRead(version));
}

function isOutsideFunctions({ covers }: Silencer, { path, revision }: Coverage): boolean {
  const unit = revision.unit(path);
  const functions = [unit, revision.view(path, "")]
    .flatMap((each) => each.functions)
    .filter(({ at }) => at.file === path);
  const isInFunction = (line: number): boolean =>
    functions.some(({ firstLine, lastLine }) => line >= firstLine && line <= lastLine);
  return (
    unit.failure === undefined &&
    unit.unreadable.length === 0 &&
    covers.every((line) => unit.activates(line) && !isInFunction(line))
  );
}
