/**
 * Makes summaries on demand and keeps them. Each call down uses up some of the call depth, more for a larger callee, which
 * also ends mutual recursion. A summary depends only on its request, never on what was asked before, so results do not
 * vary with the order in which functions are judged. One that never met the limit serves any request with enough depth.
 */
import { remember } from "../../common/collections.js";
import type { IrFunction, Program } from "../../ir/ir.js";
import type { Lookup, Trail } from "../contracts/knowledge.js";
import { Plan, sizeOfFunction } from "../executor/plan.js";
import { Run, type Summary } from "../executor/state.js";
import type { Interest, KnownArgument, SummaryRequest } from "../executor/summary-request.js";
import { CaseSummary, HELPER_SIZE } from "../summaries/summary.js";
import type { Atoms } from "../values/atoms.js";
import { constant, type Term } from "../values/term.js";
import { TrackedEnvironment, type Derivation } from "./environment.js";
import { explore } from "./explore.js";
import type { Sources } from "./sources.js";
import { summarizing } from "./summarizing.js";

interface Entry {
  readonly request: SummaryRequest;
  readonly summary: Summary | undefined;
  readonly trail: Trail;
  /** The least call depth that gives this summary, or Infinity if more would have given another. */
  readonly needs: number;
  /** It, or a summary behind it, would have been made otherwise with another number of context levels. */
  readonly usesContext: boolean;
}

type Given = Omit<Entry, "request" | "trail">;

/** What callees of up to that many instructions cost. Larger ones count as unknown. */
const COSTS = [
  { size: 5, cost: 0.25 },
  { size: 16, cost: 0.5 },
  { size: 48, cost: 1 },
  { size: 150, cost: 2 },
  { size: 400, cost: 3 },
];
const HEAVIEST = 900;
/** A heavier callee's call depth is rounded down to one of these, so that it is summarized in fewer ways. */
const LIGHT = 100;
const HEAVY_DEPTHS = [4, 2, 0];
/** Once this many have been made, those of the functions that were not asked about meanwhile are dropped. */
const SUMMARIES_IN_A_GENERATION = 2500;

function keyOfContext(known: SummaryRequest["known"]): string {
  const keyOf = (argument: KnownArgument): string => {
    if (argument.kind === "constant") return `${argument.value}`;
    if (argument.kind === "string") return JSON.stringify(argument.text);
    return `${argument.kind === "global" ? argument.global.key : argument.name}@${argument.unit}`;
  };
  return [...known].map(([index, argument]) => `${index}=${keyOf(argument)}`).join();
}

function sameInterest(first: Interest, second: Interest): boolean {
  return (
    first.result === second.result &&
    first.tracked.length === second.tracked.length &&
    first.tracked.every((index, at) => index === second.tracked[at])
  );
}

/** The one, of those made for the same arguments, that differs from the request only in what made no difference to it. */
function entryServing(
  entries: readonly Entry[],
  { callDepth, contextLevels, interest }: SummaryRequest,
): Entry | undefined {
  for (const entry of entries) {
    const { request, needs, summary, usesContext } = entry;
    if (needs > request.callDepth ? callDepth !== request.callDepth : callDepth < needs) continue;
    if (usesContext && contextLevels !== request.contextLevels) continue;
    if (summary?.run.isLeaf || sameInterest(interest, request.interest)) return entry;
  }
  return undefined;
}

function termOfArgument(atoms: Atoms, argument: KnownArgument): Term {
  if (argument.kind === "constant") return constant(argument.value);
  if (argument.kind === "string") return atoms.string(argument.text, argument.elementSize);
  return argument.kind === "global"
    ? atoms.global(argument.global, argument.unit)
    : atoms.function(argument.name, argument.unit);
}

function findsTheSame(ours: Program, theirs: Program, { kind, name, unit }: Lookup): boolean {
  if (kind === "function") return ours.findFunction(name, unit) === theirs.findFunction(name, unit);
  if (kind === "global") return ours.findGlobal(name, unit) === theirs.findGlobal(name, unit);
  if (kind !== "mentions" && kind !== "call sites")
    return ours.findUsage(name, unit, kind) === theirs.findUsage(name, unit, kind);
  const [a, b] = [ours, theirs].map((program) =>
    kind === "mentions" ? program.findMentions(name, unit) : program.findCallSites(name, unit),
  );
  return a?.length === b?.length && (a ?? []).every((fn, i) => fn === b![i]);
}

/** The store of another revision or configuration. What it has made holds here where all that this rests on is shared. */
export interface Donor {
  readonly store: SummaryStore;
  /** When it is of the same revision, the one file that is read otherwise here. */
  readonly differsOnlyIn: string | undefined;
}

export class SummaryStore {
  private readonly plans = new WeakMap<IrFunction, Plan>();
  private entries = new Map<IrFunction, Map<string, Entry[]>>();
  private olderEntries = new Map<IrFunction, Map<string, Entry[]>>();
  private readonly checkedTrails = new WeakMap<Trail, boolean>();
  private count = 0;

  constructor(
    private readonly sources: Sources,
    private readonly donor?: Donor,
  ) {}

  /** Whether every look-up behind something of the donor's finds the very same thing here. */
  private holdsHere(trail: Trail): boolean {
    return remember(
      this.checkedTrails,
      trail,
      () =>
        [...trail.lookups.values()].every((lookup) =>
          findsTheSame(this.sources.program, this.donor!.store.sources.program, lookup),
        ) && [...trail.used].every((inner) => this.holdsHere(inner)),
    );
  }

  /** The donor outlives a store for one file's further configuration, so what is not of that file is made there. */
  private isForDonor(units: readonly string[]): boolean {
    const own = this.donor?.differsOnlyIn;
    return own !== undefined && !units.includes(own);
  }

  planOf(fn: IrFunction): Plan {
    let plan = this.plans.get(fn);
    if (!plan) this.plans.set(fn, (plan = new Plan(fn)));
    return plan;
  }

  /** For one function that is about to be judged. */
  newEnvironment(packs: readonly string[]): TrackedEnvironment {
    this.dropIfMany();
    this.donor?.store.dropIfMany();
    return this.environmentFor(packs);
  }

  private dropIfMany(): void {
    if (this.count >= SUMMARIES_IN_A_GENERATION)
      [this.olderEntries, this.entries, this.count] = [this.entries, new Map(), 0];
  }

  private environmentFor(packs: readonly string[], onSummary?: (given: Given) => void): TrackedEnvironment {
    return new TrackedEnvironment(this.sources, packs, {
      derive: (...asked) => this.derive(...asked),
      summarize: (request, trail) => {
        const given = this.summarize(request, trail);
        onSummary?.(given);
        return given.summary;
      },
    });
  }

  private derive<Answer>(...asked: Derivation<Answer>): { readonly answer: Answer; readonly trail: Trail } {
    const [fn, question, detail, compute] = asked;
    const byFunction = remember(question.answers, this.sources.program, () => new WeakMap());
    return remember(
      remember(byFunction, fn, () => new Map()),
      detail,
      () => {
        const donor = this.donor?.store;
        const offered = this.isForDonor([fn.unit])
          ? donor?.derive(...asked)
          : donor && question.answers.get(donor.sources.program)?.get(fn)?.get(detail);
        if (offered && this.holdsHere(offered.trail)) return offered;
        const inner = this.environmentFor(fn.packs);
        return { answer: compute(inner), trail: inner.trail };
      },
    );
  }

  private explore(request: SummaryRequest): Entry {
    const { fn, known, callDepth, contextLevels, interest } = request;
    let [needs, usesContext] = [0, false];
    const environment = this.environmentFor(fn.packs, (inner) => {
      needs = Math.max(needs, inner.needs);
      usesContext ||= inner.usesContext;
    });
    const plan = this.planOf(fn);
    const paths = plan.weight <= 80 ? 5 : plan.weight <= 300 ? 3 : 2;
    const limits = {
      steps: 500 + 4 * plan.weight,
      // A merge would blur which inputs give which answer, and that is all that a small helper has to tell.
      mergeAbove: plan.size <= HELPER_SIZE ? paths : 2,
      paths,
      unrolling: 40,
      depthFirst: false,
      callDepth,
      contextLevels,
    };
    const run = new Run(plan, environment, limits, summarizing(interest));
    const exits = explore(
      run,
      new Map([...known].map(([index, argument]) => [index, termOfArgument(run.atoms, argument)])),
    );
    this.count++;
    const summary = run.exhausted.size > 0 ? undefined : new CaseSummary(run, exits);
    usesContext ||= run.couldSpecialize;
    return { request, summary, trail: environment.trail, needs: run.hitDepthLimit ? Infinity : needs, usesContext };
  }

  private summarize(request: SummaryRequest, trail: Trail): Given {
    const { fn } = request;
    const size = sizeOfFunction(fn);
    const cost = COSTS.find((limit) => size <= limit.size)?.cost;
    if (cost === undefined) return { summary: undefined, needs: 0, usesContext: false };
    const left = request.callDepth - cost;
    if (left < 0) return { summary: undefined, needs: Infinity, usesContext: false };
    const { weight } = this.planOf(fn);
    if (weight > HEAVIEST) return { summary: undefined, needs: cost, usesContext: false };
    const callDepth = weight > LIGHT ? (HEAVY_DEPTHS.find((amount) => amount <= left) ?? 0) : left;
    const contextLevels = weight > LIGHT ? 0 : request.contextLevels;

    const entry = this.entryFor({ fn, callDepth, contextLevels, interest: request.interest, known: request.known });
    trail.used.add(entry.trail);
    const needs = weight > LIGHT ? (HEAVY_DEPTHS.findLast((amount) => amount >= entry.needs) ?? Infinity) : entry.needs;
    return { summary: entry.summary, needs: needs + cost, usesContext: entry.usesContext && weight <= LIGHT };
  }

  private entriesOf(fn: IrFunction): Map<string, Entry[]> {
    let entries = this.entries.get(fn);
    if (!entries) this.entries.set(fn, (entries = this.olderEntries.get(fn) ?? new Map()));
    return entries;
  }

  private entryFor(request: SummaryRequest): Entry {
    const context = request.known.size === 0 ? "" : keyOfContext(request.known);
    const made = this.entriesOf(request.fn).get(context);
    return (made && entryServing(made, request)) ?? this.addEntry(request, context);
  }

  private addEntry(request: SummaryRequest, context: string): Entry {
    const { fn, known } = request;
    const units = [fn.unit, ...[...known.values()].flatMap((argument) => ("unit" in argument ? argument.unit : []))];
    const donor = this.donor?.store;
    const offered = this.isForDonor(units)
      ? donor?.entryFor(request)
      : entryServing((donor?.entries.get(fn) ?? donor?.olderEntries.get(fn))?.get(context) ?? [], request);
    const entry = offered && this.holdsHere(offered.trail) ? offered : this.explore(request);
    remember(this.entriesOf(fn), context, () => []).push(entry);
    return entry;
  }
}
