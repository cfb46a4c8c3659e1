/**
 * Follows a change's headers to the lines that they affect. A header's changed names count only in the files that include
 * it, or a changed `flags` in some small header would reach every `->flags` of the project as soon as a common header
 * changed with it. Each step is cached by its inputs, which most pushes leave alone.
 */
import { groupBy, remember } from "../../common/collections.js";
import type { FileChange } from "../../source/changes.js";
import { digest, type Cache } from "../cache/cache.js";
import { isSource, isSourceOrHeader } from "../file-kinds.js";
import { decodeFile, type Revision } from "../program/revision.js";
import { findingLinesUsing, namesChangedBy, spreadThroughHeaders, type ChangedNames } from "./header-impact.js";

/** Headers with this many readers have most of them in common, and are followed together. */
const MANY_READERS = 100;

interface Sides {
  readonly head: Revision;
  readonly base: Revision;
  readonly cache: Cache | undefined;
}

interface ChangedHeader {
  readonly path: string;
  readonly names: ChangedNames;
}

/** The changed names of some headers, and the files that see them. */
interface Reach {
  readonly names: ChangedNames;
  readonly readers: readonly string[];
}

function textOf({ tree }: Revision, path: string | undefined): string {
  const decoded = path === undefined ? undefined : decodeFile(tree, path);
  return decoded?.kind === "text" ? decoded.text : "";
}

function versionOf({ tree }: Revision, path: string | undefined): string {
  return path === undefined ? "" : `${tree.contentId(path)} ${path}`;
}

function pathOf(change: FileChange): string {
  return change.head ?? change.base!;
}

async function save({ head, base, cache }: Sides, name: string, value: unknown): Promise<void> {
  if (head.complete && base.complete) await cache?.putMany([[name, value]]);
}

async function cached<Value>(sides: Sides, inputs: unknown, compute: () => Value): Promise<Value> {
  const name = `changed names ${digest(inputs)}`;
  const [stored] = (await sides.cache?.getMany<[Value]>([name])) ?? [];
  const value = stored ? stored[0] : compute();
  if (!stored) await save(sides, name, [value]);
  return value;
}

function namesChangedIn(sides: Sides, change: FileChange): Promise<ChangedNames | undefined> {
  const { head, base } = sides;
  return cached(sides, [versionOf(base, change.base), versionOf(head, change.head)], () =>
    namesChangedBy({ before: textOf(base, change.base), after: textOf(head, change.head) }),
  );
}

function readersOf(head: Revision, headers: readonly ChangedHeader[]): string[] {
  const paths = headers.map(({ path }) => path);
  return [...new Set([...paths, ...head.index.includers(paths)])];
}

async function reachOf(sides: Sides, headers: readonly ChangedHeader[]): Promise<Reach> {
  const { head } = sides;
  const changed = headers.map(({ names }) => names);
  const readers = readersOf(head, headers);
  const shared = readers.filter((path) => !isSource(path));
  const names = await cached(sides, { changed, through: shared.map((path) => versionOf(head, path)) }, () => {
    head.tree.prefetch(shared);
    return spreadThroughHeaders(
      changed,
      shared.map((path) => textOf(head, path)),
    );
  });
  return { names, readers };
}

async function linesUsing(
  sides: Sides,
  names: readonly ChangedNames[],
  readers: readonly string[],
): Promise<(readonly [string, number[]])[]> {
  const { head, cache } = sides;
  const entry = `lines using ${digest(names)}`;
  const known = new Map((await cache?.getMany<[string, number[]][]>([entry]))?.[0]);
  const unread = readers.filter((path) => !known.has(versionOf(head, path)));
  const linesIn = findingLinesUsing(names);
  head.tree.prefetch(unread);
  for (const path of unread) known.set(versionOf(head, path), linesIn(textOf(head, path)));
  const lines = readers.map((path) => [path, known.get(versionOf(head, path))!] as const);
  const versions = lines.map(([path, each]) => [versionOf(head, path), each]);
  if (unread.length > 0) await save(sides, entry, versions);
  return lines;
}

export async function affectedLines(
  head: Revision,
  base: Revision,
  changes: readonly FileChange[],
  cache: Cache | undefined,
): Promise<Map<string, number[]>> {
  const sides = { head, base, cache };
  const headers = changes.filter((change) => isSourceOrHeader(pathOf(change)) && !isSource(pathOf(change)));
  const changed: ChangedHeader[] = [];
  for (const change of headers) {
    const names = await namesChangedIn(sides, change);
    if (names) changed.push({ path: pathOf(change), names });
  }
  const groups = groupBy(changed, (each) => (readersOf(head, [each]).length >= MANY_READERS ? "" : each.path));
  const seen = new Map<string, number[]>();
  const reaches: Reach[] = [];
  for (const group of groups.values()) {
    const reach = await reachOf(sides, group);
    for (const path of reach.readers) remember(seen, path, () => []).push(reaches.length);
    reaches.push(reach);
  }

  const affected = new Map<string, number[]>();
  for (const readers of groupBy(seen.keys(), (path) => seen.get(path)!.join()).values()) {
    const names = seen.get(readers[0]!)!.map((index) => reaches[index]!.names);
    for (const [path, lines] of await linesUsing(sides, names, readers))
      if (lines.length > 0) affected.set(path, lines);
  }
  return affected;
}
