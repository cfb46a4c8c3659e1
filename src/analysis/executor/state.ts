/**
 * The state of one path, the exploration that it is part of, and what an exploration asks of the world outside. They are
 * one file because each is defined by the others: a path belongs to a run, which reports paths to its purpose and gets
 * callees' paths from its environment. `exploration/` implements both.
 */
import { copyOf } from "../../common/collections.js";
import type { Call, IrFunction, Local, Terminator } from "../../ir/ir.js";
import type { Knowledge } from "../contracts/knowledge.js";
import type {
  AccessEvent,
  ArithmeticEvent,
  AssertionEvent,
  Cause,
  PathEvents,
  SinkEvent,
  UseEvent,
} from "../events.js";
import { analyzeIntervals, type Intervals } from "../flow/intervals.js";
import type { ResourceFamily } from "../library/model.js";
import type { FunctionTaint } from "../library/untrusted.js";
import type { Unset } from "../memory/cells.js";
import type { Memory, Surroundings } from "../memory/memory.js";
import type { MemoryObject } from "../memory/objects.js";
import type { Agenda } from "../obligations/agenda.js";
import { Atoms, type Shape } from "../values/atoms.js";
import type { Constraints } from "../values/constraints.js";
import type { Evidence, Failure, Story } from "../values/story.js";
import type { Atom, Range, Term } from "../values/term.js";
import { fixedContent, rangeOfTable } from "./globals.js";
import type { Fork, Happening, History, PathDoubt } from "./history.js";
import type { Budget, Effort, Limits, Tracking } from "./limits.js";
import type { Belief, Count, Decision, LoopProgress, Need, ResultKind } from "./path-facts.js";
import type { Plan } from "./plan.js";
import type { CallSite, Site } from "./sites.js";
import type { Interest, SummaryRequest, Violation } from "./summary-request.js";
import { Taint } from "./taint.js";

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
  irreducibleJumps = 0;
  /** When it last called a function, other than a library's, that writes memory. */
  lastCallAt = 0;
  /** Of merged paths in a summary: at least one of these arguments is null, as after `if (!a || !b)`. */
  oneIsNull: readonly Atom[] | undefined = undefined;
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
    copy.irreducibleJumps = this.irreducibleJumps;
    copy.lastCallAt = this.lastCallAt;
    copy.oneIsNull = this.oneIsNull;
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

/** A call that was followed only a short way, and so seemed to keep a resource. */
export interface ShallowEscape {
  readonly call: Call;
  /** Whether following the call in depth could leave the resource with the caller. */
  readonly mayLetGo: () => boolean;
}

/** One exploration of one function. */
export class Run implements Surroundings {
  readonly taint = new Taint();
  readonly fn: IrFunction;
  readonly tracks: Tracking;
  time = 1;
  steps = 0;
  block = 0;
  index = 0;
  /** Paths were merged or loops widened, so that known arguments would tell more. */
  isCoarse = false;
  /** The block at which each budget first gave up a path unexplored. */
  readonly exhausted = new Map<Budget, number>();
  /** Its result and effects follow from its arguments and the memory that it reads. */
  isRepeatable = true;
  /** The arguments of an undeclared name are being evaluated. */
  inMacroOperand = false;
  /** Why each callee of the judged function that was not followed, was not. */
  readonly unknownCallees = new Map<string, string>();
  /** Values that `va_arg` gave. */
  readonly variadics = new Set<Atom>();
  /** A call was passed over because no call depth was left. */
  hitDepthLimit = false;
  /** A callee would tell more if it were summarized for its constant arguments, which takes a context level. */
  couldSpecialize = false;
  /** It has called nothing that could have a body, so neither the call depth nor interest has mattered. */
  isLeaf = true;
  /** Some path ends the program or jumps out of it, other than over a failed assertion or call. */
  mayExit = false;
  /** It ends the program when memory runs out, or is a short wrapper round a function that does. */
  diesOnShortage = false;
  /** The next descriptor takes the closed stream's number, under which the program goes on using it. */
  closesStandardStream = false;
  /** It has called `setjmp`, and expects some of its calls not to return. */
  expectsJump = false;
  /** Globals through whose initial value a call was resolved, and globals that the function has written. */
  readonly hooks = new Set<string>();
  readonly writtenGlobals = new Set<string>();
  readonly blankLocals: MemoryObject[] = [];
  /** Parameters on which a branch depends, and those through which a call could not be resolved. */
  readonly testedParameters = new Set<number>();
  readonly calledParameters = new Set<number>();
  /** Calls that are followed in depth, and those that should have been. */
  deepCalls: ReadonlySet<Call> = new Set();
  readonly wantedCalls = new Map<Call, ShallowEscape>();
  /** Resources that escaped in a call which was not followed in depth. */
  readonly shallowEscapes = new Map<Atom, ShallowEscape[]>();
  /** The function of one argument with which some path has released each resource. */
  readonly releasers = new Map<Atom, string>();
  /** For the null that a call such as `strsep` leaves in a cursor, what the cursor was. */
  readonly spentCursors = new Map<Evidence, Term>();
  /** The outcomes of pure calls, which paths know by their index here. */
  readonly outcomeNames: string[] = [];
  /** For each string, the results of comparing it with literals. */
  readonly comparisons = new Map<string, Map<string, Term>>();
  /** The locks and references that are counted along the judged function's paths. */
  agenda: Agenda | undefined;
  /** For each of them, the results of the exits that give it back. */
  readonly settlingExits = new Map<string, Set<ResultKind>>();

  readonly violations: Violation[] = [];
  private solvedIntervals: Intervals | undefined;

  constructor(
    readonly plan: Plan,
    readonly environment: Environment,
    readonly limits: Limits,
    readonly purpose: Purpose,
    /** The caller's, for a callee that is stepped into rather than summarized. */
    readonly atoms = new Atoms(),
  ) {
    this.fn = plan.fn;
    this.tracks = purpose.tracks;
  }

  exhaust(budget: Budget): void {
    if (!this.exhausted.has(budget)) this.exhausted.set(budget, this.block);
  }

  /** The resource would now be lost, had it not escaped. */
  missed(resource: Atom): void {
    for (const escape of this.shallowEscapes.get(resource) ?? []) this.wantedCalls.set(escape.call, escape);
  }

  get intervals(): Intervals {
    return (this.solvedIntervals ??= analyzeIntervals(this.fn));
  }

  fixedContent(base: Atom, offset: number, size: number): Term | undefined {
    return fixedContent(this, base, offset, size);
  }

  rangeOfTable(base: Atom, size: number): Range | undefined {
    return rangeOfTable(this, base, size);
  }
}

/** Everything outside the function being explored. */
export interface Environment extends Knowledge {
  family(name: string): ResourceFamily | undefined;
  taintRulesFor(name: string): FunctionTaint;
  /** Undefined when the callee is too large or too deep. */
  summarize(request: SummaryRequest): Summary | undefined;
}

export interface Summary {
  readonly run: Run;
  readonly cases: readonly State[];
  /** It changes nothing that its caller can see, and gives the same result until something else does. */
  readonly isPure: boolean;
  /** One case that stands for all of these. */
  merge(cases: readonly State[]): State;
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

/** A function is walked to judge it, to summarize it or to try one of its loops. Where those differ, the executor asks this. */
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
