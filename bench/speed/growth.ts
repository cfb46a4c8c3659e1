import { cverify, git, median, scratchFolder, times, type Row } from "./measure.js";
import { diffArguments, type Review } from "./reviews.js";
import { sourcesAt, writeOut, type Sources } from "./sources.js";

const EDITS = 5;

/** A history in which each commit changes the same function, beside `copies` altered copies of the whole project. */
function history(sources: Sources, file: string, copies: number): string {
  const stream: Uint8Array[] = [];
  const commit = (): unknown =>
    stream.push(Buffer.from("commit refs/heads/main\ncommitter Bench <bench@example.invalid> 0 +0000\ndata 0\n"));
  const write = (path: string, bytes: Uint8Array, suffix = ""): unknown =>
    stream.push(
      Buffer.from(`M 644 inline ${path}\ndata ${bytes.length + suffix.length}\n`),
      bytes,
      Buffer.from(`${suffix}\n`),
    );
  commit();
  for (const [path, bytes] of sources) write(path, bytes);
  for (let copy = 0; copy < copies; copy++) {
    for (const [path, bytes] of sources) write(`copy${copy}/${path}`, bytes, `\n/* ${copy} */\n`);
  }
  const text = Buffer.from(sources.get(file)!).toString("latin1");
  const bodies = [...text.matchAll(/^(?:\w.*\) *)?\{$/gm)];
  const body = bodies[Math.floor(bodies.length / 2)];
  if (!body) throw new Error(`no function to edit was found in ${file}`);
  const at = body.index + body[0].length;
  for (let edit = 0; edit <= EDITS; edit++) {
    commit();
    write(file, Buffer.from(`${text.slice(0, at)} (void)${edit};${text.slice(at)}`, "latin1"));
  }
  const repository = scratchFolder();
  git(repository, ["init", "-q", "--bare"]);
  git(repository, ["-c", "core.compression=1", "fast-import", "--quiet"], Buffer.concat(stream));
  return repository;
}

export function largerRepository({ repository, commit, file }: Review): Row[] {
  const sources = sourcesAt(repository, commit);
  const sizes = [0, 9].map((copies) => ({ repository: history(sources, file, copies), cache: scratchFolder() }));
  const rounds = times(EDITS + 1, (edit) =>
    sizes.map((size) =>
      cverify([...diffArguments({ ...size, commit: `main~${EDITS - edit}` }), "--cache-dir", size.cache]),
    ),
  ).slice(1);
  if (rounds.flat().some(({ stats }) => stats.analyzed === 0))
    throw new Error(`the edit to ${file} touched no function`);
  const [small, large] = [0, 1].map((i) => median(rounds.map((round) => round[i]!.seconds))) as [number, number];
  const measure = `One function changed, warm cache, ${sources.size * 10} C files against ${sources.size}`;
  return [[measure, `${(large / small).toFixed(2)} times as long`, "at most 1.5"]];
}

function statements(count: number): string {
  return times(
    count,
    (i) => `  if (input[${i}] > ${i % 7}) total += step(input[${i}], total); else total ^= ${i};\n`,
  ).join("");
}

function program(functions: number, length: number): string {
  const define = (i: number): string =>
    `int f${i}(const int *input) {\n  int total = ${i};\n  char *copy = malloc(8);\n  if (!copy) return -1;\n${statements(length)}  free(copy);\n  return total;\n}\n`;
  return `#include <stdlib.h>\nstatic int step(int a, int b) { return a > b ? 1 : 2; }\n${times(functions, define).join("")}`;
}

export function largerCode(): Row[] {
  const scan = (text: string): ReturnType<typeof cverify> => {
    const run = cverify(["scan", "main.c", "--no-cache"], writeOut(new Map([["main.c", Buffer.from(text)]])));
    if (run.stats.skipped > 0) throw new Error(`generated code was skipped: ${run.output}`);
    return run;
  };
  const row = (measure: string, small: string, large: string): Row => {
    const [a, b] = [scan(small), scan(large)];
    const result = `${(b.seconds / a.seconds).toFixed(1)} times the time, ${(b.megabytes / a.megabytes).toFixed(1)} times the memory`;
    return [measure, result, "at most 12"];
  };
  return [
    row("2,000 functions against 200", program(200, 4), program(2000, 4)),
    row("A function of 5,000 branches against 500", program(1, 500), program(1, 5000)),
  ];
}
