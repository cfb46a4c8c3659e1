// The analysis process. It serves one assignment, so nothing of one tenant's code is left for the next.
import { createRequire } from "node:module";
import { devNull } from "node:os";
import { Worker } from "node:worker_threads";
import type { FinishedAnalysis } from "../../github/work.js";
import { renderReport } from "../../report/index.js";
import {
  analyzeDiff,
  analyzeFiles,
  InputError,
  missingBlobs,
  type CacheStore,
  type CommonOptions,
} from "../../scan/index.js";
import { paceHeap } from "../../scan/tuning.js";
import { SETTINGS_PATH } from "../../settings/index.js";
import { runGit } from "../../source/git-command.js";
import { messageOf } from "../../source/input-error.js";
import type { Assignment, FromChild, Input, Product, Question, ToChild } from "./protocol.js";

const { version } = createRequire(import.meta.url)("../../../package.json") as { version: string };
const awaited = new Map<number, (values: readonly (string | undefined)[]) => void>();
let questions = 0;

function tell(message: FromChild): void {
  process.send?.(message);
}

function ask(question: Question): Promise<readonly (string | undefined)[]> {
  return new Promise((resolve) => {
    awaited.set(++questions, resolve);
    tell({ kind: "question", id: questions, question });
  });
}

const sharedCache: CacheStore = {
  getMany: (keys) => ask({ kind: "get", keys }),
  async putMany(entries) {
    await ask({ kind: "put", entries });
  },
};

/**
 * Mistaken settings on the base branch fail the check, but cost no findings, and do not hold up the change that
 * mends them. A change that breaks the settings fails, since it would fail every change after it.
 */
async function reviewDiff(input: Extract<Input, { kind: "diff" }>, common: CommonOptions): Promise<FinishedAnalysis> {
  const { repository, base, head, settingsFrom, newSettings } = input;
  const options = { ...common, repository, base, head, settingsFrom };
  await ask({ kind: "fetch", blobs: [...missingBlobs(options), ...(newSettings?.blob ? [newSettings.blob] : [])] });

  let baseMistakes: string | undefined;
  const result = await analyzeDiff(options).catch((error: unknown) => {
    if (!(error instanceof InputError)) throw error;
    baseMistakes = error.message;
    // If the settings were not to blame, this throws again.
    return analyzeDiff({ ...options, config: devNull });
  });

  const text = newSettings === undefined ? baseMistakes : await mistakesIn(repository, newSettings.blob, common);
  if (text !== undefined) {
    return { kind: "finished", ...result, settingsMistakes: { in: baseMistakes ? "base" : "head", text } };
  }
  const mended =
    baseMistakes === undefined ? [] : ["The base branch's settings have a mistake, so the defaults applied."];
  return {
    kind: "finished",
    ...result,
    report: { ...result.report, problems: [...result.report.problems, ...mended] },
  };
}

async function mistakesIn(
  repository: string,
  blob: string | undefined,
  { plugins }: CommonOptions,
): Promise<string | undefined> {
  if (blob === undefined) return undefined;
  const bytes = runGit([`--git-dir=${repository}`, "cat-file", "blob", blob], `cannot read ${SETTINGS_PATH}`);
  try {
    await analyzeFiles({ [SETTINGS_PATH]: bytes }, { plugins });
    return undefined;
  } catch (error) {
    if (error instanceof InputError) return error.message;
    throw error;
  }
}

async function carryOut({ input, cache, fresh, plugins, problems, title, formats }: Assignment): Promise<Product> {
  const options: CommonOptions = {
    cache: cache === "shared" ? sharedCache : cache,
    fresh,
    plugins,
    onProgress(progress) {
      if (progress.done === 0) paceHeap();
      tell({ kind: "progress", progress });
    },
  };
  const analysis: FinishedAnalysis =
    input.kind === "diff"
      ? await reviewDiff(input, options)
      : { kind: "finished", ...(await analyzeFiles(input.files, options)) };
  const { sources } = analysis;
  const report = { ...analysis.report, problems: [...analysis.report.problems, ...problems] };
  const documents = formats.map((format) => [format, renderReport(format, report, { sources, title, version })]);
  return { ...analysis, report, documents: Object.fromEntries(documents) };
}

const [memoryBytes, parent] = process.argv.slice(2).map(Number);
new Worker(new URL("./watchdog.js", import.meta.url), { workerData: { memoryBytes, parent }, execArgv: [] }).unref();

process.on("message", (message: ToChild) => {
  if (message.kind === "answer") {
    awaited.get(message.id)?.(message.values);
    awaited.delete(message.id);
    return;
  }
  carryOut(message.assignment).then(tell, (error: unknown) => {
    const isInput = error instanceof InputError;
    if (!isInput) console.error(error);
    const reason = isInput ? error.message : `The analyzer failed: ${messageOf(error)}`;
    tell({ kind: "failed", cause: isInput ? "input" : "crash", reason });
  });
});
