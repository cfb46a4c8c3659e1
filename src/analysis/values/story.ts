import type { Location } from "../../c/location.js";
import type { Call, Expr } from "../../ir/ir.js";
import type { Factor } from "../scoring/factors.js";

export interface Step {
  readonly at: Location;
  readonly message: string;
}

/** Steps of a trace, worded only if a finding needs them. */
export type Story = () => readonly Step[];

export function tell(at: Location, message: () => string, inner?: Story): Story {
  return () => [{ at, message: message() }, ...(inner?.() ?? [])];
}

/** Why a call failed: an allocation, the system (a missing file), or a search that found nothing. */
export type Failure = "memory" | "system" | "absent";

/** Where a value, or a bound on one, came from. Findings rest on this: what merely can happen is not reported. */
export interface Evidence {
  /**
   * `constant`: written in this function. `filled`: a zero in memory that was cleared.
   * `test`: a branch written here. `loop`: the exit test of a counting loop.
   * `input`: the outside world or chance picks it. `call`: a callee gave it. `assumed`: no evidence at all.
   */
  readonly kind: "constant" | "filled" | "test" | "loop" | "input" | "call" | "assumed";
  readonly time: number;
  readonly story: Story;
  /** Of a test: the text of what it compares. */
  readonly tested?: () => readonly string[];
  /** Of a test: what it compares. */
  readonly operands?: readonly Expr[];
  /** Of `assumed`: there was a source, and this is why it does not count. */
  readonly discount?: Factor;
  /** Of a callee's result: it comes only of a test on what the callee was given, for null or of what it points to. */
  readonly guard?: "null" | "state" | undefined;
  /** Of a callee's result: it only follows from an outcome of a call in that callee. */
  readonly isHandedOn?: boolean | undefined;
  readonly callee?: string;
  /** The call, when its callee is one of the project's own. */
  readonly call?: Call | undefined;
  readonly failure?: Failure | undefined;
  /** The callee had other outcomes that its arguments did not rule out. */
  readonly chosen?: boolean;
  /** The callee was followed without merging paths or widening loops. */
  readonly isExact?: boolean;
}

export const ASSUMED: Evidence = { kind: "assumed", time: 0, story: () => [] };

/** Keeps the story, so that a fault which rests on it is still a candidate and can be explained. */
export function discounted({ time, story, callee, call }: Omit<Evidence, "kind">, discount: Factor): Evidence {
  return { kind: "assumed", time, story, discount, callee, call };
}

/** What is computed from two values is only as well founded as the weaker of them. */
export function weaker(first: Evidence | undefined, second: Evidence | undefined): Evidence | undefined {
  if (!first || !second || first === second) return first ?? second;
  // Of two reasons from one call, that it failed says more than that it had several outcomes.
  const failures = Number(first.failure !== undefined) - Number(second.failure !== undefined);
  const order = weakness(first) - weakness(second) || first.time - second.time || failures;
  return order >= 0 ? first : second;
}

const WEAKNESS = { constant: 0, filled: 1, call: 1, loop: 1, input: 2, test: 2 };

function weakness(evidence: Evidence): number {
  if (evidence.kind === "assumed") return 4;
  if (evidence.chosen) return 3;
  return WEAKNESS[evidence.kind];
}
