import { createPathFilter, SETTINGS_PATH } from "../../settings/index.js";
import { InputError } from "../../source/input-error.js";
import { assemble, byPath, sortFindings } from "../assemble.js";
import type { Cache } from "../cache/cache.js";
import type { Inputs } from "../inputs.js";
import { runTasks } from "../judge/pool.js";
import { Session } from "../judge/session.js";
import type { FileResult, Task } from "../judge/task.js";
import type { DiffOptions, Result } from "../options.js";
import type { LoadedPlugins } from "../plugins.js";
import { pluginsFrom, readSetup, type Setup } from "../setup.js";
import { addedSuppressions, compare } from "./compare.js";
import { spread } from "./dependents.js";
import { planBaseline, planDiff } from "./plan.js";
import { changedC, type DiffTrees } from "./trees.js";

/** `repeatable` is false when another run might know more: a blob was missing, or something failed. */
export async function review(
  trees: DiffTrees,
  inputs: Inputs,
  cache: Cache | undefined,
  options: DiffOptions,
): Promise<{ result: Result; repeatable: boolean }> {
  const { findFixed = true } = options;
  const plugins = await pluginsFrom(inputs.plugins);
  const { setup, settingsMistake } = await setupFor(trees, inputs, plugins, options);
  const session = await Session.open(trees, setup, plugins, cache);
  const [changes, excluded] = [changedC(trees), await createPathFilter(setup.settings, setup.attributes)];
  const plan = planDiff(session, changes, excluded);
  await session.indexStore.save();
  const judged = await runTasks(session, plan.tasks, options);
  const baseline = planBaseline(plan, judged, findFixed);
  const run = (tasks: readonly Task[]): Promise<FileResult[]> =>
    runTasks(session, tasks, { ...options, onProgress: undefined });
  const base = byPath(await run(baseline));
  const isExcluded = (path: string): boolean =>
    (excluded(path) ?? excluded(path, session.revision("head").lines(path).join("\n"))) !== undefined;
  const dependents = await spread({ session, changes, isExcluded, run }, judged);
  const head = byPath([...judged, ...plan.passed]);

  const { added, older, fixed } = compare(
    head,
    base,
    (side, path) => session.revision(side).lines(path),
    setup.settings.blockOn,
  );
  const result = assemble(session, byPath([...head, ...dependents.results]), {
    findings: [...added, ...dependents.findings],
    incomplete: dependents.incomplete,
    suppressions: addedSuppressions(head, base),
    comparison: { ...(findFixed && { fixed: sortFindings(fixed) }), older: sortFindings(older) },
  });
  const parts = [...head, ...base, ...dependents.results, session.revision("head"), session.revision("base")];
  return {
    result: { ...result, ...(settingsMistake && { settingsMistake }) },
    repeatable: parts.every(({ complete }) => complete) && result.report.problems.length === 0,
  };
}

async function setupFor(
  { base, head, policy }: DiffTrees,
  inputs: Inputs,
  plugins: LoadedPlugins,
  { checkNewSettings }: DiffOptions,
): Promise<{ setup: Setup; settingsMistake?: string }> {
  const read = (tree: DiffTrees["policy"]): Promise<Setup | InputError> =>
    readSetup(inputs, plugins, tree, head).catch((error: unknown) => {
      if (error instanceof InputError) return error;
      throw error;
    });
  const editsSettings =
    checkNewSettings && !inputs.config && base.contentId(SETTINGS_PATH) !== head.contentId(SETTINGS_PATH);
  const current = await read(policy);
  const next = editsSettings ? await read(head) : current;
  if (!(current instanceof InputError)) {
    return { setup: current, settingsMistake: next instanceof InputError ? next.message : undefined };
  }
  if (next instanceof InputError) throw next;
  const setup = await readSetup({ ...inputs, config: { path: "", bytes: Buffer.alloc(0) } }, plugins, policy, head);
  return { setup: { ...setup, problems: ["The base's settings have a mistake, so the defaults applied"] } };
}
