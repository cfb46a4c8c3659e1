import { spawnSync } from "node:child_process";
import { expandCode } from "../../src/c/preprocess/code-feed.js";
import { Unit } from "../../src/ir/unit.js";
import { treeOf, type Files } from "../support/program.js";

export function gcc(args: string[], input: string) {
  return spawnSync("gcc", ["-xc", "-w", ...args, "-"], { input, encoding: "utf8", maxBuffer: 1 << 28 });
}

/** The real GCC for x86-64: Clang answers to the same name on macOS, and lays out a few things otherwise. */
export const hasGcc = gcc(["-E", "-P"], "#if __x86_64__ && __linux__ && !__clang__\nyes\n#endif").stdout?.includes(
  "yes",
);

/** How many cases a seeded test makes. `FUZZ_SCALE=100` gives a long run. */
export const cases = (quick: number) => quick * Number(process.env.FUZZ_SCALE ?? 1);

/** The preprocessed tokens of `a.c`, one space apart. */
export function expand(source: string, others: Files = {}): string {
  const unit = treeOf({ "a.c": source, ...others }).unit("a.c") as Unit;
  if (unit.failure) throw new Error(unit.failure);
  const first = unit.preprocessed.runs.findIndex((run) => run.source.path !== "<built-in>");
  const tokens = first < 0 ? [] : expandCode(unit.preprocessed, { run: first, offset: 0 }, undefined, []);
  return tokens.map((token) => token.text).join(" ");
}
