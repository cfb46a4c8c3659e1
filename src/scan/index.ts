import type { CommonOptions, DiffOptions, Result, ScanOptions } from "./options.js";

export { InputError } from "../source/input-error.js";
export type { CacheStore, CommonOptions, DiffOptions, Progress, Result, ScanOptions } from "./options.js";

/** Reports what the head adds to the base. Reads only the git objects that are present, and never fetches. */
export declare function analyzeDiff(options: DiffOptions): Promise<Result>;

/** Judges every function in those files and folders. */
export declare function analyzePaths(paths: readonly string[], options?: ScanOptions): Promise<Result>;

/** Judges every function in files held in memory, keyed by relative path. */
export declare function analyzeFiles(
  files: Readonly<Record<string, string | Uint8Array>>,
  options?: CommonOptions,
): Promise<Result>;

/** The blobs that `analyzeDiff` may read and a partial clone lacks, for fetching in one batch. None when no C changed. */
export declare function missingBlobs(options: DiffOptions): string[];
