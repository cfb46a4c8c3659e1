import { rmSync } from "node:fs";
import { runGit } from "../../src/source/git-command.js";
import { sourcesAt, writeOut } from "../speed/sources.js";

/** The full hash of the commit that a revision names. */
export function resolveCommit(clone: string, revision: string): string {
  const args = ["-C", clone, "rev-parse", "--quiet", "--verify", "--end-of-options", `${revision}^{commit}`];
  return runGit(args, `no commit "${revision}" in ${clone}`).toString().trim();
}

/** Lends a temporary folder with the commit's C files and nothing else, so none of the project's settings apply. */
export function withExportedCommit<Result>(clone: string, revision: string, use: (root: string) => Result): Result {
  const root = writeOut(sourcesAt(clone, resolveCommit(clone, revision)));
  try {
    return use(root);
  } finally {
    rmSync(root, { recursive: true, force: true });
  }
}
