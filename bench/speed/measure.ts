import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

export const cli = resolve(
  process.env["CVERIFY_CLI"] ?? fileURLToPath(new URL("../../dist/cli/launch.cjs", import.meta.url)),
);
const reportMemory = fileURLToPath(new URL("report-memory.cjs", import.meta.url));

const scratchFolders: string[] = [];
process.on("exit", () => {
  for (const folder of scratchFolders) rmSync(folder, { recursive: true, force: true });
});

export function scratchFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), "cverify-bench-"));
  scratchFolders.push(folder);
  return folder;
}

export interface Run {
  readonly seconds: number;
  readonly status: number | null;
  readonly output: string;
  readonly errors: string;
}

export function timed(command: string, args: readonly string[], cwd?: string, limitSeconds?: number): Run {
  const started = performance.now();
  const timeout = limitSeconds && Math.ceil(limitSeconds * 1000);
  const done = spawnSync(command, args, { cwd, encoding: "utf8", maxBuffer: 2 ** 29, timeout });
  return {
    seconds: (performance.now() - started) / 1000,
    status: done.status,
    output: done.stdout,
    errors: done.stderr,
  };
}

export interface ProductRun extends Run {
  readonly megabytes: number;
  readonly stats: { readonly analyzed: number; readonly cached: number; readonly skipped: number };
}

/** One whole process of the command line. */
export function cverify(args: readonly string[], cwd?: string, nodeFlags: readonly string[] = []): ProductRun {
  const run = timed(process.execPath, ["--require", reportMemory, ...nodeFlags, cli, ...args, "--format", "json"], cwd);
  if (run.status !== 0 && run.status !== 1) throw new Error(`cverify ${args.join(" ")} failed: ${run.errors}`);
  const kilobytes = Number(/peak (\d+)/.exec(run.errors)?.[1]);
  return { ...run, megabytes: kilobytes / 1024, stats: JSON.parse(run.output).stats };
}

export function git(repository: string, args: readonly string[], input?: string | Buffer): string {
  return execFileSync("git", ["-C", repository, ...args], { input, encoding: "utf8", maxBuffer: 2 ** 29 }).trim();
}

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)]!;
}

export function geometricMean(values: readonly number[]): number {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}

export function times<Value>(count: number, action: (i: number) => Value): Value[] {
  return Array.from({ length: count }, (_, i) => action(i));
}

/** A row of the table that is printed. */
export type Row = readonly [measure: string, result: string, target: string];
