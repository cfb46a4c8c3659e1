// The engine is imported only when there is something to analyze, so that an answer from the cache is quick.
import { posix } from "node:path";
import { memoryTree } from "../source/memory.js";
import { Repository } from "../source/repository.js";
import { Cache, digest } from "./cache/cache.js";
import { openTrees, resolveTrees } from "./diff/trees.js";
import { openFolder } from "./folder.js";
import { digestOfInputs, readInputs } from "./inputs.js";
import type { CommonOptions, DiffOptions, Result, ScanOptions } from "./options.js";

export { InputError } from "../source/input-error.js";
export { missingBlobs } from "./missing-blobs.js";
export type { CacheStore, CommonOptions, DiffOptions, Progress, Result, ScanOptions } from "./options.js";

/** Reports what the head adds to the base. Reads only the git objects that are present, and never fetches. */
export async function analyzeDiff(options: DiffOptions): Promise<Result> {
  const { repository: folder = ".", findFixed = true, checkNewSettings } = options;
  const inputs = readInputs({ ...options, includeFolders: options.includeFolders?.map(inRepository) });
  const repository = new Repository(folder);
  try {
    const ids = resolveTrees(repository, options);
    const cache = Cache.open(options);
    const name =
      ids.head === undefined ? undefined : `review ${digest(ids, digestOfInputs(inputs), findFixed, checkNewSettings)}`;
    const [earlier] = name === undefined ? [] : ((await cache?.getMany<Result>([name])) ?? []);
    if (earlier) return fromCache(earlier);
    const { review } = await import("./diff/review.js");
    const { result, repeatable } = await review(openTrees(repository, ids), inputs, cache, options);
    if (name !== undefined && repeatable) await cache?.putMany([[name, result]]);
    return result;
  } finally {
    repository.close();
  }
}

function inRepository(folder: string): string {
  return posix.normalize(`${folder.replaceAll("\\", "/")}/.`).replace(/^\.$/, "");
}

function fromCache(result: Result): Result {
  const { analyzed, cached, skipped } = result.report.stats;
  return { ...result, report: { ...result.report, stats: { analyzed: 0, cached: analyzed + cached, skipped } } };
}

/** Judges every function in those files and folders. */
export async function analyzePaths(paths: readonly string[], options: ScanOptions = {}): Promise<Result> {
  const { tree, listing, inputs } = openFolder(paths, options);
  const { openSession, scan } = await import("./scan.js");
  return scan(await openSession(tree, inputs, options), listing, options);
}

/** Judges every function in files held in memory, keyed by relative path. */
export async function analyzeFiles(
  files: Readonly<Record<string, string | Uint8Array>>,
  options: CommonOptions = {},
): Promise<Result> {
  const tree = memoryTree(files);
  const inputs = readInputs({ ...options, includeFolders: options.includeFolders?.map(inRepository) });
  const { openSession, scan } = await import("./scan.js");
  const targets = new Map(tree.paths().map((path) => [path, ""]));
  return scan(await openSession(tree, inputs, options), { targets, unlisted: new Map() }, options);
}
