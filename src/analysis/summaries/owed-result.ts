/**
 * A function that frees a call's result on one path says that it owns that result, and so owes the release on its other
 * paths. That needs no source for the callee. The unknown result becomes a resource, and is followed as any other is.
 */
import { remember } from "../../common/collections.js";
import type { Call, Local } from "../../ir/ir.js";
import { acquire } from "../calls/resources.js";
import { setResult } from "../calls/site.js";
import type { CallSite } from "../executor/call-site.js";
import type { Debt, Run } from "../executor/run.js";
import { isUnset, type State } from "../executor/state.js";
import { calleeName, isPrivate, localReadBy, localsIn, withoutCasts } from "../flow/operands.js";
import { tell } from "../values/story.js";
import { soleAtom } from "../values/term.js";
import { fateOfArgument } from "./summary.js";

/** Only saves summarizing every callee of one argument: the body decides. */
const MAY_RELEASE = /free|destroy|release|delete|close|dispose/i;

function familyReleasedBy({ environment, fn }: Run, name: string): string | undefined {
  const known = environment.findModel(name);
  if (known) return known.model.parameters?.[0]?.releases;
  const body = MAY_RELEASE.test(name) ? environment.findFunction(name, fn.unit) : undefined;
  const interest = { precious: [0], result: false };
  const summary = body && environment.summarize({ fn: body, fuel: 3, contextLevels: 0, interest, known: new Map() });
  const given = summary?.cases.filter(({ run, constraints }) => {
    const argument = run.atoms.findArgument(0);
    return !argument || constraints.on(argument)?.max !== 0n;
  });
  const families = new Set(given?.map((each) => fateOfArgument(each, 0).released?.family));
  return families.size === 1 ? [...families][0] : undefined;
}

/** As in `if (is_copy) free(text);`, which says that the function owns it only sometimes. */
function isGuarded({ plan, fn }: Run, block: number, holder: Local): boolean {
  const [next] = plan.successors(block);
  return plan.graph.predecessors[block]!.some((before) => {
    const end = fn.blocks[before]!.terminator;
    const isSkipped = end.kind === "branch" && next !== undefined && plan.successors(before).includes(next);
    return isSkipped && localsIn(end.condition).some((local) => local !== holder);
  });
}

function debtOf(run: Run, call: Call): Debt | undefined {
  const { plan, fn, block, index } = run;
  const next = fn.blocks[block]?.instructions[index + 1];
  if (next?.kind !== "assign" || next.place.kind !== "local" || localReadBy(withoutCasts(next.value)) !== call.result)
    return undefined;
  const holder = next.place.local;
  if (holder.type.kind !== "pointer" || holder.role !== "variable" || !isPrivate(holder)) return undefined;
  const isReassigned = (id: number): boolean =>
    fn.blocks[id]!.instructions.some(
      (step) =>
        step !== next &&
        step.kind === "assign" &&
        step.place.kind === "local" &&
        step.place.local === holder &&
        withoutCasts(step.value).kind !== "integer",
    );
  for (const [id, { instructions }] of fn.blocks.entries()) {
    for (const release of instructions) {
      if (
        release.kind !== "call" ||
        release.args.length !== 1 ||
        localReadBy(withoutCasts(release.args[0]!)) !== holder
      )
        continue;
      const isOfThisValue =
        plan.reaches(block, id) &&
        !fn.blocks.some((_, via) => plan.reaches(block, via) && plan.reaches(via, id) && isReassigned(via));
      const family =
        isOfThisValue && !isGuarded(run, id, holder) ? familyReleasedBy(run, calleeName(release) ?? "") : undefined;
      if (family !== undefined && !run.environment.family(family)?.counted) return { release, family };
    }
  }
  return undefined;
}

export function adoptResult(state: State, site: CallSite): void {
  const { run, constraints, memory, registers } = state;
  if (run.environment.findModel(site.callee)) return;
  const value = site.call.result && registers.get(site.call.result);
  const unknown = value && !isUnset(value) ? soleAtom(value) : undefined;
  if (
    !value ||
    isUnset(value) ||
    unknown?.origin.kind !== "opaque" ||
    unknown.origin.aliases.length > 0 ||
    memory.objects.has(unknown)
  )
    return;
  const debt = remember(run.debts, site.call, () => debtOf(run, site.call));
  if (!debt) return;
  const owned = acquire(state, site, { family: debt.family, isOptional: !constraints.isNonzero(value), key: "owed" });
  const base = soleAtom(owned);
  const acquired = base && memory.object(base).acquired;
  if (!base || !acquired) return;
  const releaser = `\`${calleeName(debt.release)}\``;
  const story = tell(
    site.at,
    () => `\`${site.callee}\` gives what this function owns`,
    tell(debt.release.at, () => `as ${releaser} here shows, on another path`),
  );
  memory.update(base, { acquired: { ...acquired, story, isDirect: false, isInferred: true } });
  setResult(state, site, owned);
}
