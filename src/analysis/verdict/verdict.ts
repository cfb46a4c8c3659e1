/** Turns suspicions into diagnoses: the best-supported witness of each subject that the solver does not refute. */
import { extended, groupBy } from "../../common/collections.js";
import type { Severity } from "../../finding/finding.js";
import type { RuledDiagnosis } from "../judgement.js";
import { conditionsOf, since } from "../executor/history.js";
import type { Plan } from "../executor/plan.js";
import { requirementOf } from "../solver/solver.js";
import type { Feasibility, Solver } from "../solver/solver.js";
import { valueIn } from "../solver/witness.js";
import type { Evidence, Step } from "../values/story.js";
import { baseOf, isConstant, leavesOf } from "../values/term.js";
import type { Case, Witness } from "./collector.js";
import { supportOf } from "./support.js";
import type { FindCallers } from "./trust.js";

const RANK: Record<Severity, number> = { error: 0, warning: 1, note: 2 };
const MOST_ATTEMPTS = 5;
/** A longer trace keeps its last steps, which are nearest to the failure. */
const MOST_TURNS = 6;

function traceOf({ suspicion, history }: Witness): Step[] {
  const { cause, at, outcome, asides, sequel, about } = suspicion;
  const base = about && baseOf(about);
  const turns = since(history, cause?.time ?? Infinity).flatMap(({ happening, time }) => {
    if (happening.kind === "choice")
      return base && happening.differs.includes(base) && time !== cause?.time ? [happening.story] : [];
    return (happening.kind === "fork" || happening.kind === "step") && happening.story ? [happening.story] : [];
  });
  const steps = [...(cause?.story() ?? []), ...turns.slice(-MOST_TURNS).flatMap((story) => story())];
  const all = [...steps, ...(asides?.() ?? []), { at, message: outcome }, ...(sequel?.() ?? [])];
  return all.filter((step, index) => {
    const previous = all[index - 1];
    return !previous || previous.message !== step.message || previous.at.line !== step.at.line;
  });
}

function feasibilityOf(solver: Solver, { suspicion, history, constraints }: Witness): Promise<Feasibility> {
  const conditions = [...conditionsOf(history), ...(suspicion.requires ?? [])].map(requirementOf);
  return solver.check([
    ...constraints.all().map((constraint) => extended(constraint, { term: constraint.shape })),
    ...conditions,
  ]);
}

/** The values that trigger the fault: those that the check names, then the parameters that the path depends on. */
function valuesOf(
  plan: Plan,
  { suspicion, constraints }: Witness,
  feasibility: Feasibility,
): Record<string, string> | undefined {
  if (feasibility.kind !== "feasible") return undefined;
  const values = new Map<string, string>();
  const shown = suspicion.show ?? [];
  for (const { text, value } of shown) {
    const isAddress = !isConstant(value) && baseOf(value)?.isPointer;
    if (!isAddress) values.set(text(), `${valueIn(feasibility.model, value)}`);
  }
  for (const atom of new Set(
    [...shown.map(({ value }) => value), ...constraints.all().map(({ shape }) => shape)].flatMap((term) =>
      leavesOf(term),
    ),
  )) {
    const parameter = atom.origin.kind === "argument" ? plan.fn.parameters[atom.origin.index] : undefined;
    if (parameter?.type.kind !== "integer" || values.has(parameter.name)) continue;
    values.set(parameter.name, `${valueIn(feasibility.model, { constant: 0n, parts: [{ atom, factor: 1n }] })}`);
  }
  for (const [text, value] of values) if (text === value) values.delete(text);
  return values.size > 0 ? Object.fromEntries(values) : undefined;
}

async function decide(
  plan: Plan,
  solver: Solver,
  { rule, witnesses }: Case,
  findCallers: FindCallers,
): Promise<RuledDiagnosis | undefined> {
  const graded = witnesses.flatMap((witness) => {
    const support = supportOf(plan, witness, findCallers);
    const severity = witness.suspicion.grade(support);
    return severity
      ? [{ witness, severity, doubts: support.doubts.size + (support.failure === "memory" ? 1 : 0) }]
      : [];
  });
  graded.sort((a, b) => {
    const [first, second] = [a.witness, b.witness];
    const byPlace =
      first.suspicion.at.line - second.suspicion.at.line ||
      (first.history?.length ?? 0) - (second.history?.length ?? 0);
    return RANK[a.severity] - RANK[b.severity] || a.doubts - b.doubts || byPlace;
  });
  for (const { witness, severity } of graded.slice(0, MOST_ATTEMPTS)) {
    const feasibility = await feasibilityOf(solver, witness);
    if (feasibility.kind === "infeasible") continue;
    const { at, message, subject, advice, cwe } = witness.suspicion;
    const cause: Partial<Evidence> | undefined = witness.suspicion.cause as Partial<Evidence> | undefined;
    const causeAt = cause?.story?.()[0]?.at;
    const sharedCause = cause?.call && (cause.chosen || cause.failure) ? cause.callee : undefined;
    const fix = witness.suspicion.fix?.();
    const isWholeFix = graded.every((other) => other.witness.suspicion.at.line === at.line);
    const values = valuesOf(plan, witness, feasibility);
    return {
      rule,
      severity: feasibility.kind === "unknown" && severity === "error" ? "warning" : severity,
      confidence: severity === "error" ? 0.9 : 0.6,
      ...(causeAt && { causeAt }),
      ...(sharedCause !== undefined && { sharedCause }),
      at,
      message,
      subject,
      trace: traceOf(witness),
      ...(advice === undefined ? {} : { advice }),
      ...(cwe === undefined ? {} : { cwe }),
      ...(values ? { values } : {}),
      ...(fix && isWholeFix ? { fix } : {}),
    };
  }
  return undefined;
}

export async function diagnose(
  plan: Plan,
  solver: Solver,
  cases: Iterable<Case>,
  findCallers: FindCallers,
): Promise<RuledDiagnosis[]> {
  const diagnoses: RuledDiagnosis[] = [];
  for (const suspected of cases) {
    const diagnosis = await decide(plan, solver, suspected, findCallers);
    if (!diagnosis) continue;
    diagnoses.push(diagnosis);
    for (const [line, witnesses] of groupBy(suspected.witnesses, ({ suspicion }) => suspicion.at.line)) {
      const further =
        line !== diagnosis.at.line && (await decide(plan, solver, { ...suspected, witnesses }, findCallers));
      if (further && further.severity === diagnosis.severity) diagnoses.push({ ...further, isFurtherSite: true });
    }
  }
  // Two rules can see one mistake, as when a pointer is both used untested and tested too late.
  const worstFirst = diagnoses.toSorted((a, b) => RANK[a.severity] - RANK[b.severity]);
  return worstFirst.filter((diagnosis, index) => {
    return !worstFirst
      .slice(0, index)
      .some((other) => other.subject === diagnosis.subject && other.at.line === diagnosis.at.line);
  });
}
