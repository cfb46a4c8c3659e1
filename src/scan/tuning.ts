// V8's settings for the processes that are our own. A program that uses the library keeps its settings.
import { setFlagsFromString } from "node:v8";

/** V8 complains about a flag that it does not know, so later versions are left as they are. */
const LAST_KNOWN_V8 = 12;

/** Inlining doubles the compiler's work, and the engine's code comes out no faster. */
const ANY_RUN = [
  "--no-turbo-inlining",
  ...(process.versions.v8.startsWith("11.3.") ? ["--interrupt-budget=300000"] : []),
];

const FLAGS = {
  /** A review is over before the young heap would have grown to a useful size, or the old one needs collecting. */
  short: ["--semi-space-growth-factor=16", "--no-incremental-marking"],
  /**
   * Left to itself, V8 lets the heap grow to several times what is in use. In a larger young heap, more paths are dead
   * before it is collected; its size can only be set when a process starts.
   */
  long: ["--heap-growing-percent=40", "--max-semi-space-size=64"],
};

export type RunLength = keyof typeof FLAGS;

export function flagsFor(length: RunLength): string[] {
  return Number.parseInt(process.versions.v8) > LAST_KNOWN_V8 ? [] : [...ANY_RUN, ...FLAGS[length]];
}

export function tuneThisProcess(length: RunLength): void {
  for (const flag of flagsFor(length)) setFlagsFromString(flag);
}
