/** Runs an analysis in a process of its own, with a deadline, a memory cap and none of the worker's secrets. */
import { fork } from "node:child_process";
import { tmpdir } from "node:os";
import { basename } from "node:path";
import { plural } from "../../github/text/markdown.js";
import type { CacheStore, Progress } from "../../scan/index.js";
import { flagsFor } from "../../scan/tuning.js";
import type { AnalysisLimits } from "../config.js";
import { inherited, lowerPriority } from "../processes.js";
import {
  OUT_OF_MEMORY,
  type Assignment,
  type Failure,
  type FromChild,
  type Product,
  type Question,
} from "./protocol.js";

export interface Task extends Pick<Assignment, "input" | "fresh" | "title" | "formats"> {
  readonly cache: Exclude<Assignment["cache"], "shared"> | CacheStore;
  readonly signal: AbortSignal;
  fetchBlobs?(ids: readonly string[]): Promise<void>;
  onProgress?(progress: Progress): void;
  /** What a process that failed wrote to standard error. It is for the operator, not for the check. */
  onComplaint?(text: string): void;
}

export async function isolate(task: Task, limits: AnalysisLimits): Promise<Product | Failure> {
  const outcome = await runChild(task, limits, []);
  if (outcome.kind === "finished" || outcome.cause === "input" || limits.plugins.length === 0) return outcome;
  // The analyzer contains a plugin that throws or loops, but not one that exhausts or ends the process.
  const names = limits.plugins.map((path) => basename(path)).join(", ");
  const problem = `${outcome.reason} It finished without the plugins (${names}), whose rules were not checked.`;
  return runChild(task, { ...limits, plugins: [] }, [problem]);
}

function runChild(task: Task, limits: AnalysisLimits, problems: readonly string[]): Promise<Product | Failure> {
  const { input, fresh, title, formats, cache, signal } = task;
  signal.throwIfAborted();
  const megabytes = Math.round(limits.memoryBytes / 2 ** 20);
  // Not detached: Linux may schedule each session as an equal, whatever the priorities within it.
  const child = fork(new URL("./child.js", import.meta.url), [String(limits.memoryBytes), String(process.pid)], {
    cwd: tmpdir(),
    env: inherited(/^NODE_OPTIONS$/),
    execArgv: [...flagsFor("short"), `--max-old-space-size=${megabytes}`],
    serialization: "advanced",
    stdio: ["ignore", "ignore", "pipe", "ipc"],
  });
  lowerPriority(child);
  const shared = cache !== undefined && "getMany" in cache ? cache : undefined;
  const own = cache !== undefined && "directory" in cache ? cache : undefined;

  const answer = async (question: Question): Promise<readonly (string | undefined)[]> => {
    if (question.kind === "fetch") await task.fetchBlobs?.(question.blobs);
    // A cache that fails costs only time.
    else if (question.kind === "put") await shared?.putMany(question.entries).catch(() => {});
    else return (await shared?.getMany(question.keys).catch(() => undefined)) ?? [];
    return [];
  };

  return new Promise((resolve, reject) => {
    let conclude: (() => void) | undefined;
    const end = (conclusion: () => void): void => {
      conclude ??= conclusion;
      child.kill("SIGKILL");
    };
    const fail = (error: unknown): void => end(() => reject(error));
    const abort = (): void => fail(signal.reason);
    const late = `The analysis was stopped at its deadline of ${plural(limits.deadlineMs / 1000, "second")}.`;
    const timer = setTimeout(
      () => end(() => resolve({ kind: "failed", cause: "time", reason: late })),
      limits.deadlineMs,
    );
    signal.addEventListener("abort", abort);

    let complaint = "";
    child.stderr?.setEncoding("utf8").on("data", (text: string) => (complaint = (complaint + text).slice(-8000)));
    child.on("error", fail);
    child.on("message", (message: FromChild) => {
      if (message.kind === "progress") task.onProgress?.(message.progress);
      else if (message.kind !== "question") end(() => resolve(message));
      else
        answer(message.question).then(
          (values) => child.send({ kind: "answer", id: message.id, values }, () => {}),
          fail,
        );
    });
    // What it started may still hold its standard error open.
    child.on("exit", () => setTimeout(() => child.stderr?.destroy(), 1000).unref());
    child.on("close", (status, killer) => {
      clearTimeout(timer);
      signal.removeEventListener("abort", abort);
      if (complaint !== "") task.onComplaint?.(complaint);
      if (conclude !== undefined) conclude();
      // A terminal or a service manager signals every process at shutdown. That is no verdict on the change.
      else if (killer === "SIGINT" || killer === "SIGTERM") reject(new Error(`The analysis was stopped by ${killer}.`));
      else if (complaint.includes(OUT_OF_MEMORY)) {
        resolve({
          kind: "failed",
          cause: "memory",
          reason: `The analysis was stopped at its memory cap of ${megabytes} MB.`,
        });
      } else {
        resolve({
          kind: "failed",
          cause: "crash",
          reason: `The analysis process ended with ${killer ?? `status ${status}`}.`,
        });
      }
    });

    const assignment: Assignment = {
      input,
      fresh,
      title,
      formats,
      problems,
      plugins: limits.plugins,
      cache: shared ? "shared" : own,
    };
    child.send({ kind: "assignment", assignment }, () => {});
  });
}
