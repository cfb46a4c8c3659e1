import { z } from "zod";
import type { Alarm } from "./alarm.js";
import type { Change } from "./build.js";
import { KINDS, reportsKind, type Kind } from "./kinds.js";
import { repositoryName, type Repositories } from "./repositories.js";
import { dataPath, readTable } from "./table.js";

export const commitHash = z.string().regex(/^[0-9a-f]{7,64}$/, "expected a commit's hash");
export const lineNumber = z
  .string()
  .regex(/^[1-9]\d*$/, "expected a line number")
  .transform(Number);

/** The lines are those of the function, in the revision that has the bug. */
const fixedBug = z.object({
  repo: repositoryName,
  fix: commitHash,
  file: z.string().min(1),
  function: z.string(),
  first_line: lineNumber,
  last_line: lineNumber,
  kind: z.enum(KINDS),
});
const introducedBug = fixedBug.extend({ introduced: commitHash, reach: z.string() });

/** A real bug, with a change whose head has it and whose base does not. */
export type Bug = z.output<typeof fixedBug> & Change;

export function introducedBugs(
  repositories: Repositories,
  table: string = dataPath("introduced.tsv"),
): (Bug & { reach: string })[] {
  const rows = repositories.select(readTable(table, introducedBug));
  return rows.map((row) => ({ ...row, base: `${row.introduced}^`, head: row.introduced }));
}

export function undoneFixes(repositories: Repositories, table: string = dataPath("regressions.tsv")): Bug[] {
  const rows = repositories.select(readTable(table, fixedBug));
  return rows.map((row) => ({ ...row, base: row.fix, head: `${row.fix}^` }));
}

/** One wrong release shows as any of these, by what is done with the pointer next. */
const WRONG_RELEASES: readonly Kind[] = ["uaf", "double-free", "invalid-free"];

export function isOfKind({ rule }: Alarm, { kind }: Bug): boolean {
  return reportsKind(rule, kind === "uaf" || kind === "double-free" ? WRONG_RELEASES : [kind]);
}

/** Whether it is of the bug's kind, and lies in or passes through the function that had it. */
export function catches(alarm: Alarm, bug: Bug): boolean {
  // A compiler spells a header's path as it found it, such as `./src/list.h`.
  const inFunction = [alarm, ...alarm.trace].some(
    ({ file, line }) => file.endsWith(bug.file) && line >= bug.first_line && line <= bug.last_line,
  );
  return inFunction && isOfKind(alarm, bug);
}

/** The repository and the commit, short, as the measures print them. */
export function nameOf({ repo, head }: Pick<Change, "repo" | "head">): string {
  return `${repo} ${head.slice(0, 10)}`;
}
