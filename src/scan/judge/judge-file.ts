import { groupBy } from "../../common/collections.js";
import type { FunctionDefinition } from "../../ir/api.js";
import { severityUnder } from "../../settings/index.js";
import { checkText, laidOut } from "../../text/index.js";
import { changedContracts, newMembers } from "./contracts.js";
import { crossingsOf, modulesIn } from "./crossings.js";
import { draftOf, draftOfText, merged, staticAssertions } from "./drafts.js";
import { Footprint } from "./footprint.js";
import { judgeFunctions, reasonForFault, type Outcome } from "./judge-functions.js";
import { selectFunctions, type Selection } from "./selection.js";
import type { Session } from "./session.js";
import { Sites } from "./sites.js";
import { storeResult } from "./stored-result.js";
import {
  emptyResult,
  passedOver,
  type Candidate,
  type Draft,
  type FileResult,
  type JudgedFunction,
  type NewMember,
  type Task,
} from "./task.js";
import { linesThatSilence, unusedSuppressions } from "./unused-suppressions.js";

export async function judgeFile(session: Session, task: Task): Promise<FileResult> {
  try {
    const footprint = new Footprint();
    const result = await judge(session, task, footprint);
    await storeResult(session, result, footprint);
    return result;
  } catch (error) {
    return { ...passedOver(task, reasonForFault(error)), complete: false };
  } finally {
    session.release(task);
    await session.indexStore.save();
    await session.memoStore?.saveAtTimes();
  }
}

/** Whatever this reads of a tree must be in the footprint, or a cached result would outlive a change to it. */
async function judge(session: Session, task: Task, footprint: Footprint): Promise<FileResult> {
  const { path, side, counterpart } = task;
  const { settings } = session.setup;
  const revision = session.revision(task.side);
  const otherSide = side === "head" ? "base" : "head";
  const other = counterpart === undefined ? undefined : session.revision(otherSide);
  footprint.addView(side, path);
  // A fix is fitted to the head's file of that name.
  footprint.addView("head", path);
  if (counterpart !== undefined) footprint.addView(otherSide, counterpart);
  const decoded = revision.text(path);
  if (decoded.kind === "skipped") return { ...passedOver(task, decoded.reason), complete: revision.complete };
  await revision.memos.load([path]);
  const selections = selectFunctions(task, decoded.text, revision, other);
  const isComplete = (): boolean => revision.complete && (other?.complete ?? true);
  if (task.comparesContracts) {
    const changed: string[] = [];
    for (const selection of selections) changed.push(...(await changedContracts(session, task, selection, footprint)));
    return { ...emptyResult(task), changedContracts: changed, complete: isComplete() };
  }
  const outcomes: Outcome[] = [];
  const members: NewMember[] = [];
  const names = new Set(selections.flatMap(({ functions }) => functions.map(({ definition }) => definition.name)));
  for (const selection of selections) {
    outcomes.push(...(await judgeFunctions(session, side, selection, footprint)));
    if (side === "head" && settings.dependents > 0)
      members.push(...(await newMembers(session, task, selection, names, footprint)));
    // Nothing else looks into a further configuration, and a large file has many.
    if (selection.configuration !== "") for (const definition of selection.unit.functions) definition.forget();
  }

  const file = {
    path,
    text: decoded.text,
    unit: (line: number) => revision.viewOfLine(path, line),
    paths(): readonly string[] {
      footprint.addListing(side);
      return revision.tree.paths();
    },
  };
  const ruleIds = session.checks.map(({ rule }) => rule.id);
  const text = checkText(file, task.unchanged ? [] : settings.patterns, ruleIds);
  const judged = outcomes.filter((outcome) => outcome.kind !== "skipped");
  const drafts: Draft[] = [
    ...judged.flatMap(({ verdict, definition, module }) =>
      verdict.diagnoses
        .map((diagnosis) => draftOf(session, path, diagnosis, definition))
        .map((draft) => ({ ...draft, crosses: crossingsOf(revision, draft, module) })),
    ),
    ...(task.isDependent
      ? []
      : staticAssertions(session, path, decoded.text, () => revision.unit(path).failedStaticAssertions())),
    ...(task.unchanged ? [] : text.findings).map((finding) => ({
      ...draftOfText(finding),
      function: finding.function || enclosingFunction(selections, path, finding.line),
    })),
  ];
  for (const { rule, trace } of drafts) {
    for (const step of trace) footprint.addFile(side, step.file);
    // The modules that it crosses are found by reading those files.
    if (rule === "tainted-input") for (const step of trace) footprint.addView(side, step.file);
  }
  const reported = merged(drafts).flatMap((draft) => {
    const severity = severityUnder(settings, draft.rule, draft.severity);
    return severity ? [{ ...draft, severity }] : [];
  });
  const isOn = ({ rule }: { readonly rule: string }): boolean => severityUnder(settings, rule, "note") !== undefined;
  const silencers = task.unchanged ? [] : text.silencers.filter(isOn);
  // These stay notes under any severity: a comment falls out of use through no fault of the change's author.
  const notes = unusedSuppressions(silencers, drafts, { path, revision, selections, outcomes }).filter(isOn);
  const sites = new Sites(decoded.text);
  const candidates = [...reported, ...notes.map(draftOfText)].map((draft): Candidate => ({
    ...draft,
    ...sites.describe(draft),
    fix: draft.fix && laidOut(draft.fix, decoded.text),
    silenced: linesThatSilence(draft).some((line) => text.silences({ rule: draft.rule, line })),
  }));

  // A function counts once, however many configurations it has.
  const versions = [...groupBy(outcomes, ({ definition }) => `${definition.at.line} ${definition.name}`).values()];
  return {
    task,
    configurations: selections.map(({ configuration }) => configuration),
    functions: versions.map(summarize),
    candidates,
    skipped: [
      ...unreadableParts(task, selections[0], selections[0] && other?.view(task.counterpart!, "")),
      ...versions.flatMap(([first, ...rest]) =>
        first?.kind === "skipped" && rest.every(({ kind }) => kind === "skipped")
          ? [{ file: path, function: first.definition.name, reason: first.reason }]
          : [],
      ),
    ],
    incomplete: versions.flatMap((each) => {
      const reason = whyIncomplete(each);
      return reason === undefined ? [] : [{ file: path, function: each[0]!.definition.name, reason }];
    }),
    suppressions: task.unchanged ? [] : text.suppressions,
    boundaries: versions.flatMap(([first]) => {
      if (first?.module === undefined || first.kind === "skipped" || !first.verdict.boundary) return [];
      const { module, definition, verdict } = first;
      return [
        { module, file: path, line: definition.at.line, function: definition.name, parameters: verdict.boundary! },
      ];
    }),
    newMembers: members,
    changedContracts: [],
    modules: modulesIn(revision, selections),
    failures: judged.flatMap(({ failures }) => failures),
    complete: isComplete(),
  };
}

function enclosingFunction(selections: readonly Selection[], path: string, line: number): string {
  const holds = ({ at, firstLine, lastLine }: FunctionDefinition): boolean =>
    line >= firstLine && line <= lastLine && at.file === path;
  return selections[0]?.unit.functions.find(holds)?.name ?? "";
}

/** A function that no configuration could judge is skipped, and not incomplete. */
function whyIncomplete(versions: readonly Outcome[]): string | undefined {
  if (versions.every(({ kind }) => kind === "skipped")) return undefined;
  return versions.flatMap((version) =>
    version.kind === "skipped"
      ? `one of its configurations was skipped: ${version.reason}`
      : (version.verdict.incomplete ?? []),
  )[0];
}

function summarize(versions: readonly Outcome[]): JudgedFunction {
  const { name, firstLine, lastLine, isStatic } = versions[0]!.definition;
  const outcome = (["analyzed", "cached"] as const).find((kind) => versions.some((version) => version.kind === kind));
  const hasCounterpart = versions.some((version) => version.hasCounterpart);
  const isFullyJudged = versions.every((one) => one.kind !== "skipped" && one.verdict.incomplete === undefined);
  return { name, firstLine, lastLine, isStatic, hasCounterpart, outcome: outcome ?? "skipped", isFullyJudged };
}

/** In a diff, code that was just as unreadable before is not mentioned again. */
function unreadableParts(
  { path, unchanged }: Task,
  selection: Selection | undefined,
  before: Selection["unit"] | undefined,
): FileResult["skipped"] {
  if (selection?.unit.path !== path || unchanged) return [];
  const { failure, unreadable } = selection.unit;
  if (failure !== undefined) return [{ file: path, function: "", reason: failure }];
  if (unreadable.length === 0 || unreadable.length === before?.unreadable.length) return [];
  return unreadable.map(({ at, reason }) => ({ file: path, function: "", reason: `line ${at.line}: ${reason}` }));
}
