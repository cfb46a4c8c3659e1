/**
 * Talks to a long-lived git process. The preprocessor finds out what it needs while it runs and cannot wait for a
 * promise, so the pipes are switched to blocking and used with synchronous calls. Where Node gives no descriptor for a
 * pipe, as on Windows, git runs once for all that has been asked.
 */
import { spawn, type ChildProcess } from "node:child_process";
import { readSync, writeSync } from "node:fs";
import { gitEnvironment, runGit } from "./git-command.js";

export interface Channel {
  send(requests: string): void;
  /** Returns how many bytes came; 0 once git has ended. */
  receive(into: Buffer): number;
  close(): void;
}

export function openChannel(args: readonly string[]): Channel {
  const child = spawn("git", args, { env: gitEnvironment(), stdio: ["pipe", "pipe", "ignore"] });
  child.on("error", () => {});
  const close = (): void => stop(child);
  const [input, output] = [blockingDescriptor(child.stdin), blockingDescriptor(child.stdout)];
  if (input === undefined || output === undefined) {
    close();
    return oneRunPerBatch(args);
  }
  child.unref();
  return {
    send: (requests) => void transfer(() => writeSync(input, requests)),
    receive: (into) => transfer(() => readSync(output, into)),
    close,
  };
}

function stop(child: ChildProcess): void {
  child.stdin?.destroy();
  child.stdout?.destroy();
}

/** A broken pipe means that git has ended, which the reader sees as the end of its answers. */
function transfer(action: () => number): number {
  for (;;) {
    try {
      return action();
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === "EPIPE" || code === "ECONNRESET") return 0;
      if (code !== "EAGAIN" && code !== "EINTR") throw error;
    }
  }
}

interface PipeHandle {
  readonly fd?: number;
  setBlocking?(blocking: boolean): number;
  readStop?(): number;
}

function blockingDescriptor(stream: object | null): number | undefined {
  const handle = stream && (Reflect.get(stream, "_handle") as PipeHandle | undefined);
  if (handle?.fd === undefined || handle.fd < 0 || !handle.readStop || handle.setBlocking?.(true) !== 0)
    return undefined;
  // Node's own reading would take answers away.
  handle.readStop();
  return handle.fd;
}

function oneRunPerBatch(args: readonly string[]): Channel {
  let asked = "";
  let answers: Buffer = Buffer.alloc(0);
  return {
    send: (requests) => void (asked += requests),
    receive(into) {
      if (answers.length === 0 && asked !== "") {
        answers = runGit(args, "cannot read the repository's objects", asked);
        asked = "";
      }
      const count = answers.copy(into);
      answers = answers.subarray(count);
      return count;
    },
    close() {},
  };
}
