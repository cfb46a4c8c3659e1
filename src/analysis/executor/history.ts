import type { Call } from "../../ir/ir.js";
import type { Doubt } from "../events.js";
import type { Condition } from "../values/constraints.js";
import type { Story } from "../values/story.js";
import type { Atom, Term } from "../values/term.js";

/** The doubts that plugins are told of, and those that only the scorer weighs. */
export type PathDoubt =
  | Doubt
  | "macro-operand"
  | "may-not-return-cleanup"
  | "macro-may-write"
  | "variadic-choice"
  | "exhaustive-switch"
  | "failed-test"
  | "unexpected-null";

export type Happening =
  /** The path took one of several feasible edges out of `block`. */
  | {
      readonly kind: "fork";
      readonly block: number;
      readonly target: number;
      readonly conditions: readonly Condition[];
      readonly story: Story | undefined;
    }
  /** Worth a step in a trace, such as a `goto`. */
  | { readonly kind: "step"; readonly story: Story }
  /** A doubt that every arm of a choice has cannot hold of them all, so it is void for a fault on every path. */
  | { readonly kind: "doubt"; readonly doubt: PathDoubt; readonly isOfEveryArm?: boolean }
  /** A callee had several outcomes, which treat the objects in `differs` differently. */
  | {
      readonly kind: "choice";
      readonly story: Story;
      readonly differs: readonly Atom[];
      readonly call: Call;
      readonly isLibrary: boolean;
      /** This outcome's result where it is not fixed, and the fixed results of the others. */
      readonly ambiguity?: { readonly result: Term; readonly rivals: readonly bigint[] } | undefined;
    }
  /** A branch looked at the result of the call made at that time. It guessed if the outcome left the answer open. */
  | {
      readonly kind: "examined";
      readonly call: number;
      readonly isGuess: boolean;
      /** The test shows which value its author expects, as a macro's or one between two pointers does not. */
      readonly showsIntent: boolean;
    }
  /** Code that might leave the function, depending on this value, was given it. */
  | { readonly kind: "handed"; readonly value: Term; readonly isCondition: boolean }
  /** A validator, or unknown code whose result is kept, was given something untrusted. */
  | { readonly kind: "shown"; readonly value: Term; readonly isValidator: boolean }
  /** Which of a callee's cases applies followed from the outcome of the call made at that time. */
  | { readonly kind: "relies"; readonly call: number }
  /** The outcome of a project's function that the path takes is the one in which memory runs out. */
  | { readonly kind: "shortage" }
  /** Other paths joined here; what happened since `since` is true of only one of them. */
  | { readonly kind: "merge"; readonly since: History | undefined };

export type Fork = Extract<Happening, { kind: "fork" }>;

/** A path's past, newest first. Paths share what they have in common. */
export interface History {
  readonly previous: History | undefined;
  readonly length: number;
  /** How many doubts it holds, so that the cleanest of several paths can be kept. */
  readonly doubts: number;
  readonly time: number;
  readonly happening: Happening;
}

export function commonPast(first: History | undefined, second: History | undefined): History | undefined {
  let [a, b] = [first, second];
  while (a && b && a !== b) {
    if (a.length >= b.length) a = a.previous;
    else b = b.previous;
  }
  return a === b ? a : undefined;
}

/** Oldest first, back to `time`. */
export function since(history: History | undefined, time: number): History[] {
  const entries: History[] = [];
  for (let entry = history; entry && entry.time >= time; entry = entry.previous) entries.push(entry);
  return entries.toReversed();
}

/** The conditions that hold on every path that the history stands for. */
export function conditionsOf(history: History | undefined): Condition[] {
  const conditions: Condition[] = [];
  for (let entry = history; entry;) {
    const { happening }: History = entry;
    if (happening.kind === "fork") conditions.push(...happening.conditions);
    entry = happening.kind === "merge" ? happening.since : entry.previous;
  }
  return conditions;
}
