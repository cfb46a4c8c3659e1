import { SETTINGS_PATH } from "../settings/settings.js";
import { Repository } from "../source/repository.js";
import { openTrees, pathsOfC, resolveTrees } from "./diff/trees.js";
import { isAttributesFile } from "./file-kinds.js";
import type { DiffOptions } from "./options.js";

/**
 * The blobs that `analyzeDiff` may read and a partial clone lacks, for fetching in one batch.
 * When no C changed, those are only the settings and attributes.
 */
export function missingBlobs(options: DiffOptions): string[] {
  const { repository: folder = "." } = options;
  const repository = new Repository(folder);
  try {
    const ids = resolveTrees(repository, options);
    const trees = openTrees(repository, ids);
    const { base, head, policy } = trees;
    const paths = [...pathsOfC(trees)];
    const changesC = paths.some((path) => base.contentId(path) !== head.contentId(path));
    const wanted = new Set([
      ...[SETTINGS_PATH, ...policy.paths().filter(isAttributesFile)].map((path) => policy.contentId(path)),
      ...(changesC ? paths.flatMap((path) => [base.contentId(path), head.contentId(path)]) : []),
    ]);
    return [...repository.missingObjects([ids.base, ids.policy, ids.head ?? ids.base])].filter((id) => wanted.has(id));
  } finally {
    repository.close();
  }
}
