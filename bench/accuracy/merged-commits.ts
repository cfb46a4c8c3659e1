import { z } from "zod";
import { runGit } from "../../src/source/git-command.js";
import { InputError } from "../../src/source/input-error.js";
import type { Change } from "./build.js";
import { repositoryName, type Repositories } from "./repositories.js";
import { dataPath, readTable } from "./table.js";

export interface CommitChoice {
  /** How many to take from each repository. */
  readonly commits: number;
  readonly leastLines: number;
  /** Its `repo` column names the repositories. */
  readonly table?: string;
}

/** Counting lines is slow, so the search for large commits ends after this many for each one wanted. */
const SEARCHED_PER_WANTED = 60;

/** The newest commits that touch a C file, each against its parent. */
export function mergedCommits(repositories: Repositories, choice: CommitChoice): Change[] {
  // The projects of introduced.tsv are the larger ones, where feature work is frequent.
  const table = choice.table ?? dataPath(choice.leastLines > 0 ? "introduced.tsv" : "regressions.tsv");
  const names = new Set(readTable(table, z.object({ repo: repositoryName })).map(({ repo }) => repo));
  const rows = [...names].toSorted().map((repo) => ({ repo }));
  const changes = repositories
    .select(rows, "repositories")
    .flatMap(({ repo, clone }) => newest(clone, choice).map((head) => ({ repo, clone, base: `${head}^`, head })));
  if (changes.length === 0) throw new InputError(`no recent commit adds ${choice.leastLines} lines or more to C files`);
  return changes;
}

function newest(clone: string, { commits, leastLines }: CommitChoice): string[] {
  const extent = leastLines > 0 ? [`-${commits * SEARCHED_PER_WANTED}`, "--shortstat"] : [`-${commits}`];
  const args = ["-C", clone, "log", "--no-merges", "--format=%x00%H", ...extent, "HEAD", "--", "*.c"];
  const entries = runGit(args, `cannot read the history of ${clone}`).toString().split("\0").slice(1);
  return entries
    .filter((entry) => Number(/(\d+) insertion/.exec(entry)?.[1] ?? 0) >= leastLines)
    .slice(0, commits)
    .map((entry) => entry.split("\n")[0]!);
}
