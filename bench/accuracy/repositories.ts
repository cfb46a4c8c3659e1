import { existsSync, statSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { InputError } from "../../src/source/input-error.js";
import { userPath } from "./user-path.js";

export const repositoryName = z.string().regex(/^[\w.-]+\/[\w.-]+$/, "expected owner/name");

/** The local copies of repositories that a command was given. */
export class Repositories {
  private readonly named = new Map<string, string>();
  private readonly folders: string[] = [];

  /** Each argument is `owner/name=PATH`, or a folder of clones. */
  constructor(args: readonly string[]) {
    for (const argument of args) {
      const [, name, path] = /^([^=]*)=(.*)$/.exec(argument) ?? [];
      if (name !== undefined && repositoryName.safeParse(name).success) this.named.set(name, cloneAt(path!));
      else this.folders.push(folderOfClones(argument));
    }
  }

  /** The git directory or work tree of `owner/name`. */
  find(repo: string): string | undefined {
    const joined = repo.replace("/", "+");
    const name = repo.slice(repo.indexOf("/") + 1);
    const layouts = [join(joined, "repo"), ...[joined, repo, name].flatMap((path) => [path, `${path}.git`])];
    return (
      this.named.get(repo) ?? this.folders.flatMap((folder) => layouts.map((path) => join(folder, path))).find(isClone)
    );
  }

  require(repo: string): string {
    const clone = this.find(repo);
    if (clone === undefined) throw new InputError(`${repo} was not given: add ${repo}=PATH, or a folder that holds it`);
    return clone;
  }

  /** The rows whose repository was given, each with its clone. Prints what is left out. */
  select<Row extends { readonly repo: string }>(rows: readonly Row[], noun = "rows"): (Row & { clone: string })[] {
    const absent = [...new Set(rows.map(({ repo }) => repo))].filter((repo) => this.find(repo) === undefined);
    const kept = rows.filter(({ repo }) => !absent.includes(repo));
    if (rows.length === 0) throw new InputError("the table has no rows");
    if (kept.length === 0) throw new InputError(`none of the table's repositories was given: ${absent.join(", ")}`);
    if (absent.length > 0) {
      console.log(`Left out ${rows.length - kept.length} of ${rows.length} ${noun}. Not given: ${absent.join(", ")}`);
    }
    return kept.map((row) => ({ ...row, clone: this.require(row.repo) }));
  }
}

/** Git is not asked, since it would answer for any repository that encloses the folder. */
function isClone(path: string): boolean {
  const has = (name: string): boolean => existsSync(join(path, name));
  return has(".git") || (has("HEAD") && has("objects"));
}

function cloneAt(path: string): string {
  const clone = userPath(path);
  if (!isClone(clone)) throw new InputError(`${clone} is not a git repository`);
  return clone;
}

function folderOfClones(path: string): string {
  const folder = userPath(path);
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) {
    throw new InputError(`"${path}" is neither owner/name=PATH nor a folder of clones`);
  }
  if (isClone(folder)) throw new InputError(`"${path}" is one repository: give it as owner/name=${path}`);
  return folder;
}
