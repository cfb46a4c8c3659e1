import { diffArrays } from "diff";

/** Myers' algorithm is quadratic in the edit's length. Past this, all between the first and last change counts. */
const LONGEST_EDIT = 1500;

/**
 * The lines of `after`, from 1, that are not in `before`, and those on either side of a deletion.
 * A change of spacing alone is no change.
 */
export function changedLines(before: string, after: string): number[] {
  const [old, now] = [before.split("\n"), after.split("\n")];
  let start = 0;
  while (start < old.length && start < now.length && old[start] === now[start]) start++;
  let tail = 0;
  while (start + tail < Math.min(old.length, now.length) && old.at(-1 - tail) === now.at(-1 - tail)) tail++;
  const middle = (lines: string[]): string[] =>
    lines.slice(start, lines.length - tail).map((line) => line.trim().replaceAll(/\s+/g, " "));
  const [removed, added] = [middle(old), middle(now)];
  const parts = diffArrays(removed, added, { maxEditLength: LONGEST_EDIT }) ?? [
    { removed: true, added: false, count: removed.length },
    { removed: false, added: true, count: added.length },
  ];

  const lines = new Set<number>();
  let line = start + 1;
  parts.forEach((part, i) => {
    if (part.removed) {
      if (!parts[i + 1]?.added || parts[i + 1]?.count === 0) lines.add(line - 1).add(line);
      return;
    }
    for (let k = 0; part.added && k < part.count; k++) lines.add(line + k);
    line += part.count;
  });
  return [...lines].filter((number) => number >= 1 && number <= now.length);
}
