import type { Finding } from "../../finding/finding.js";
import type { BoundaryFunction, Incomplete, ModuleSummary, Skipped, Suppression } from "../../finding/report.js";
import type { Position } from "../../text/index.js";

export type Side = "head" | "base";

/** The unit of work: some or all of one file's functions. Tasks and their results are plain data. */
export interface Task {
  readonly side: Side;
  readonly path: string;
  /** The same file on the other side. Functions that are the same there are not judged. */
  readonly counterpart?: string;
  /** Lines that use something which changed in a header. */
  readonly affectedLines?: readonly number[];
  /** The file itself did not change, so only functions that hold one of `affectedLines` can have. */
  readonly unchanged?: boolean;
  /** Only functions of these names. */
  readonly only?: readonly string[];
  /** They are judged although their own text is the same, because a contract that they rely on has changed. */
  readonly isDependent?: boolean;
  /** They are not judged. Their contracts are compared with those of their namesakes in the counterpart. */
  readonly comparesContracts?: boolean;
  /** With no counterpart: only the configurations that turn these lines on are read, and not all. */
  readonly lines?: readonly number[];
  /** To be read besides those that the changed lines call for. */
  readonly configurations?: readonly string[];
}

/** A finding as its rule gives it. */
export interface Draft extends Omit<Finding, "fingerprint" | "site" | "group"> {
  readonly confidence: number;
  readonly subject: string;
  /** In the finding's own file. */
  readonly causeAt?: Position;
  /** The callee whose outcome is the cause. */
  readonly sharedCause?: string;
  /** Another finding of its function goes by the same rule and subject. */
  readonly isFurtherSite?: boolean;
}

/** The code at a fault and around it, without spacing or comments. Each is empty where there is none. */
export interface Surroundings {
  readonly statement: string;
  readonly operand: string;
  readonly guard: string;
  readonly leadIn: string;
}

/** A finding before it is compared with the base and given its ids. */
export interface Candidate extends Draft {
  readonly surroundings: Surroundings;
  /** Names `causeAt` within its function. */
  readonly localCause: string | undefined;
  /** By a comment in the source. */
  readonly silenced: boolean;
}

export interface JudgedFunction {
  readonly name: string;
  readonly firstLine: number;
  readonly lastLine: number;
  readonly isStatic: boolean;
  /** Whether the counterpart has a function of this name. */
  readonly hasCounterpart: boolean;
  readonly outcome: "analyzed" | "cached" | "skipped";
  /** It was judged to the end in every configuration, so what was not found is not there. */
  readonly isFullyJudged: boolean;
}

/** A judged constructor that acquires a member which it did not before. */
export interface NewMember {
  readonly constructorName: string;
  /** Those of its file that now have the member to release. */
  readonly destructors: readonly string[];
}

export interface FileResult {
  readonly newMembers: readonly NewMember[];
  /** Of a task that compares contracts: the functions whose contracts have changed in a way that may break a caller. */
  readonly changedContracts: readonly string[];
  readonly task: Task;
  readonly configurations: readonly string[];
  readonly functions: readonly JudgedFunction[];
  readonly candidates: readonly Candidate[];
  readonly skipped: readonly Skipped[];
  readonly incomplete: readonly Incomplete[];
  readonly suppressions: readonly Suppression[];
  readonly boundaries: readonly BoundaryFunction[];
  readonly modules: readonly ModuleSummary[];
  /** Checks that threw. */
  readonly failures: readonly { readonly rule: string; readonly message: string }[];
  /** False when a file that might have mattered could not be had. */
  readonly complete: boolean;
}

export function emptyResult(task: Task): FileResult {
  return {
    task,
    configurations: [],
    functions: [],
    candidates: [],
    skipped: [],
    incomplete: [],
    suppressions: [],
    boundaries: [],
    modules: [],
    newMembers: [],
    changedContracts: [],
    failures: [],
    complete: true,
  };
}

export function passedOver(task: Task, reason: string): FileResult {
  return { ...emptyResult(task), skipped: [{ file: task.path, function: "", reason }] };
}
