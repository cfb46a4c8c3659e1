/** Starts the real service, and Redis, on loopback: for the tests, the demo and the load script. */
import { spawn, spawnSync, type ChildProcess } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { createServer, type AddressInfo } from "node:net";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import type { StandIn } from "./stand-in/stand-in.js";

export interface Running {
  readonly pid: number;
  /** Its standard output and error, by line. */
  readonly output: string[];
  /** Resolves to its exit status. */
  stop(signal?: NodeJS.Signals): Promise<number | null>;
}

export interface RunningService extends Running {
  /** Resolves once it has started: to its address, if it listens. */
  readonly started: Promise<string>;
}

export async function until<T>(
  what: string,
  probe: () => T | Promise<T>,
  timeoutMs = 45_000,
): Promise<NonNullable<Exclude<T, false>>> {
  for (const deadline = Date.now() + timeoutMs; Date.now() < deadline; await sleep(10)) {
    const value = await probe();
    if (value) return value as NonNullable<Exclude<T, false>>;
  }
  throw new Error(`gave up waiting for ${what}`);
}

function follow(child: ChildProcess, isReady: (line: string) => boolean): Running & { ready: Promise<string> } {
  const output: string[] = [];
  const closed = once(child, "close").then(([status]) => status as number | null);
  const abandon = (): void => void child.kill("SIGKILL");
  process.on("exit", abandon);
  const ready = new Promise<string>((resolve, reject) => {
    for (const input of [child.stdout, child.stderr]) {
      if (input === null) continue;
      createInterface({ input }).on("line", (line) => {
        output.push(line);
        if (isReady(line)) resolve(line);
      });
    }
    closed
      .then(() => reject(new Error(`it ended before it was ready:\n${output.join("\n")}`)), reject)
      .finally(() => process.off("exit", abandon));
  });
  const stop = (signal: NodeJS.Signals = "SIGTERM"): Promise<number | null> => {
    child.kill(signal);
    return closed;
  };
  return { pid: child.pid ?? 0, output, ready, stop };
}

/** The command line as `npm ci` builds it. */
export function builtCommandLine(folder = "dist"): string {
  const cli = fileURLToPath(new URL(`../${folder}/cli/launch.cjs`, import.meta.url));
  if (existsSync(cli)) return cli;
  console.error("cverify is not built: run `npm run build` first.");
  process.exit(2);
}

export interface ServiceOptions {
  /** The built command line. */
  readonly cli: string;
  readonly github: StandIn;
  /** Its current folder, which also takes its data. */
  readonly directory: string;
  readonly environment?: Readonly<Record<string, string | undefined>>;
}

/** None of the caller's own settings gets through, so the service can know of no GitHub but the stand-in. */
export function isolatedEnvironment(): NodeJS.ProcessEnv {
  return { PATH: process.env["PATH"], NODE_OPTIONS: process.env["NODE_OPTIONS"], GIT_CONFIG_NOSYSTEM: "1" };
}

export function startCverify(
  command: "serve" | "worker",
  { cli, github, directory, environment }: ServiceOptions,
): RunningService {
  const env = { ...isolatedEnvironment(), ...github.environment, HOST: "127.0.0.1", PORT: "0", ...environment };
  const { ready, ...running } = follow(spawn(process.execPath, [cli, command], { cwd: directory, env }), (line) =>
    line.includes('"msg":"started"'),
  );
  const started = ready.then((line) => {
    const { url = "" } = JSON.parse(line) as { url?: string };
    if (command === "serve") github.webhookUrl = `${url}/api/github/webhooks`;
    return url;
  });
  // One that is killed as it starts may have no one waiting for it.
  started.catch(() => {});
  return { ...running, started };
}

export function hasRedis(): boolean {
  return spawnSync("redis-server", ["--version"]).status === 0;
}

export async function startRedis(): Promise<Running & { url: string }> {
  const probe = createServer();
  await once(probe.listen(0, "127.0.0.1"), "listening");
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), "close");
  const child = spawn("redis-server", ["--bind", "127.0.0.1", "--port", String(port), "--save", ""]);
  const { ready, ...running } = follow(child, (line) => /ready to accept connections/i.test(line));
  await ready;
  return { ...running, url: `redis://127.0.0.1:${port}` };
}

/** Waits until a server's metrics show no job waiting or running. */
export async function untilIdle(url: string, timeoutMs?: number): Promise<void> {
  const isIdle = async (): Promise<boolean> => {
    await sleep(100);
    const page = await (await fetch(`${url}/metrics`)).text();
    return page.match(/^cverify_queue_jobs\S* 0$/gm)?.length === 2;
  };
  await until("the queue to empty", isIdle, timeoutMs);
}
