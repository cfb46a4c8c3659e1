import { getHeapStatistics } from "node:v8";
import type { Diagnosis } from "../../analysis/check.js";
import type { Location } from "../../c/index.js";
import { isAtLeast } from "../../finding/report.js";
import type { FunctionDefinition } from "../../ir/api.js";
import { severityUnder } from "../../settings/index.js";
import { groupBy } from "../../common/collections.js";
import { checkText, laidOut } from "../../text/index.js";
import { judgeFunctions, reasonForFault, type Outcome } from "./judge-functions.js";
import { selectFunctions, type Selection } from "./selection.js";
import type { Session } from "./session.js";
import { passedOver, type Candidate, type FileResult, type JudgedFunction, type Task } from "./task.js";

type Draft = Omit<Candidate, "silenced">;

/** Of the heap's limit. Past it, what earlier files left behind is dropped, so that a tree of any size can be scanned. */
const MOST_HEAP_SHARE = 0.5;

export async function judgeFile(session: Session, task: Task): Promise<FileResult> {
  try {
    return await judge(session, task);
  } catch (error) {
    return { ...passedOver(task, reasonForFault(error)), complete: false };
  } finally {
    await session.indexStore.save();
    const heap = getHeapStatistics();
    if (heap.used_heap_size > heap.heap_size_limit * MOST_HEAP_SHARE) session.forget();
  }
}

async function judge(session: Session, task: Task): Promise<FileResult> {
  const { path } = task;
  const { settings } = session.setup;
  const revision = session.revision(task.side);
  const other = task.counterpart === undefined ? undefined : session.revision(task.side === "head" ? "base" : "head");
  const decoded = revision.text(path);
  if (decoded.kind === "skipped") return { ...passedOver(task, decoded.reason), complete: revision.complete };
  const selections = selectFunctions(task, decoded.text, revision, other);
  const outcomes: Outcome[] = [];
  for (const selection of selections) outcomes.push(...(await judgeFunctions(session, revision, selection)));

  const file = {
    path,
    text: decoded.text,
    unit: (line: number) => revision.viewOfLine(path, line),
    paths: () => revision.tree.paths(),
  };
  const ruleIds = session.checks.map(({ rule }) => rule.id);
  const text = checkText(file, task.unchanged ? [] : settings.patterns, ruleIds);
  const judged = outcomes.filter((outcome) => outcome.kind !== "skipped");
  const drafts: Draft[] = [
    ...judged.flatMap(({ verdict, definition }) =>
      verdict.diagnoses.map((diagnosis) => draftOf(session, path, diagnosis, definition)),
    ),
    ...staticAssertions(session, path, decoded.text, () => revision.unit(path).failedStaticAssertions()),
    ...(task.unchanged ? [] : text.findings).map((finding) => ({
      ...finding,
      function: finding.function || enclosingFunction(selections, path, finding.line),
    })),
  ];
  const candidates = merged(drafts).flatMap((draft) => {
    const severity = severityUnder(settings, draft.rule, draft.severity);
    return severity
      ? [{ ...draft, severity, fix: draft.fix && laidOut(draft.fix, decoded.text), silenced: text.silences(draft) }]
      : [];
  });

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
    suppressions: task.unchanged ? [] : text.suppressions,
    boundaries: versions.flatMap(([first]) => {
      if (first?.module === undefined || first.kind === "skipped" || !first.verdict.boundary) return [];
      const { module, definition, verdict } = first;
      return [
        { module, file: path, line: definition.at.line, function: definition.name, parameters: verdict.boundary! },
      ];
    }),
    failures: judged.flatMap(({ failures }) => failures),
    complete: revision.complete && (other?.complete ?? true),
  };
}

function draftOf(
  session: Session,
  path: string,
  diagnosis: Diagnosis & { readonly rule: string },
  definition?: FunctionDefinition,
): Draft {
  const { rule, severity, message, subject, values, fix } = diagnosis;
  const page = session.rules.get(rule);
  // Code that a function's body includes from another file is reported at the function.
  const inFile = diagnosis.at.file === path || !definition;
  const { line, column } = inFile ? diagnosis.at : definition.at;
  const trace = diagnosis.trace
    .filter(({ at }) => session.trees.head.kindOf(at.file) ?? session.trees.base?.kindOf(at.file))
    .map(({ at, message: step }) => ({ file: at.file, line: at.line, column: at.column, message: step }));
  const advice = diagnosis.advice ?? page?.advice ?? "";
  const cwe = diagnosis.cwe ?? page?.cwe;
  const place = { file: path, line, column, function: definition?.name ?? "" };
  return { rule, severity, message, ...place, trace, advice, cwe, values, fix: inFile ? fix : undefined, subject };
}

function staticAssertions(
  session: Session,
  path: string,
  text: string,
  failed: () => readonly { readonly at: Location; readonly message: string }[],
): Draft[] {
  // A project's own macro for it has "assert" in its name too. Without one, a header need not be preprocessed.
  if (!path.endsWith(".c") && !/assert/i.test(text)) return [];
  return failed().map(({ at, message }) =>
    draftOf(session, path, {
      rule: "assertion",
      severity: "error",
      at,
      message: message === "" ? "This static assertion is false" : `This static assertion is false: \`${message}\``,
      subject: message,
      trace: [{ at, message: "The condition is false when the file is compiled" }],
    }),
  );
}

function enclosingFunction(selections: readonly Selection[], path: string, line: number): string {
  const holds = ({ at, firstLine, lastLine }: FunctionDefinition): boolean =>
    line >= firstLine && line <= lastLine && at.file === path;
  return selections[0]?.unit.functions.find(holds)?.name ?? "";
}

/** One mistake is found once in each configuration. The most severe account of it stands. */
function merged(drafts: readonly Draft[]): Draft[] {
  const same = groupBy(drafts, ({ rule, line, column, subject }) => `${rule} ${line} ${column} ${subject}`);
  return [...same.values()]
    .map((group) => group.reduce((best, next) => (isAtLeast(best.severity, next.severity) ? best : next)))
    .toSorted((a, b) => a.line - b.line || a.column - b.column);
}

function summarize(versions: readonly Outcome[]): JudgedFunction {
  const { name, firstLine, lastLine } = versions[0]!.definition;
  const outcome = (["analyzed", "cached"] as const).find((kind) => versions.some((version) => version.kind === kind));
  const hasCounterpart = versions.some((version) => version.hasCounterpart);
  return { name, firstLine, lastLine, hasCounterpart, outcome: outcome ?? "skipped" };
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
