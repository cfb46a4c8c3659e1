import { existsSync } from "node:fs";
import { isAbsolute, join } from "node:path";
import { InputError } from "../../src/source/input-error.js";
import { resolveCommit, withExportedCommit } from "./export-commit.js";
import { repositoryName, type Repositories } from "./repositories.js";

/** Paths of one commit, to be scanned whole. */
export interface ScanTarget {
  readonly repo: string;
  readonly clone: string;
  readonly commit: string;
  readonly paths: readonly string[];
}

export const TARGET_SYNTAX = "owner/name[@REVISION][:PATH,...]";

export function parseScanTarget(text: string, repositories: Repositories): ScanTarget {
  const [, repo = "", revision = "HEAD", paths = "."] = /^([^@:]+)(?:@([^:]+))?(?::(.+))?$/.exec(text) ?? [];
  if (!repositoryName.safeParse(repo).success) throw new InputError(`"${text}" is not ${TARGET_SYNTAX}`);
  const clone = repositories.require(repo);
  return { repo, clone, commit: resolveCommit(clone, revision), paths: paths.split(",") };
}

/** Lends the exported commit, once it is known to have the target's paths. */
export function withScanTarget<Result>(target: ScanTarget, use: (root: string) => Result): Result {
  return withExportedCommit(target.clone, target.commit, (root) => {
    for (const path of target.paths) {
      const isInside = path !== "" && !isAbsolute(path) && !path.split("/").includes("..");
      if (!isInside || !existsSync(join(root, path))) {
        throw new InputError(`${target.repo} has no C files at "${path}" in ${target.commit}`);
      }
    }
    return use(root);
  });
}
