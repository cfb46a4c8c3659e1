import { posix } from "node:path";
import { compareText, groupBy, similarity } from "../common/collections.js";
import type { Tree } from "./tree.js";

/** `base` is absent for an added file and `head` for a deleted one. They differ for a rename. */
export interface FileChange {
  readonly base?: string;
  readonly head?: string;
}

/** Comparing every deleted file with every added one is quadratic. Past this, only files of one name are compared. */
const MOST_RENAME_PAIRS = 10_000;
const LEAST_SIMILARITY = 0.5;

/** How two trees differ in `paths`. Renames are found here because git's search would read files that may be absent. */
export function changedFiles(base: Tree, head: Tree, paths: Iterable<string>): FileChange[] {
  const changes: FileChange[] = [];
  const [added, deleted] = [new Set<string>(), new Set<string>()];
  for (const path of paths) {
    const [before, after] = [base.kindOf(path), head.kindOf(path)];
    if (before === after && base.contentId(path) === head.contentId(path)) continue;
    if (before === "file" && after === "file") changes.push({ base: path, head: path });
    else if (after === "file") added.add(path);
    else {
      if (before === "file") deleted.add(path);
      if (after) changes.push({ head: path });
    }
  }
  const rename = (from: string, to: string): void => {
    if (!deleted.has(from) || !added.has(to)) return;
    changes.push({ base: from, head: to });
    deleted.delete(from);
    added.delete(to);
  };

  const sameContent = groupBy(deleted, (path) => base.contentId(path));
  for (const to of added) for (const from of sameContent.get(head.contentId(to)) ?? []) rename(from, to);
  for (const { from, to } of similarPairs(base, head, [...deleted], [...added])) rename(from, to);

  changes.push(...[...added].map((path) => ({ head: path })), ...[...deleted].map((path) => ({ base: path })));
  return changes.toSorted((a, b) => compareText(a.head ?? a.base!, b.head ?? b.base!));
}

/** Best first. */
function similarPairs(base: Tree, head: Tree, deleted: string[], added: string[]): { from: string; to: string }[] {
  if (deleted.length === 0 || added.length === 0) return [];
  base.prefetch(deleted);
  head.prefetch(added);
  const byName = deleted.length * added.length > MOST_RENAME_PAIRS;
  const groupOf = (path: string): string => (byName ? posix.basename(path) : "");
  const groups = groupBy(deleted, groupOf);
  const before = new Map(deleted.map((path) => [path, linesOf(base, path)]));
  return added
    .flatMap((to) => {
      const after = linesOf(head, to);
      return (groups.get(groupOf(to)) ?? []).map((from) => ({ from, to, score: similarity(before.get(from)!, after) }));
    })
    .filter(({ score }) => score >= LEAST_SIMILARITY)
    .toSorted((a, b) => b.score - a.score);
}

function linesOf(tree: Tree, path: string): Set<string> {
  const text = Buffer.from(tree.read(path) ?? []).toString("latin1");
  return new Set(text.replaceAll(/[ \t\r\0]+/g, "").split("\n"));
}
