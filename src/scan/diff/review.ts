import { scanDefinitions } from "../../c/index.js";
import { createPathFilter } from "../../settings/index.js";
import type { FileChange } from "../../source/changes.js";
import { assemble, byPath, sortFindings } from "../assemble.js";
import type { Cache } from "../cache/cache.js";
import type { Inputs } from "../inputs.js";
import { assist, type Share } from "../judge/assist.js";
import { runTasks } from "../judge/pool.js";
import { Session } from "../judge/session.js";
import type { FileResult, Task } from "../judge/task.js";
import type { DiffOptions, Result } from "../options.js";
import { pluginsFrom } from "../setup.js";
import { addedSuppressions, compare } from "./compare.js";
import { spread } from "./dependents.js";
import { Gate } from "./gate.js";
import { planBaseline, planDiff, type Plan } from "./plan.js";
import { setupFor } from "./policy.js";
import { Screening } from "./screening.js";
import { changedC, type DiffTrees } from "./trees.js";

interface Planned {
  readonly session: Session;
  readonly changes: readonly FileChange[];
  readonly screening: Screening;
  readonly plan: Plan;
  readonly trouble: Pick<Result, "settingsMistake" | "usedDefaults">;
}

async function prepare(
  trees: DiffTrees,
  inputs: Inputs,
  cache: Cache | undefined,
  options: DiffOptions,
): Promise<Planned> {
  const plugins = await pluginsFrom(inputs.plugins);
  const { setup, ...trouble } = await setupFor(trees, inputs, plugins, options);
  const session = await Session.open(trees, setup, plugins, cache);
  const [changes, excluded] = [changedC(trees), await createPathFilter(setup.settings, setup.attributes)];
  for (const { head, base } of changes) if (head && base && head !== base) session.formerPaths.set(head, base);
  const screening = new Screening(session, excluded);
  const plan = await planDiff(session, changes, screening);
  await session.indexStore.save();
  return { session, changes, screening, plan, trouble };
}

/** Fills the cache with a share of the results that `review` will want. */
export async function assistReview(
  trees: DiffTrees,
  inputs: Inputs,
  cache: Cache,
  options: DiffOptions,
  share: Share,
): Promise<void> {
  const { session, plan } = await prepare(trees, inputs, cache, options);
  const judged = await assist(session, plan.tasks, share);
  await assist(session, planBaseline({ ...plan, departures: [] }, judged, options.findFixed ?? true), {
    index: 0,
    count: 1,
  });
}

/** `repeatable` is false when another run might know more: a blob was missing, or something failed. */
export async function review(
  trees: DiffTrees,
  inputs: Inputs,
  cache: Cache | undefined,
  options: DiffOptions,
): Promise<{ result: Result; repeatable: boolean }> {
  const { findFixed = true } = options;
  const { session, changes, screening, plan, trouble } = await prepare(trees, inputs, cache, options);
  const gate = options.limits && new Gate(options.limits);
  const judged = await runTasks(session, plan.tasks, options, gate);
  const begun = judged.filter((result) => gate?.wasBegun(result) ?? true);
  const baseline = planBaseline(plan, begun, findFixed);
  gate?.need(planBaseline(plan, begun, false), begun);
  const run = (tasks: readonly Task[]): Promise<FileResult[]> =>
    runTasks(session, tasks, { ...options, onProgress: undefined }, gate);
  const base = byPath(await run(baseline));
  const isExcluded = (path: string, before: string): boolean => screening.whyExcluded(path, before) !== undefined;
  const isParallel = !gate && (options.jobs ?? 1) > 1;
  const dependents = await spread({ session, changes, isExcluded, run, isParallel }, judged);
  await session.save();
  const head = byPath([...judged, ...plan.passed]);

  const { added, older, fixed } = compare(
    head,
    base,
    (side, path) => session.revision(side).lines(path),
    session.setup.settings.blockOn,
  );
  const excludedFunctions = new Set(plan.excluded.flatMap(({ file }) => functionsIn(session, file)));
  const mended = fixed.filter((finding) => !excludedFunctions.has(finding.function));
  const unfinished = gate?.unfinished ?? [];
  const result = assemble(session, byPath([...head, ...dependents.results]), {
    findings: [...added, ...dependents.findings],
    incomplete: dependents.incomplete,
    suppressions: addedSuppressions(head, base),
    comparison: { ...(findFixed && { fixed: sortFindings(mended) }), older: sortFindings(older) },
  });
  const parts = [...head, ...base, dependents, session.revision("head"), session.revision("base")];
  const report = {
    ...result.report,
    ...(plan.excluded.length > 0 && { excluded: plan.excluded }),
    ...(unfinished.length > 0 && { unfinished }),
  };
  const reach = { judgedFiles: plan.tasks.map(({ path }) => path), excludedFunctions: [...excludedFunctions] };
  const isHurried = unfinished.length > 0 || options.limits?.whyStop() !== undefined;
  return {
    result: { ...result, report, ...(report.excluded && { reach }), ...trouble },
    repeatable:
      parts.every(({ complete }) => complete) && report.problems.length === 0 && !isHurried && !trouble.usedDefaults,
  };
}

function functionsIn(session: Session, path: string): string[] {
  const definitions = scanDefinitions(session.revision("head").lines(path).join("\n"));
  return definitions.flatMap(({ kind, name }) => (kind === "function" ? name : []));
}
