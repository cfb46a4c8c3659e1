/**
 * Makes summaries on demand and keeps them. A summary depends only on its request, never on what was asked before,
 * so results do not vary with the order in which functions are judged. Fuel falls with each call, which also ends
 * mutual recursion. Each summary remembers the look-ups behind it, for the cache of judgements.
 */
import type { GlobalDefinition, IrFunction, Program } from "../../ir/ir.js";
import { explore } from "../executor/explore.js";
import { Plan } from "../executor/plan.js";
import { Run } from "../executor/run.js";
import type { Environment } from "../executor/run.js";
import type { Lookup } from "../judgement.js";
import { builtInLibrary } from "../library/index.js";
import type { Library, ResourceFamily } from "../library/model.js";
import type { Atoms } from "../values/atoms.js";
import { constant } from "../values/term.js";
import type { Term } from "../values/term.js";
import { Summary } from "./summary.js";
import type { KnownArgument, SummaryRequest } from "./summary.js";

interface Entry {
  readonly summary: Summary | undefined;
  readonly trail: Trail;
}

/** The look-ups of one exploration, and the trails of the summaries that it used. */
interface Trail {
  readonly lookups: Map<string, Lookup>;
  readonly used: Set<Trail>;
}

/** What a function with the `malloc` attribute returns: its releaser is not known. */
const ALLOCATED: ResourceFamily = { noun: "memory", release: "free", kind: "memory" };
/** Callees of up to this many instructions cost 1, 2 and 3 units of fuel; larger ones count as unknown. */
const SIZE_CLASSES = [40, 150, 700];
/** Summaries are dropped together, between judgements, once there are this many. */
const MOST_SUMMARIES = 6000;

function keyOfArgument(argument: KnownArgument): string {
  if (argument.kind === "constant") return `${argument.value}`;
  if (argument.kind === "string") return JSON.stringify(argument.text);
  return `${argument.kind === "global" ? argument.global.key : argument.name}@${argument.unit}`;
}

function termOfArgument(atoms: Atoms, argument: KnownArgument): Term {
  if (argument.kind === "constant") return constant(argument.value);
  if (argument.kind === "string") return atoms.string(argument.text, argument.elementSize);
  return argument.kind === "global"
    ? atoms.global(argument.global, argument.unit)
    : atoms.function(argument.name, argument.unit);
}

export class SummaryStore {
  private readonly plans = new WeakMap<IrFunction, Plan>();
  private entries = new Map<IrFunction, Map<string, Entry>>();
  private count = 0;

  constructor(
    readonly program: Program,
    readonly libraries: readonly Library[],
  ) {}

  planOf(fn: IrFunction): Plan {
    let plan = this.plans.get(fn);
    if (!plan) this.plans.set(fn, (plan = new Plan(fn)));
    return plan;
  }

  trim(): void {
    if (this.count < MOST_SUMMARIES) return;
    this.entries = new Map();
    this.count = 0;
  }

  entryFor(request: SummaryRequest, fuel: number): Entry {
    const { fn, precious, known, contextLevels } = request;
    let entries = this.entries.get(fn);
    if (!entries) this.entries.set(fn, (entries = new Map<string, Entry>()));
    const context = [...known].map(([index, argument]) => `${index}=${keyOfArgument(argument)}`).join();
    const key = `${fuel}/${contextLevels}/${precious.join()}/${context}`;
    const cached = entries.get(key);
    if (cached) return cached;

    const environment = new TrackedEnvironment(this);
    const plan = this.planOf(fn);
    const limits = {
      steps: 4000 + 30 * plan.size,
      mergeAbove: 3,
      paths: 6,
      unrolling: 120,
      depthFirst: false,
      fuel,
      contextLevels,
    };
    const run = new Run(plan, environment, limits, undefined, precious);
    const exits = explore(
      run,
      new Map([...known].map(([index, argument]) => [index, termOfArgument(run.atoms, argument)])),
    );
    const entry = { summary: run.isIncomplete ? undefined : new Summary(run, exits), trail: environment.trail };
    entries.set(key, entry);
    this.count++;
    return entry;
  }
}

export class TrackedEnvironment implements Environment {
  readonly trail: Trail = { lookups: new Map(), used: new Set() };

  constructor(private readonly store: SummaryStore) {}

  private note(kind: Lookup["kind"], name: string, unit: string): void {
    const key = `${kind} ${name} ${unit}`;
    if (!this.trail.lookups.has(key)) this.trail.lookups.set(key, { kind, name, unit });
  }

  findFunction(name: string, unit: string): IrFunction | undefined {
    this.note("function", name, unit);
    return this.store.program.findFunction(name, unit);
  }

  findGlobal(key: string, unit: string): GlobalDefinition | undefined {
    this.note("global", key, unit);
    return this.store.program.findGlobal(key, unit);
  }

  findModel(name: string): ReturnType<Environment["findModel"]> {
    const own = this.store.libraries.findLast(({ functions }) => Object.hasOwn(functions, name));
    const { functions } = own ?? builtInLibrary;
    const model = Object.hasOwn(functions, name) ? functions[name] : undefined;
    return model && { model, isOverride: own !== undefined };
  }

  family(name: string): ResourceFamily | undefined {
    const { families } =
      this.store.libraries.findLast((library) => Object.hasOwn(library.families, name)) ?? builtInLibrary;
    return name === "allocated" ? ALLOCATED : families[name];
  }

  summarize(request: SummaryRequest): Summary | undefined {
    const { size } = this.store.planOf(request.fn);
    const cost = SIZE_CLASSES.findIndex((limit) => size <= limit) + 1;
    if (cost === 0 || cost > request.fuel) return undefined;
    const { summary, trail } = this.store.entryFor(request, request.fuel - cost);
    this.trail.used.add(trail);
    return summary;
  }

  /** Everything that was asked, here or for a summary that was used, in a fixed order. */
  lookups(): Lookup[] {
    const all = new Map<string, Lookup>();
    const trails = new Set([this.trail]);
    for (const { lookups, used } of trails) {
      for (const [key, lookup] of lookups) all.set(key, lookup);
      for (const trail of used) trails.add(trail);
    }
    return [...all].toSorted(([a], [b]) => (a < b ? -1 : 1)).map(([, lookup]) => lookup);
  }
}
