import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { cverify, type Row } from "./measure.js";
import { clang, includeFlags, versionOf } from "./peers.js";
import { sourcesAt, writeOut } from "./sources.js";

const JOBS = 2;

export async function wholeTree(repository: string, folder: string): Promise<Row[]> {
  const sources = sourcesAt(repository, "HEAD");
  const root = writeOut(sources);
  const scan = (jobs: number): ReturnType<typeof cverify> =>
    cverify(["scan", folder, "--no-cache", `--jobs=${jobs}`], root);
  const [one, two] = [scan(1), scan(JOBS)];
  const speedUp = `${(one.seconds / two.seconds).toFixed(2)} times as fast as 1 job (${two.seconds.toFixed(1)} s against ${one.seconds.toFixed(1)} s)`;
  const bytes = one.output === two.output ? "the same bytes" : "DIFFERENT bytes";
  const rows: Row[] = [
    [
      `\`scan ${folder}\`, ${one.stats.analyzed} functions, ${JOBS} jobs`,
      `${speedUp}, ${bytes}`,
      "at least 1.6, the same bytes",
    ],
  ];
  if (!versionOf(clang)) return rows;

  // Clang's whole run would take many minutes, so it gets as long as cverify took.
  const files = [...sources.keys()].filter(
    (path) => path.endsWith(".c") && (folder === "." || path.startsWith(`${folder}/`)),
  );
  const waiting = [...files];
  const deadline = performance.now() + two.seconds * 1000;
  let finished = 0;
  const work = async (): Promise<void> => {
    while (waiting.length > 0 && performance.now() < deadline) {
      const timeout = Math.ceil(deadline - performance.now()) || 1;
      const args = [...clang.options, ...includeFlags(sources), waiting.shift()!];
      const [status] = await once(spawn(clang.command, args, { cwd: root, stdio: "ignore", timeout }), "exit");
      if (status !== null) finished++;
    }
  };
  await Promise.all(Array.from({ length: JOBS }, work));
  return [
    ...rows,
    [
      `Clang on the same files and ${JOBS} cores`,
      `through ${finished} of ${files.length} files in that time`,
      "not yet finished",
    ],
  ];
}

export function largeFile(path: string): Row[] {
  const name = basename(path);
  const bytes = readFileSync(path);
  const { seconds, megabytes, stats } = cverify(["scan", name, "--no-cache"], writeOut(new Map([[name, bytes]])));
  const result = `${seconds.toFixed(0)} s, ${megabytes.toFixed(0)} MB, ${stats.analyzed} functions judged and ${stats.skipped} skipped`;
  return [[`\`scan ${name}\`, ${(bytes.length / 1e6).toFixed(1)} MB`, result, "finishes, under 2 GB"]];
}
