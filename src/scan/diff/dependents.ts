/**
 * Judges the unchanged functions that a change can break. One whose own contract then changes passes that on to its
 * callers, in another round. What is new there is reported at the changed line from which it spread.
 */
import { groupBy } from "../../common/collections.js";
import type { Finding } from "../../finding/finding.js";
import type { Incomplete } from "../../finding/report.js";
import { changedLines } from "../../source/changed-lines.js";
import type { FileResult, Side, Task } from "../judge/task.js";
import { compare } from "./compare.js";
import { DependentSearch, type Origin, type Reviewed } from "./dependent-search.js";

export interface Spread {
  readonly results: readonly FileResult[];
  readonly findings: readonly Finding[];
  /** The changed functions whose dependents were not all judged. */
  readonly incomplete: readonly Incomplete[];
  /** False when a file that might have mattered could not be had. */
  readonly complete: boolean;
}

/** The changed line that the trace passes, or failing that the nearest in the changed function. */
function causeOf(
  { session }: Reviewed,
  { path, counterpart, firstLine, lastLine }: Origin,
  { trace }: Finding,
): number {
  const isInside = (line: number): boolean => line >= firstLine && line <= lastLine;
  const textOf = (side: Side, file: string): string => session.revision(side).lines(file).join("\n");
  const changed = changedLines(textOf("base", counterpart), textOf("head", path)).filter(isInside);
  const steps = trace.filter(({ file, line }) => file === path && isInside(line)).map(({ line }) => line);
  const distanceOf = (line: number): number => Math.min(...steps.map((step) => Math.abs(step - line)), lastLine);
  return changed.toSorted((a, b) => distanceOf(a) - distanceOf(b))[0] ?? firstLine;
}

function atCause(reviewed: Reviewed, origin: Origin, finding: Finding): Finding {
  const { fix: _fix, ...rest } = finding;
  const line = causeOf(reviewed, origin, finding);
  const column = (reviewed.session.revision("head").lines(origin.path)[line - 1] ?? "").search(/\S|$/) + 1;
  const step = { file: origin.path, line, column, message: `\`${origin.name}\` changes here` };
  return {
    ...rest,
    file: origin.path,
    line,
    column,
    message: `This change to \`${origin.name}\` breaks \`${finding.function}\` (${finding.file}:${finding.line}): ${finding.message}`,
    trace: [step, ...finding.trace],
  };
}

export async function spread(reviewed: Reviewed, judged: readonly FileResult[]): Promise<Spread> {
  const { session, run } = reviewed;
  const search = new DependentSearch(reviewed);
  const results: FileResult[] = [];
  for (let round = judged; round.length > 0;) {
    const chosen = await search.dependentsOf(round);
    round = await run(
      Array.from(
        groupBy(chosen, ({ path }) => path),
        ([path, functions]): Task => ({
          side: "head",
          path,
          counterpart: functions[0]!.counterpart,
          unchanged: true,
          isDependent: true,
          only: functions.map(({ name }) => name),
          affectedLines: functions.flatMap(({ line }) => line ?? []),
        }),
      ),
    );
    results.push(...round);
  }

  const base = await run(
    results
      .filter(({ candidates }) => candidates.length > 0)
      .map(({ task, configurations, candidates }): Task => ({
        ...task,
        side: "base",
        path: task.counterpart!,
        counterpart: task.path,
        affectedLines: [],
        configurations,
        only: candidates.map((candidate) => candidate.function),
      })),
  );
  const { blockOn } = session.setup.settings;
  const { added } = compare(results, base, (side, path) => session.revision(side).lines(path), blockOn);
  return {
    results,
    findings: added.flatMap((finding) => {
      const origin = search.originOf(finding.file, finding.function);
      return origin ? [atCause(reviewed, origin, finding)] : [];
    }),
    incomplete: search.incomplete,
    complete: search.isComplete && results.every(({ complete }) => complete),
  };
}
