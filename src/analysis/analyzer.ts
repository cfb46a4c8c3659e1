import type { BoundaryParameter } from "../finding/report.js";
import type { Call, IrFunction, Program } from "../ir/ir.js";
import type { FunctionContext } from "./check.js";
import { habitGrounds, modelGrounds } from "./contracts/beliefs.js";
import type { Budget, Limits } from "./executor/limits.js";
import type { Plan } from "./executor/plan.js";
import { Run } from "./executor/state.js";
import { NO_INTEREST } from "./executor/summary-request.js";
import { contractOf, membersOf } from "./exploration/contract.js";
import type { TrackedEnvironment } from "./exploration/environment.js";
import { explore } from "./exploration/explore.js";
import { judging } from "./exploration/judging.js";
import { Sources } from "./exploration/sources.js";
import { SummaryStore, type Donor } from "./exploration/store.js";
import type { Callees } from "./flow/callees.js";
import type { AnalysisOptions, Analyzer, Candidate, Explanation, Judgement } from "./judgement.js";
import { indexTaintRules } from "./library/untrusted.js";
import { agendaOf } from "./obligations/agenda.js";
import { score, scoreOfSeverity } from "./scoring/scorer.js";
import { Solver } from "./solver/solver.js";
import { findStall } from "./termination/stalls.js";
import { Collector } from "./verdict/collector.js";
import { admit, decide } from "./verdict/verdict.js";
import { functionFactors } from "./verdict/witness-factors.js";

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
    callDepth: options.callDepth ?? DEFAULT_CALL_DEPTH,
    contextLevels: 2,
  };
}

/** Explores the function, and once more if some of its calls turn out to deserve a deeper look. */
function gatherSuspicions(
  plan: Plan,
  environment: TrackedEnvironment,
  options: AnalysisOptions,
  keepsSilent: boolean,
): { collector: Collector; run: Run } {
  const protocols = options.checks.flatMap(({ rule, protocol }) => (protocol ? [{ ...protocol, rule: rule.id }] : []));
  const agenda = agendaOf(plan.fn, environment, calleesIn(environment, plan.fn), protocols);
  let deepCalls = new Set<Call>();
  for (let pass = 1; ; pass++) {
    const collector = new Collector(options.checks, keepsSilent);
    const run = new Run(plan, environment, limitsFor(plan, options), judging(collector));
    run.deepCalls = deepCalls;
    run.agenda = agenda;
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
    environment.summarize({ fn, callDepth: 3, contextLevels: 0, interest: NO_INTEREST, known: new Map() })?.cases
      .length === 0
  );
}

function calleesIn(environment: TrackedEnvironment, fn: IrFunction): Callees {
  return {
    findFunction: (name, from) => environment.findFunction(name, from.unit),
    findModel: (name, from) => environment.findModel(name, from)?.model,
    neverReturns: (name) => neverReturns(environment, name, fn.unit),
  };
}

/** It holds no line number, since it is cached with a function that may move. */
function describeBudget({ limits }: Run, budget: Budget): string {
  switch (budget) {
    case "steps":
      return `its budget of ${limits.steps} steps ran out`;
    case "paths":
      return `more than ${limits.paths} different paths met, and only a varied sample went on`;
    case "jumps":
      return "a cycle made of `goto` was followed only for its first rounds";
  }
}

function diagnosisOf(candidate: Candidate): Judgement["diagnoses"] {
  const { severity, factors: _factors, ...diagnosis } = candidate;
  return severity ? [{ ...diagnosis, severity }] : [];
}

interface Analysis extends Pick<Judgement, "failures" | "boundary"> {
  readonly candidates: readonly Candidate[];
  readonly run: Run;
  readonly environment: TrackedEnvironment;
}

export function createAnalyzer(program: Program, options: AnalysisOptions): Analyzer {
  return analyzerOf(program, options, undefined);
}

function analyzerOf(program: Program, options: AnalysisOptions, donor: Donor | undefined): Analyzer {
  const store = new SummaryStore(
    new Sources(program, options.libraries ?? [], options.packs, indexTaintRules(options.taint)),
    donor,
  );
  const solver = new Solver();

  async function analyze(fn: IrFunction, module: string | undefined, keepsSilent: boolean): Promise<Analysis> {
    const environment = store.newEnvironment(fn.packs);
    const { collector, run } = gatherSuspicions(store.planOf(fn), environment, options, keepsSilent);
    const candidates = await decide({
      run,
      collector,
      solver,
      knowledge: environment,
      findCallSites: (name) => environment.findCallSites(name, fn.unit),
    });

    const callees = calleesIn(environment, fn);
    let boundary: readonly BoundaryParameter[] | undefined;
    for (const check of options.checks) {
      const rule = check.rule.id;
      const context: FunctionContext = {
        fn,
        module,
        isStrict: module !== undefined && (options.strictModules?.includes(module) ?? true),
        knowledge: environment,
        ...callees,
        findStall: (loop) =>
          findStall(fn, loop, { environment, callees, limits: run.limits, planOf: (each) => store.planOf(each) }),
        suspect(fault) {
          const factors = [...fault.factors, ...functionFactors(fn)];
          admit(candidates, { ...fault, rule, factors, ...score(factors) });
        },
        report: (diagnosis) =>
          candidates.push({ ...diagnosis, rule, factors: [], ...scoreOfSeverity(diagnosis.severity) }),
        describeBoundary: (parameters) => (boundary = parameters),
      };
      collector.guard(check, () => check.onFunction?.(context));
    }
    return { candidates, run, environment, failures: collector.failures, boundary };
  }

  async function judge(fn: IrFunction, module?: string): Promise<Judgement> {
    const { candidates, run, environment, failures, boundary } = await analyze(fn, module, false);
    return {
      diagnoses: candidates.flatMap(diagnosisOf),
      ...(run.exhausted.has("steps") && { incomplete: describeBudget(run, "steps") }),
      lookups: environment.lookups(),
      failures,
      ...(boundary && { boundary }),
    };
  }

  async function explain(fn: IrFunction, module?: string): Promise<Explanation> {
    const { candidates, run } = await analyze(fn, module, true);
    return {
      candidates,
      unknownCallees: Array.from(run.unknownCallees, ([name, reason]) => ({ name, reason })),
      budgets: Array.from(run.exhausted.keys(), (budget) => describeBudget(run, budget)),
    };
  }

  return {
    judge,
    explain,
    contractOf(fn, extent = "whole") {
      const environment = store.newEnvironment(fn.packs);
      const contract =
        extent === "whole"
          ? contractOf(environment, calleesIn(environment, fn), fn)
          : { cases: undefined, effects: [], members: membersOf(environment, fn) };
      return { contract, lookups: environment.lookups() };
    },
    groundsBesidesBody(name, unit, packs) {
      const environment = store.newEnvironment(packs);
      return [...modelGrounds(environment, name), ...habitGrounds(environment, name, unit)];
    },
    forRevision: (other, differsOnlyIn) => analyzerOf(other, options, { store, differsOnlyIn }),
  };
}

/** What a function without parameters returns, if the executor can follow it to one constant. */
export function evaluateConstantFunction(fn: IrFunction, program: Program): bigint | undefined {
  const store = new SummaryStore(new Sources(program, [], undefined, indexTaintRules(undefined)));
  const plan = store.planOf(fn);
  const limits = { ...limitsFor(plan, { checks: [] }), steps: 1_000_000, unrolling: 1_000_000 };
  const exits = explore(new Run(plan, store.newEnvironment(fn.packs), limits, judging(new Collector([]))));
  const results = new Set(exits.map(({ result, constraints }) => result && constraints.valueOf(result)));
  return results.size === 1 ? [...results][0] : undefined;
}
