// Each stage's share of the main thread's time, from V8's sampling profiler. The product holds no timers of its own.
import { readFileSync } from "node:fs";
import type { Profiler } from "node:inspector";
import { dirname, join } from "node:path";
import { cli, cverify, scratchFolder } from "./measure.js";
import { diffArguments, type Review } from "./reviews.js";

const START_UP = "Loading the program";

/** A sample belongs to the innermost module on its stack that matches one of these. */
const STAGES: readonly (readonly [RegExp, string])[] = [
  [/^source\//, "Reading git objects and comparing trees"],
  [/^(scan\/program\/definition-index|c\/definitions)/, "Indexing definitions"],
  [/^c\/preprocess\//, "Preprocessing"],
  [/^c\/syntax\//, "Parsing"],
  [/^(c\/typing|ir)\//, "Typing, hashing and lowering"],
  [/^analysis\/solver\/z3/, "Z3"],
  [/^(analysis|checks)\//, "Analysis and checks"],
  [/^(scan|settings|text|report)\//, "Choosing functions, comparing findings, reporting"],
];

export function stageShares(reviews: readonly Review[]): [stage: string, percent: number][] {
  // The bundler heads each module with a comment that holds its path.
  let module = "";
  const moduleOfLine = readFileSync(join(dirname(cli), "bundle.cjs"), "utf8")
    .split("\n")
    .map((line) => (module = /^\/\/ (?:dist[^/]*\/)?(\S+\.m?js)$/.exec(line)?.[1] ?? module));
  const spent = new Map<string, number>();
  const add = (stage: string, seconds: number): unknown => spent.set(stage, (spent.get(stage) ?? 0) + seconds);
  for (const review of reviews) {
    const folder = scratchFolder();
    const flags = ["--cpu-prof", `--cpu-prof-dir=${folder}`, "--cpu-prof-name=profile"];
    cverify([...diffArguments(review), "--no-cache", "--jobs=1"], undefined, flags);
    const profile: Profiler.Profile = JSON.parse(readFileSync(join(folder, "profile"), "utf8"));
    const nodes = new Map(profile.nodes.map((node) => [node.id, node]));
    const stages = new Map<number, string>();
    // Parents come before their children.
    for (const { id, callFrame, children = [] } of nodes.values()) {
      const { url, lineNumber, functionName } = callFrame;
      const path = url.endsWith("bundle.cjs")
        ? moduleOfLine[lineNumber]!
        : url.includes("z3-solver")
          ? "analysis/solver/z3"
          : "";
      const own =
        functionName === "(garbage collector)"
          ? "Collecting garbage"
          : STAGES.find(([pattern]) => pattern.test(path))?.[1];
      const stage = own ?? stages.get(id) ?? START_UP;
      for (const member of [id, ...children]) stages.set(member, stage);
    }
    profile.samples?.forEach((id, i) => add(stages.get(id)!, profile.timeDeltas![i]!));
  }
  if (spent.size <= 2) throw new Error("the profile names none of the bundle's modules");
  const total = [...spent.values()].reduce((sum, value) => sum + value, 0);
  return [...spent].toSorted(([, a], [, b]) => b - a).map(([stage, value]) => [stage, (100 * value) / total]);
}
