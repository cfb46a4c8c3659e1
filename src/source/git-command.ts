import { spawnSync } from "node:child_process";
import { InputError } from "./input-error.js";

/** With no protocol allowed, a partial clone cannot fetch what it lacks, on any version of git. */
export function gitEnvironment(): NodeJS.ProcessEnv {
  const { GIT_DIR: _directory, GIT_WORK_TREE: _workTree, ...inherited } = process.env;
  return { ...inherited, GIT_NO_LAZY_FETCH: "1", GIT_ALLOW_PROTOCOL: "none", GIT_OPTIONAL_LOCKS: "0", LC_ALL: "C" };
}

/** Runs git and returns its output. `failure` opens the message of the error that any other outcome throws. */
export function runGit(args: readonly string[], failure: string, input = ""): Buffer {
  const done = spawnSync("git", args, { env: gitEnvironment(), input, maxBuffer: 2 ** 31 - 1 });
  if (done.status === 0) return done.stdout;
  if (done.error) throw new InputError(`${failure}: git could not be run (${done.error.message})`);
  const complaint = /^(?:fatal|error): (.*)/m.exec(done.stderr.toString())?.[1];
  throw new InputError(complaint ? `${failure}: ${complaint}` : failure);
}

/** The records of a command that was given `-z`. */
export function records(output: Buffer): string[] {
  return output.toString().split("\0").slice(0, -1);
}
