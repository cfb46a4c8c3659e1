/**
 * Shares tasks between this process and up to `jobs - 1` children. They are processes because ending a thread inside
 * the native parser aborts the whole program, and they start only for work that repays their start-up.
 */
import { fork, type ChildProcess } from "node:child_process";
import type { TreeOrigin } from "../../source/tree.js";
import type { CommonOptions } from "../options.js";
import type { Setup } from "../setup.js";
import { judgeFile } from "./judge-file.js";
import type { Session } from "./session.js";
import type { FileResult, Task } from "./task.js";

/** A worker's first message. All later ones are tasks, each answered by its result. */
export interface WorkerStart {
  readonly head: TreeOrigin;
  readonly base: TreeOrigin | undefined;
  readonly setup: Setup;
  readonly cache: { readonly directory: string; readonly maxBytes?: number } | undefined;
  readonly fresh: boolean | undefined;
}

const LEAST_BYTES_FOR_A_PROCESS = 200_000;
const LEAST_TASKS_FOR_A_PROCESS = 3;

/** The results, in the tasks' order. */
export async function runTasks(
  session: Session,
  tasks: readonly Task[],
  options: CommonOptions,
): Promise<FileResult[]> {
  const { cache, fresh, jobs = 1, onProgress } = options;
  const results = new Map<Task, FileResult>();
  const finish = (task: Task, result: FileResult): void => {
    results.set(task, result);
    onProgress?.({ done: results.size, total: tasks.length, file: task.path });
  };
  const sizes = new Map(tasks.map((task) => [task, session.trees[task.side]?.read(task.path)?.length ?? 0]));
  // Taken from the end. With the largest first, no process is left with a long file when the others have finished.
  const queue = tasks.toSorted((a, b) => sizes.get(a)! - sizes.get(b)!);
  const drain = async (): Promise<void> => {
    for (let task = queue.pop(); task; task = queue.pop()) {
      finish(task, await judgeFile(session, task));
      await session.breathe();
    }
  };

  const bytes = [...sizes.values()].reduce((sum, size) => sum + size, 0);
  const processes = Math.min(jobs, bytes / LEAST_BYTES_FOR_A_PROCESS, tasks.length / LEAST_TASKS_FOR_A_PROCESS);
  const children: ChildProcess[] = [];
  const helping: Promise<void>[] = [];
  if (!cache || "directory" in cache) {
    const { head, base } = session.trees;
    const start: WorkerStart = { head: head.origin, base: base?.origin, setup: session.setup, cache, fresh };
    while (children.length + 2 <= processes) {
      const child = fork(new URL("./worker.js", import.meta.url), {
        serialization: "advanced",
        stdio: ["ignore", "ignore", "ignore", "ipc"],
        execArgv: process.execArgv.filter((flag) => flag.startsWith("--max-")),
      });
      children.push(child);
      helping.push(employ(child, start, queue, finish));
    }
  }
  try {
    if (tasks[0]) onProgress?.({ done: 0, total: tasks.length, file: queue.at(-1)!.path });
    await drain();
    await Promise.all(helping);
    // What a worker held when it died.
    await drain();
  } finally {
    for (const child of children) child.kill("SIGKILL");
  }
  return tasks.map((task) => results.get(task)!);
}

/** Feeds a worker until the queue is empty or it dies. It holds a spare task, as this process may be busy for a while. */
function employ(
  child: ChildProcess,
  start: WorkerStart,
  queue: Task[],
  finish: (task: Task, result: FileResult) => void,
): Promise<void> {
  return new Promise((resolve) => {
    const held: Task[] = [];
    const stop = (): void => {
      queue.push(...held.splice(0));
      resolve();
    };
    child.on("error", stop).on("exit", stop);
    child.on("message", (result: FileResult | "ready") => {
      if (result === "ready") child.send(start);
      else if (held[0]) finish(held.shift()!, result);
      while (held.length < 2 && queue.length > 0) {
        held.push(queue.pop()!);
        child.send(held.at(-1)!);
      }
      if (held.length === 0) resolve();
    });
  });
}
