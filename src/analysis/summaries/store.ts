/**
 * Makes summaries on demand and keeps them. A small function whose callees are all such functions, to a few
 * levels, is *self-contained*: it has one summary, which serves every request. Any other is summarized for what the
 * caller is interested in, with fuel that falls at each call and so also ends mutual recursion. Either way a summary
 * depends only on its request, so results do not vary with the order in which functions are judged.
 */
import type { IrFunction } from "../../ir/ir.js";
import { explore } from "../executor/explore.js";
import { Plan, sizeOfFunction } from "../executor/plan.js";
import { Run } from "../executor/run.js";
import type { Atoms } from "../values/atoms.js";
import { constant } from "../values/term.js";
import type { Term } from "../values/term.js";
import { TrackedEnvironment } from "./environment.js";
import type { Sources, Trail } from "./environment.js";
import { NO_INTEREST, Summary } from "./summary.js";
import type { KnownArgument, SummaryRequest } from "./summary.js";

interface Entry {
  readonly summary: Summary | undefined;
  readonly trail: Trail;
}

/** A try at a function's self-contained summary. */
interface Attempt extends Entry {
  /** How many levels of calls it took. */
  readonly levels: number;
}

/** Callees of up to this many instructions cost 1, 2 and 3 units of fuel; larger ones count as unknown. */
const SIZE_CLASSES = [40, 150, 400];
const HEAVIEST = 1200;
const LARGEST_HELPER = 64;
const HELPER_LEVELS = 6;
/** Summaries are dropped together, between judgements, once there are this many. */
const MOST_SUMMARIES = 4000;

function keyOfContext(known: SummaryRequest["known"]): string {
  const keyOf = (argument: KnownArgument): string => {
    if (argument.kind === "constant") return `${argument.value}`;
    if (argument.kind === "string") return JSON.stringify(argument.text);
    return `${argument.kind === "global" ? argument.global.key : argument.name}@${argument.unit}`;
  };
  return [...known].map(([index, argument]) => `${index}=${keyOf(argument)}`).join();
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
  private tables = new Map<IrFunction, { entries: Map<string, Entry>; attempts: Map<string, Attempt> }>();
  private count = 0;

  constructor(private readonly sources: Sources) {}

  planOf(fn: IrFunction): Plan {
    let plan = this.plans.get(fn);
    if (!plan) this.plans.set(fn, (plan = new Plan(fn)));
    return plan;
  }

  /** For one function that is about to be judged. */
  newEnvironment(): TrackedEnvironment {
    if (this.count >= MOST_SUMMARIES) [this.tables, this.count] = [new Map(), 0];
    return new TrackedEnvironment(this.sources, (request, trail) => this.summarize(request, trail));
  }

  private tablesOf(fn: IrFunction): { entries: Map<string, Entry>; attempts: Map<string, Attempt> } {
    let tables = this.tables.get(fn);
    if (!tables) this.tables.set(fn, (tables = { entries: new Map(), attempts: new Map() }));
    return tables;
  }

  private explore(
    { fn, known, fuel, contextLevels, interest }: SummaryRequest,
    environment: TrackedEnvironment,
    started?: (run: Run) => void,
  ): Summary | undefined {
    const plan = this.planOf(fn);
    const paths = plan.weight <= 80 ? 5 : plan.weight <= 300 ? 3 : 2;
    const limits = {
      steps: 500 + 4 * plan.weight,
      mergeAbove: 2,
      paths,
      unrolling: 40,
      depthFirst: false,
      fuel,
      contextLevels,
      isExhaustive: started !== undefined,
    };
    const run = new Run(plan, environment, limits, undefined, interest);
    started?.(run);
    const exits = explore(
      run,
      new Map([...known].map(([index, argument]) => [index, termOfArgument(run.atoms, argument)])),
    );
    this.count++;
    return run.isIncomplete ? undefined : new Summary(run, exits);
  }

  private attemptSelfContained(fn: IrFunction, known: SummaryRequest["known"], allowed: number): Attempt {
    const { attempts } = this.tablesOf(fn);
    const context = keyOfContext(known);
    const succeeded = attempts.get(context);
    if (succeeded && succeeded.levels <= allowed) return succeeded;
    const failed = attempts.get(`${context}/${allowed}`);
    if (failed) return failed;

    let levels = 1;
    let running: Run | undefined;
    const environment = new TrackedEnvironment(this.sources, (request, trail) => {
      const inner = this.attemptSelfContained(request.fn, request.known, allowed - 1);
      trail.used.add(inner.trail);
      levels = Math.max(levels, inner.levels + 1);

      if (!inner.summary) running?.abandon();
      return inner.summary;
    });
    const request = { fn, known, fuel: 0, contextLevels: 0, interest: NO_INTEREST };
    const isPossible = allowed > 0 && sizeOfFunction(fn) <= LARGEST_HELPER;
    const summary = isPossible ? this.explore(request, environment, (run) => (running = run)) : undefined;
    const attempt = { summary, trail: environment.trail, levels };
    attempts.set(summary ? context : `${context}/${allowed}`, attempt);
    return attempt;
  }

  private summarize(request: SummaryRequest, trail: Trail): Summary | undefined {
    const { fn, known, contextLevels, interest } = request;
    const helper = this.attemptSelfContained(fn, known, HELPER_LEVELS);
    trail.used.add(helper.trail);
    if (helper.summary) return helper.summary;

    const size = sizeOfFunction(fn);
    const cost = SIZE_CLASSES.findIndex((limit) => size <= limit) + 1;
    const fuel = request.fuel - cost;
    if (cost === 0 || fuel < 0 || this.planOf(fn).weight > HEAVIEST) return undefined;
    const { entries } = this.tablesOf(fn);
    const key = `${fuel}/${contextLevels}/${interest.result}/${interest.precious.join()}/${keyOfContext(known)}`;
    let entry = entries.get(key);
    if (!entry) {
      const environment = new TrackedEnvironment(this.sources, (inner, innerTrail) =>
        this.summarize(inner, innerTrail),
      );
      entries.set(
        key,
        (entry = { summary: this.explore({ ...request, fuel }, environment), trail: environment.trail }),
      );
    }
    trail.used.add(entry.trail);
    return entry.summary;
  }
}
