import type { Call, IrFunction, Program } from "../ir/ir.js";
import type { BoundaryParameter } from "../finding/report.js";
import type { FunctionContext } from "./check.js";
import { explore } from "./executor/explore.js";
import type { Plan } from "./executor/plan.js";
import { Run } from "./executor/run.js";
import type { Limits } from "./executor/run.js";
import type { AnalysisOptions, Analyzer, Judgement, RuledDiagnosis } from "./judgement.js";
import { Solver } from "./solver/solver.js";
import type { TrackedEnvironment } from "./summaries/environment.js";
import { SummaryStore } from "./summaries/store.js";
import { NO_INTEREST } from "./summaries/summary.js";
import { Collector } from "./verdict/collector.js";
import { diagnose } from "./verdict/verdict.js";

const DEFAULT_STEPS = 20_000;
/** What the number of paths is chosen to cost. */
const AIMED_STEPS = 5000;
const MOST_STEPS_PER_INSTRUCTION = 24;
const DEFAULT_PATHS = 24;
const FEWEST_PATHS = 6;
const DEFAULT_CALL_DEPTH = 7;

/** A long function gets fewer paths at each point, so that its budget lasts to its end and its cost stays linear. */
function limitsFor({ weight, size }: Plan, options: AnalysisOptions): Limits {
  const aimed = options.stepBudget === undefined ? AIMED_STEPS : options.stepBudget / 2;
  const paths = options.pathBudget ?? Math.max(FEWEST_PATHS, Math.min(DEFAULT_PATHS, Math.floor(aimed / weight)));
  return {
    steps:
      options.stepBudget ??
      Math.max(DEFAULT_STEPS, Math.min(3 * FEWEST_PATHS * weight, MOST_STEPS_PER_INSTRUCTION * size)),
    paths,
    mergeAbove: Math.ceil(paths / 4),
    unrolling: 400,
    depthFirst: options.searchOrder === "depth-first",
    fuel: options.callDepth ?? DEFAULT_CALL_DEPTH,
    contextLevels: 2,
  };
}

/** Explores the function, and once more if some of its calls turn out to deserve a deeper look. */
function gatherSuspicions(
  plan: Plan,
  environment: TrackedEnvironment,
  options: AnalysisOptions,
): { collector: Collector; run: Run } {
  let deepCalls = new Set<Call>();
  for (let pass = 1; ; pass++) {
    const collector = new Collector(options.checks);
    const run = new Run(plan, environment, limitsFor(plan, options), collector);
    run.deepCalls = deepCalls;
    explore(run);
    const wanted = pass === 2 ? [] : [...run.wantedCalls.values()].filter(({ mayLetGo }) => mayLetGo());
    if (wanted.length === 0) return { collector, run };
    deepCalls = new Set(plan.callsLike(new Set(wanted.map(({ call }) => call))));
  }
}

function neverReturns(environment: TrackedEnvironment, name: string, unit: string): boolean {
  const known = environment.findModel(name);
  if (known) return known.model.noreturn === true;
  const fn = environment.findFunction(name, unit);
  if (!fn || fn.attributes.noreturn) return fn !== undefined;
  return (
    environment.summarize({ fn, fuel: 3, contextLevels: 0, interest: NO_INTEREST, known: new Map() })?.cases.length ===
    0
  );
}

export function createAnalyzer(program: Program, options: AnalysisOptions): Analyzer {
  return analyzerOf(program, options, undefined);
}

function analyzerOf(program: Program, options: AnalysisOptions, donor: SummaryStore | undefined): Analyzer {
  const store = new SummaryStore({ program, libraries: options.libraries ?? [] }, donor);
  const solver = new Solver();

  async function judge(fn: IrFunction, module?: string): Promise<Judgement> {
    const environment = store.newEnvironment();
    const plan = store.planOf(fn);
    const { collector, run } = gatherSuspicions(plan, environment, options);
    const diagnoses: RuledDiagnosis[] = await diagnose(plan, solver, collector.cases.values(), (name) =>
      environment.findCallers(name, fn.unit),
    );

    let boundary: readonly BoundaryParameter[] | undefined;
    for (const check of options.checks) {
      const context: FunctionContext = {
        fn,
        module,
        findFunction: (name, from) => environment.findFunction(name, from.unit),
        findModel: (name) => environment.findModel(name)?.model,
        neverReturns: (name) => neverReturns(environment, name, fn.unit),
        report: (diagnosis) =>
          diagnoses.push({ ...diagnosis, rule: check.rule.id, confidence: diagnosis.severity === "error" ? 0.9 : 0.6 }),
        describeBoundary: (parameters) => (boundary = parameters),
      };
      collector.guard(check, () => check.onFunction?.(context));
    }
    return {
      diagnoses,
      ...(run.isIncomplete && { incomplete: `its budget of ${run.limits.steps} steps ran out` }),
      lookups: environment.lookups(),
      failures: collector.failures,
      ...(boundary ? { boundary } : {}),
    };
  }

  return { judge, forRevision: (other) => analyzerOf(other, options, store) };
}

/** What a function without parameters returns, if the executor can follow it to one constant. */
export function evaluateConstantFunction(fn: IrFunction, program: Program): bigint | undefined {
  const store = new SummaryStore({ program, libraries: [] });
  const plan = store.planOf(fn);
  const limits = { ...limitsFor(plan, { checks: [] }), steps: 1_000_000, unrolling: 1_000_000 };
  const exits = explore(new Run(plan, store.newEnvironment(), limits, new Collector([])));
  const results = new Set(exits.map(({ result, constraints }) => result && constraints.valueOf(result)));
  return results.size === 1 ? [...results][0] : undefined;
}
