import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { isCText } from "../../src/scan/file-kinds.js";
import { Repository } from "../../src/source/repository.js";
import { scratchFolder } from "./measure.js";

export type Sources = ReadonlyMap<string, Uint8Array>;

/** The C files of a revision. */
export function sourcesAt(folder: string, revision: string): Sources {
  const repository = new Repository(folder);
  const tree = repository.treeAt(repository.resolve([revision], "tree")[0]!);
  const paths = tree.paths().filter(isCText);
  tree.prefetch(paths);
  const sources = new Map(paths.flatMap((path) => (tree.read(path) ? [[path, tree.read(path)!] as const] : [])));
  repository.close();
  return sources;
}

export function writeOut(sources: Sources): string {
  const root = scratchFolder();
  for (const [path, bytes] of sources) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), bytes);
  }
  return root;
}
