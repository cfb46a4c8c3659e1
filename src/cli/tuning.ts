import { setFlagsFromString } from "node:v8";

/** V8 complains on standard error about a flag that it does not know, so later versions are left as they are. */
const LAST_KNOWN_V8 = 12;

/**
 * A review is over before V8's most thorough compiling pays, and before its young heap has grown to a useful size.
 * These flags save about a quarter of its processor time. A whole scan runs long enough to be faster without them.
 */
export function tuneForShortRun(): void {
  if (Number.parseInt(process.versions.v8) > LAST_KNOWN_V8) return;
  setFlagsFromString("--no-turbo-inlining");
  setFlagsFromString("--semi-space-growth-factor=16");
  if (process.versions.v8.startsWith("11.3.")) setFlagsFromString("--interrupt-budget=300000");
}

/** Left to itself, V8 lets the heap grow to several times what is in use before it collects. */
export function tuneForLongRun(): void {
  if (Number.parseInt(process.versions.v8) <= LAST_KNOWN_V8) setFlagsFromString("--heap-growing-percent=40");
}
