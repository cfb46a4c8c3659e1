/**
 * Has a release write the samples that test/releases/ holds later versions to.
 * Usage: tsx tools/record-release.ts BUILT_CLI fixtures/releases/VERSION
 */
import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { gzipSync } from "node:zlib";
import { isolatedEnvironment, startCverify, untilIdle, type RunningService } from "./processes.js";
import type { Comment, Review, ReviewComment } from "./stand-in/model.js";
import { StandIn } from "./stand-in/stand-in.js";

type Files = Readonly<Record<string, string>>;

/** What GitHub held when the store was copied, and the names under which the store knows things. */
export interface Recording {
  readonly url: string;
  readonly repository: number;
  /** The base, the pull request as it was opened, and a push to it. */
  readonly commits: readonly [Files, Files, Files];
  readonly inline: readonly Omit<ReviewComment, "reactions">[];
  readonly comments: readonly Omit<Comment, "reactions">[];
  readonly reviews: readonly Review[];
  readonly reportPath: string;
  readonly scans: { readonly finished: string; readonly queued: string };
}

const TOKEN = "a-token-of-some-length";

function source(...lines: string[]): string {
  return `#include <stdlib.h>\nint step(int n);\n${lines.join("\n")}\n`;
}

function loader(value: string, ...lines: string[]): string {
  const body = [`char *p = ${value};`, ...lines, "if (a == 1) return -1;", "free(p);", "return 0;"];
  return source("int load(int a)", "{", ...body.map((line) => `  ${line}`), "}");
}

const FAR = Array<string>(6).fill("step(0);");
const TWICE = source("void drop(char *p)", "{", "  free(p);", "  free(p);", "}");
const COMMITS: Recording["commits"] = [
  { "far.c": loader("0", ...FAR).replace("load", "far") },
  {
    "far.c": loader("malloc(8)", ...FAR).replace("load", "far"),
    "index.c": source("void fill(void)", "{", "  int slots[4];", "  slots[4] = 1;", "}"),
    "leak.c": loader("malloc(8)"),
    "mended.c": source("int first(void)", "{", "  int *p = 0;", "  return *p;", "}"),
    "twice.c": TWICE,
  },
  { "mended.c": source("int first(void)", "{", "  return 0;", "}") },
];

function recordReports(cli: string, folder: string): void {
  for (const format of ["json", "sarif"]) {
    const output = ["--format", format, "--output", `../report.${format}`];
    const args = [cli, "scan", ".", "--no-cache", "--plugin", "../plugin.js", ...output];
    const options = { cwd: join(folder, "project"), env: isolatedEnvironment(), stdio: "inherit" } as const;
    if (spawnSync(process.execPath, args, options).status !== 1) throw new Error("the scan should have blocked");
  }
}

async function submitScan(url: string): Promise<string> {
  const request = { method: "POST", headers: { authorization: `Bearer ${TOKEN}` } };
  const body = JSON.stringify({ files: { "twice.c": TWICE } });
  const response = await fetch(`${url}/api/v1/scans`, { ...request, body });
  return ((await response.json()) as { id: string }).id;
}

async function recordService(cli: string, folder: string, github: StandIn): Promise<void> {
  const { directory } = github;
  const serve = (concurrency: number): RunningService => {
    const settings = { CVERIFY_API_TOKEN: TOKEN, CVERIFY_WRITE_INTERVAL_MS: "0", CVERIFY_DATA_DIR: directory };
    const environment = { ...settings, CVERIFY_CONCURRENCY: String(concurrency) };
    return startCverify("serve", { cli, github, directory, environment });
  };
  const repository = github.createRepository("acme/app", COMMITS[0]);
  const working = serve(1);
  const url = await working.started;
  await untilIdle(url);
  const pull = await repository.openPull(COMMITS[1]);
  const ignore = (file: string): Promise<unknown> => {
    const thread = pull.inline.find(({ path }) => path === file)!;
    return pull.reply(thread, "maintainer", `/cverify ignore ${file} is meant so`);
  };
  for (const act of [() => pull.push(COMMITS[2]), () => ignore("index.c"), () => ignore("leak.c")]) {
    await untilIdle(url);
    await act();
  }
  const finished = await submitScan(url);
  await untilIdle(url);
  await working.stop();

  // With no worker, these two stay in the queue.
  const listening = serve(0);
  const queued = await submitScan(await listening.started);
  await ignore("twice.c");
  await listening.stop();

  const { inline, comments, reviews, check } = pull;
  const recording: Recording = {
    url: github.url,
    repository: repository.id,
    commits: COMMITS,
    inline,
    comments,
    reviews,
    reportPath: new URL(check?.details_url ?? "").pathname,
    scans: { finished, queued },
  };
  const text = JSON.stringify(recording, (key, value: unknown) => (key === "reactions" ? undefined : value), 2);
  writeFileSync(join(folder, "github.json"), `${text}\n`);
  writeFileSync(join(folder, "store.mdb.gz"), gzipSync(readFileSync(join(directory, "v1/store/data.mdb"))));
}

const [cli, folder] = process.argv.slice(2).map((path) => resolve(path));
if (cli === undefined || folder === undefined) throw new Error("give a built command line and a folder of samples");
recordReports(cli, folder);
const github = await StandIn.start();
await recordService(cli, folder, github).finally(() => github.stop());
