/** A real bare git repository, written to directly and served by git's own smart HTTP protocol. */
import { execFile, execFileSync, spawn } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import type { IncomingMessage, ServerResponse } from "node:http";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import { createGunzip } from "node:zlib";

/** By path: new contents, a symbolic link, or `null` to delete. */
export type Changes = Readonly<Record<string, string | Uint8Array | { readonly link: string } | null>>;

export interface ChangedFile {
  readonly filename: string;
  readonly previous_filename?: string;
  readonly status: string;
  readonly patch?: string;
}

const STATUSES: Readonly<Record<string, string>> = { A: "added", D: "removed", R: "renamed" };
/** About where GitHub stops showing a file's diff. */
const MAX_PATCH_LINES = 2000;
const CONFIG = "[core]\nbare = true\nfsync = none\n[uploadpack]\nallowFilter = true\nallowAnySHA1InWant = true\n";

export class GitStore {
  #commits = 0;
  readonly #mergeBases = new Map<string, Promise<string | undefined>>();
  readonly #diffs = new Map<string, Promise<ChangedFile[]>>();
  readonly #env: NodeJS.ProcessEnv;

  constructor(readonly directory: string) {
    this.#env = { PATH: process.env["PATH"], GIT_DIR: directory, GIT_CONFIG_NOSYSTEM: "1" };
    for (const folder of ["objects", "refs"]) mkdirSync(join(directory, folder), { recursive: true });
    writeFileSync(join(directory, "HEAD"), "ref: refs/heads/main\n");
    writeFileSync(join(directory, "config"), CONFIG);
  }

  commit(parent: string | undefined, changes: Changes): string {
    const number = ++this.#commits;
    const data = (content: string | Uint8Array): (string | Uint8Array)[] => [
      `data ${Buffer.byteLength(content)}\n`,
      content,
      "\n",
    ];
    const stream = [
      `commit refs/kept/${number}\nmark :1\ncommitter Stand-in <stand-in@example.com> ${1_700_000_000 + number} +0000\n`,
      ...data(`Change ${number}`),
      parent === undefined ? "" : `from ${parent}\n`,
      ...Object.entries(changes).flatMap(([path, content]) => {
        const name = JSON.stringify(path);
        if (content === null) return [`D ${name}\n`];
        if (typeof content === "object" && "link" in content)
          return [`M 120000 inline ${name}\n`, ...data(content.link)];
        return [`M 100644 inline ${name}\n`, ...data(content)];
      }),
      "\nget-mark :1\n",
    ];
    const input = Buffer.concat(stream.map((part) => Buffer.from(part)));
    return execFileSync("git", ["fast-import", "--quiet"], { env: this.#env, input }).toString().trim();
  }

  setRef(name: string, sha: string): void {
    mkdirSync(dirname(join(this.directory, name)), { recursive: true });
    writeFileSync(join(this.directory, name), `${sha}\n`);
  }

  mergeBase(a: string, b: string): Promise<string | undefined> {
    return remembered(this.#mergeBases, `${a} ${b}`, () =>
      this.#git("merge-base", a, b).then(
        (out) => out.trim(),
        () => undefined,
      ),
    );
  }

  diff(base: string, head: string): Promise<ChangedFile[]> {
    return remembered(this.#diffs, `${base} ${head}`, async () => {
      const output = await this.#git("diff", "--find-renames", "--raw", "-z", "--patch", base, head);
      const end = output.lastIndexOf("\0\0");
      const fields = output.slice(0, Math.max(end, 0)).split("\0");
      const patches = output
        .slice(end + 2)
        .split(/^diff --git .*\n/m)
        .slice(1);
      return patches.flatMap((text) => {
        const kind = fields.shift()?.split(" ").at(-1)?.[0];
        if (kind === undefined) return [];
        const previous_filename = kind === "R" ? fields.shift() : undefined;
        const patch = /^@@[^]*/m.exec(text)?.[0].replace(/\n$/, "");
        const isShown = patch !== undefined && patch.split("\n").length <= MAX_PATCH_LINES;
        return {
          filename: fields.shift() ?? "",
          previous_filename,
          status: STATUSES[kind] ?? "modified",
          ...(isShown && { patch }),
        };
      });
    });
  }

  serve(request: IncomingMessage, response: ServerResponse): void {
    const isGreeting = request.method === "GET";
    const args = ["upload-pack", "--stateless-rpc", ...(isGreeting ? ["--advertise-refs"] : []), this.directory];
    const env = { ...this.#env, GIT_PROTOCOL: String(request.headers["git-protocol"] ?? "") };
    const git = spawn("git", args, { env, stdio: ["pipe", "pipe", "ignore"] });
    response.writeHead(200, {
      "content-type": `application/x-git-upload-pack-${isGreeting ? "advertisement" : "result"}`,
    });
    response.on("close", () => git.kill());
    const input =
      request.headers["content-encoding"] === "gzip" ? request.pipe(createGunzip()).on("error", () => {}) : request;
    input.pipe(git.stdin.on("error", () => {}));
    git.stdout.pipe(response);
  }

  async #git(...args: string[]): Promise<string> {
    return (await promisify(execFile)("git", args, { env: this.#env, maxBuffer: 2 ** 28 })).stdout;
  }
}

function remembered<T>(known: Map<string, T>, key: string, compute: () => T): T {
  const value = known.get(key) ?? compute();
  known.set(key, value);
  return value;
}
