/**
 * Reads git objects through one long-lived `git cat-file --batch`. The preprocessor finds out what it needs while it
 * runs and cannot wait for a promise, so the pipes are switched to blocking and used with synchronous calls. Where
 * Node gives no descriptor for a pipe, as on Windows, each batch runs git once.
 */
import { spawn, type ChildProcess } from "node:child_process";
import { readSync, writeSync } from "node:fs";
import { gitEnvironment, runGit } from "./git-command.js";
import { InputError } from "./input-error.js";
import { MOST_BYTES_READ } from "./tree.js";

/** Requests are written before any answer is read, so together they must fit into the pipe. */
const BATCH = 96;

interface Channel {
  send(requests: string): void;
  /** Returns how many bytes came; 0 once git has ended. */
  receive(into: Buffer): number;
  close(): void;
}

export class ObjectReader {
  private channel: Channel | undefined;
  private pending: Buffer = Buffer.alloc(0);

  constructor(private readonly gitDirectory: string) {}

  /** The contents of each object, or undefined for one that the repository lacks. */
  read(ids: readonly string[]): (Buffer | undefined)[] {
    const contents: (Buffer | undefined)[] = [];
    while (contents.length < ids.length) {
      const batch = ids.slice(contents.length, contents.length + BATCH);
      this.channel ??= openChannel([`--git-dir=${this.gitDirectory}`, "cat-file", "--batch"]);
      this.channel.send(`${batch.join("\n")}\n`);
      for (const id of batch) {
        const header = this.line(this.channel);
        if (header === undefined) {
          // Some versions of git end, rather than say "missing", when a partial clone may not fetch.
          contents.push(undefined);
          this.close();
          break;
        }
        const size = header.split(" ")[2];
        contents.push(size === undefined ? undefined : this.body(this.channel, id, Number(size)));
      }
    }
    return contents;
  }

  close(): void {
    this.channel?.close();
    this.channel = undefined;
    this.pending = Buffer.alloc(0);
  }

  private line(channel: Channel): string | undefined {
    for (;;) {
      const end = this.pending.indexOf("\n");
      if (end >= 0) {
        const line = this.pending.toString("latin1", 0, end);
        this.pending = this.pending.subarray(end + 1);
        return line;
      }
      const more = Buffer.allocUnsafe(256);
      const count = channel.receive(more);
      if (count === 0) return undefined;
      this.pending = Buffer.concat([this.pending, more.subarray(0, count)]);
    }
  }

  private body(channel: Channel, id: string, size: number): Buffer {
    const kept = Buffer.allocUnsafe(Math.min(size, MOST_BYTES_READ));
    this.fill(channel, id, kept);
    // What is too large to keep, and the newline after each object.
    for (let left = size - kept.length + 1; left > 0; left -= 2 ** 20) {
      this.fill(channel, id, Buffer.allocUnsafe(Math.min(left, 2 ** 20)));
    }
    return kept;
  }

  private fill(channel: Channel, id: string, target: Buffer): void {
    let filled = this.pending.copy(target);
    this.pending = this.pending.subarray(filled);
    while (filled < target.length) {
      const count = channel.receive(target.subarray(filled));
      if (count === 0) throw new InputError(`git could not read object ${id}; the repository may be damaged`);
      filled += count;
    }
  }
}

function openChannel(args: readonly string[]): Channel {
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
  let answers: Buffer = Buffer.alloc(0);
  return {
    send(requests) {
      answers = runGit(args, "cannot read the repository's objects", requests);
    },
    receive(into) {
      const count = answers.copy(into);
      answers = answers.subarray(count);
      return count;
    },
    close() {},
  };
}
