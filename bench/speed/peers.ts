import { posix } from "node:path";
import { timed } from "./measure.js";
import type { Sources } from "./sources.js";

export interface Peer {
  readonly name: string;
  readonly command: string;
  readonly options: readonly string[];
  /** How many times as fast cverify aims to be. */
  readonly target: number;
}

export const clang: Peer = {
  name: "the Clang Static Analyzer",
  command: process.env["CLANG"] ?? "clang-22",
  options: ["--analyze", "--analyzer-output", "text", "-std=gnu11", "-w", "-Wno-implicit-function-declaration"],
  target: 5,
};

export const cppcheck: Peer = {
  name: "Cppcheck",
  command: process.env["CPPCHECK"] ?? "cppcheck",
  options: ["--quiet", "--enable=warning,portability", "--library=posix", "--library=gnu"],
  target: 1.5,
};

/** Undefined when it is not installed. */
export function versionOf({ command }: Peer): string | undefined {
  const run = timed(command, ["--version"]);
  return run.status === 0 ? /\d+\.\d+/.exec(run.output)?.[0] : undefined;
}

/** The peers do not search for headers, so they are given the usual folders and those of bundled libraries. */
export function includeFlags(sources: Sources): string[] {
  const folders = new Set([...sources.keys()].filter((path) => path.endsWith(".h")).map((path) => posix.dirname(path)));
  const usual = [".", "include", "src", "lib"];
  const bundled = [...folders].filter((folder) => /^(deps|vendor|third_party)\/[^/]+(\/src|\/include)?$/.test(folder));
  return [...usual, ...bundled].map((folder) => `-I${folder}`);
}
