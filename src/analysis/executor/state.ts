import type { Location } from "../../c/location.js";
import { copyOf } from "../../common/collections.js";
import type { Expr, Local } from "../../ir/ir.js";
import type { Cause, Region, Text } from "../events.js";
import type { SinkKind } from "../library/untrusted.js";
import type { Unset } from "../memory/cells.js";
import type { Memory } from "../memory/memory.js";
import type { Shape } from "../values/atoms.js";
import type { Constraints } from "../values/constraints.js";
import type { Failure, Story } from "../values/story.js";
import type { Atom, Slot, Term } from "../values/term.js";
import type { Happening, History, PathDoubt } from "./history.js";
import type { Count } from "./obligations.js";
import type { Run } from "./run.js";

/** Something that a summarized function does to its inputs, and that its callers must make safe. */
export type Need = { readonly story: Story; readonly text: Text } & (
  | {
      readonly kind: "access";
      readonly pointer: Term | undefined;
      readonly address: Term;
      readonly size: Term | undefined;
      readonly isCapacity?: boolean | undefined;
      readonly write: boolean;
      readonly region?: Region | undefined;
    }
  | { readonly kind: "read"; readonly slot: Slot; readonly shape: Shape }
  | { readonly kind: "string" | "handle"; readonly value: Term }
  | { readonly kind: "sink"; readonly value: Term; readonly sink: SinkKind }
  | { readonly kind: "divisor"; readonly value: Term; readonly expr: Expr }
);

/** How a value was first met: used as if it could not be zero, or tested. */
export type Belief =
  | {
      readonly use: "dereference" | "division";
      readonly at: Location;
      readonly text: Text;
      readonly callee?: string | undefined;
    }
  | { readonly use: "test" };

/** Which way the path went at a test that the function repeats elsewhere. */
export interface Decision {
  readonly block: number;
  /** The edge that it did not take. */
  readonly other: number;
  readonly truth: boolean;
  /** The variables and members that it reads. */
  readonly reads: readonly string[];
}

export interface LoopProgress {
  /** `exact` rounds run as written; the `probe` stands for any later round and may not leave; the `last` must. */
  readonly phase: "exact" | "probe" | "last";
  readonly round: number;
  readonly enteredAt: number;
  /** The known values, on entry, of the counts that only some of its rounds raise. */
  readonly startingCounts: ReadonlyMap<Local, bigint>;
  /** When this round began. */
  readonly resumedAt: number;
  /** In this round, known values have decided an exit test, or unknown ones have forked at one. */
  readonly decided: boolean;
  readonly forked: boolean;
}

const NOTHING: ReadonlyMap<never, never> = new Map<never, never>();

/** A copy with one entry set or removed, holding at most the newest `limit`. */
export function withEntry<Key, Value>(
  map: ReadonlyMap<Key, Value>,
  key: Key,
  value: Value | undefined,
  limit = Infinity,
): ReadonlyMap<Key, Value> {
  const copy = copyOf(map);
  if (value === undefined) copy.delete(key);
  else copy.set(key, value);
  const oldest = copy.size > limit ? copy.keys().next() : undefined;
  if (oldest && !oldest.done) copy.delete(oldest.value);
  return copy;
}

/** One path, or several that were merged, at one point of a function. */
export class State {
  alive = true;
  history: History | undefined;
  /** The failure of a call that this path has gone on to handle. */
  failure: { readonly cause: Failure; readonly story: Story; readonly time: number } | undefined;
  result: Term | undefined;
  /** Jumps backwards taken outside natural loops. */
  tangles = 0;
  /** When it last called a function, other than a library's, that writes memory. */
  lastCallAt = 0;
  needs: ReadonlyMap<string, Need> = NOTHING;
  beliefs: ReadonlyMap<Atom, Belief> = NOTHING;
  decisions: ReadonlyMap<string, Decision> = NOTHING;
  notes: ReadonlyMap<string, Cause> = NOTHING;
  /** Of locks and references, by the key of each. */
  counts: ReadonlyMap<string, Count> = NOTHING;
  /** By header. */
  loops: ReadonlyMap<number, LoopProgress> = NOTHING;

  constructor(
    readonly run: Run,
    readonly memory: Memory,
    /** Scalars whose address is never taken. One that is absent has no value yet, or is dead. */
    readonly registers: Map<Local, Term | Unset>,
  ) {}

  get constraints(): Constraints {
    return this.memory.constraints;
  }

  fork(memory = this.memory.copy(), registers = copyOf(this.registers)): State {
    const copy = new State(this.run, memory, registers);
    copy.alive = this.alive;
    copy.history = this.history;
    copy.failure = this.failure;
    copy.result = this.result;
    copy.tangles = this.tangles;
    copy.lastCallAt = this.lastCallAt;
    copy.needs = this.needs;
    copy.beliefs = this.beliefs;
    copy.decisions = this.decisions;
    copy.notes = this.notes;
    copy.counts = this.counts;
    copy.loops = this.loops;
    return copy;
  }

  record(happening: Happening): void {
    const previous = this.history;
    const doubts = (previous?.doubts ?? 0) + (happening.kind === "doubt" ? 1 : 0);
    this.history = { previous, length: (previous?.length ?? 0) + 1, doubts, time: this.run.time, happening };
  }

  doubt(doubt: PathDoubt): void {
    this.record({ kind: "doubt", doubt });
  }

  /** An allocation failure outranks the others, since it lowers what is found after it to a warning. */
  fail(cause: Failure, story: Story, time = this.run.time): void {
    if (this.failure?.cause !== "memory") this.failure = { cause, story, time };
  }
}

export function isUnset(value: Term | Unset): value is Unset {
  return "kind" in value;
}
