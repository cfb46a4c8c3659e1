/**
 * The executor walks a function either to judge it or to summarize it. Where the two differ, it asks its purpose.
 * `exploration/` has both.
 */
import type { Terminator } from "../../ir/ir.js";
import type { AccessEvent, ArithmeticEvent, AssertionEvent, PathEvents, SinkEvent, UseEvent } from "../events.js";
import type { Shape } from "../values/atoms.js";
import type { Term } from "../values/term.js";
import type { CallSite } from "./call-site.js";
import type { Fork } from "./history.js";
import { Run } from "./run.js";
import { State } from "./state.js";
import type { Interest } from "./summary.js";
import type { Site } from "./uses.js";

export interface Effort {
  readonly interest: Interest;
  readonly fuel: number;
  /** In instructions. A larger callee is not worth it. */
  readonly largest?: number;
}

/** What paths keep track of, beyond values and memory. Each costs time, and some keep paths from merging. */
export interface Tracking {
  /** Loops' invariants, from the interval analysis. */
  readonly intervals: boolean;
  /** What a verdict is made from: the order of uses and tests, repeated questions, guesses and jumps. */
  readonly evidence: boolean;
  /** Each resource by its origin, until it is released or its loss is reported, and each variable until it is set. */
  readonly losses: boolean;
  /** What becomes of the objects that callers own, of which they know more. */
  readonly inputs: boolean;
}

/** The operations that can fault. A judged function tells the checks of them, and a summarized one its callers. */
export interface Faults {
  access(state: State, event: AccessEvent): void;
  read(state: State, site: Site, value: Term, shape: Shape): void;
  readString(state: State, site: Site, pointer: Term, length: Term): void;
  use(state: State, event: UseEvent): void;
  divide(state: State, event: ArithmeticEvent): void;
  sink(state: State, event: SinkEvent): void;
  /** `choices` lead to the assertion, and the event has only its own condition. */
  assertionFails(state: State, event: AssertionEvent, choices: readonly Fork[]): void;
}

export interface Purpose extends Faults {
  readonly tracks: Tracking;
  /** What the result of the exploration is wanted for. */
  readonly interest: Interest;
  /** A path is about to run the instruction, or past the last one the terminator. */
  visit(block: number, index: number, time: number): void;
  listensTo(name: keyof PathEvents): boolean;
  emit<Name extends keyof PathEvents>(name: Name, event: PathEvents[Name], state: State): void;
  /** Cuts the paths at one point down to the run's limit. */
  thin(states: State[], run: Run): State[];
  /** What a call is worth, or undefined if its callee is not even worth reading. */
  effortFor(state: State, site: CallSite): Effort | undefined;
  beforeCall(state: State, site: CallSite, name: string | undefined): void;
  afterCall(outcome: State, site: CallSite): void;
  /** The path goes from one block to the next. */
  follow(state: State, from: number, to: number): void;
  /** The path has come to a `return`, with its value in `state.result`. */
  leave(state: State, exit: Extract<Terminator, { kind: "return" }>, value: Term | undefined): void;
}
