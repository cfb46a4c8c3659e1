import { changedFiles, type FileChange } from "../../source/changes.js";
import type { Repository } from "../../source/repository.js";
import type { Tree } from "../../source/tree.js";
import { isCText } from "../file-kinds.js";
import type { DiffOptions } from "../options.js";

/** The trees of a review, by id. The work tree has none. */
export interface TreeIds {
  readonly base: string;
  readonly head: string | undefined;
  readonly policy: string;
}

export interface DiffTrees {
  readonly base: Tree;
  readonly head: Tree;
  /** Holds the settings. */
  readonly policy: Tree;
}

export function resolveTrees(repository: Repository, options: DiffOptions): TreeIds {
  const { head, settingsFrom = options.base } = options;
  const from = options.mergeBase ? repository.mergeBase(options.base, head ?? "HEAD") : options.base;
  const ids = repository.resolve([from, settingsFrom, ...(head === undefined ? [] : [head])], "tree");
  return { base: ids[0]!, policy: ids[1]!, head: ids[2] };
}

export function openTrees(repository: Repository, ids: TreeIds): DiffTrees {
  const base = repository.treeAt(ids.base);
  const treeAt = (id: string): Tree => (id === ids.base ? base : repository.treeAt(id));
  return { base, head: ids.head === undefined ? repository.workTree() : treeAt(ids.head), policy: treeAt(ids.policy) };
}

/** The paths at which a change may concern C. A submodule may hold some. */
export function pathsOfC({ base, head }: DiffTrees): Set<string> {
  const paths = new Set<string>();
  for (const { origin } of [base, head]) {
    if (origin.kind !== "git") continue;
    for (const [path, { kind }] of origin.entries) if (kind === "submodule" || isCText(path)) paths.add(path);
  }
  return paths;
}

export function changedC(trees: DiffTrees): FileChange[] {
  return changedFiles(trees.base, trees.head, pathsOfC(trees));
}
