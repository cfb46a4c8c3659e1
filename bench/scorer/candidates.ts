import type { ExplainedCandidate } from "../../src/finding/explanation.js";
import { explainFiles, type Focus } from "../../src/scan/why.js";
import { Repository } from "../../src/source/repository.js";
import type { Tree } from "../../src/source/tree.js";

export interface PlacedCandidate extends ExplainedCandidate {
  readonly file: string;
  readonly function: string;
}

/** What this checkout's engine suspects in those files, the likeliest first. It needs no build. */
export async function candidatesIn(tree: Tree, files: readonly string[], focus?: Focus): Promise<PlacedCandidate[]> {
  return (await explainFiles(tree, files, focus))
    .flatMap(({ file, function: name, candidates }) =>
      candidates.map((candidate) => ({ ...candidate, file, function: name })),
    )
    .toSorted((a, b) => b.confidence - a.confidence);
}

export async function withTreeAt<Result>(
  clone: string,
  revision: string,
  use: (tree: Tree) => Promise<Result>,
): Promise<Result> {
  const repository = new Repository(clone);
  try {
    return await use(repository.treeAt(repository.resolve([revision], "tree")[0]!));
  } finally {
    repository.close();
  }
}

export function factorNames({ factors }: ExplainedCandidate): string[] {
  return factors.map(({ name }) => name).toSorted();
}
