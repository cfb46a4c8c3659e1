/**
 * A summary is a few cases, each the merged end state of some of the function's paths: what it assumed of its
 * inputs, what it needs of them, what it wrote, acquired, released and let escape, and what it returned. Together
 * the cases cover every path that returns, so a function without any never does.
 */
import { groupBy } from "../../common/collections.js";
import { signatureOf } from "../executor/features.js";
import { joinAll } from "../executor/join.js";
import type { Run, State, Summary } from "../executor/state.js";
import { isInvalid } from "../executor/uses.js";
import { UNTOUCHED, type MemoryObject } from "../memory/objects.js";
import { ASSUMED, discounted } from "../values/story.js";
import { baseOf, isConstant, soleAtom, unknownNameOf, withSource } from "../values/term.js";
import { prepareForCallers } from "./export.js";

/** In instructions. A helper that tests or reads what it is given decides which of its caller's paths go on. */
export const HELPER_SIZE = 24;
const MOST_CASES = 6;
/** In instructions. A longer function that allocates has other reasons to return null as well. */
const LONGEST_ALLOCATOR = 40;

/** Cases of one class look alike to a caller that tests the result. */
export function resultClassOf(state: State): string {
  const { result, constraints } = state;
  if (!result) return "";
  const origin = baseOf(result)?.origin;
  if (origin?.kind === "resource" && !isInvalid(state, result)) return "resource";
  if (origin?.kind === "argument" && soleAtom(result)?.isPointer) return `argument ${origin.index}`;
  const name = unknownNameOf(result);
  if (name !== undefined) return name;
  const { min, max } = constraints.bounds(result);
  if (min === 0n && max === 0n) return "zero";
  return max < 0n ? "negative" : constraints.isNonzero(result) ? "nonzero" : "any";
}

/** What the case does to the object that an argument points to. */
export function fateOfArgument({ run, memory }: State, index: number): MemoryObject {
  const base = run.atoms.findArgument(index);
  return base ? memory.object(base) : UNTOUCHED;
}

/** `p = unknown(); if (!p) return NULL; return p;` is no more a sign of null than `return unknown();` is. */
function discountPassedOnNulls(exits: readonly State[]): void {
  const unknowns = exits.flatMap(({ result }) => {
    const base = result && baseOf(result);
    return base?.isPointer && base.origin.kind === "opaque" ? [base] : [];
  });
  for (const exit of exits) {
    const { result, constraints } = exit;
    if (!result || !isConstant(result) || result.source?.failure) continue;
    if (unknowns.some((atom) => constraints.on(atom)?.max === 0n))
      exit.result = withSource(result, discounted(result.source ?? ASSUMED, "passed-on-null"));
  }
}

/** An allocator that would rather die than fail returns null only for arguments that ask it to be gentle. */
function discountAllocatorsNulls(exits: readonly State[]): void {
  if (!exits.some((exit) => resultClassOf(exit) === "resource")) return;
  for (const exit of exits) {
    const { result, run } = exit;
    const isNull = result && isConstant(result) && run.fn.type.result.kind === "pointer";
    if (isNull && (result.source?.failure ?? "memory") === "memory" && run.plan.size <= LONGEST_ALLOCATOR)
      exit.result = withSource(result, discounted(result.source ?? ASSUMED, "dying-allocator"));
  }
}

export class CaseSummary implements Summary {
  readonly cases: readonly State[];

  readonly isPure: boolean;
  private readonly merged = new Map<string, State>();

  constructor(
    readonly run: Run,
    exits: readonly State[],
  ) {
    discountPassedOnNulls(exits);
    if (run.diesOnShortage) discountAllocatorsNulls(exits);
    for (const exit of exits) prepareForCallers(exit);
    let cases = exits;
    for (const detail of ["signs", "ownership", "none"] as const) {
      if (cases.length <= MOST_CASES) break;
      const keyOf = (state: State): string => `${resultClassOf(state)} ${signatureOf(state, detail)}`;
      cases = Array.from(groupBy(cases, keyOf).values(), joinAll);
    }
    this.cases = cases.length > 2 * MOST_CASES ? [joinAll(cases)] : cases;
    this.isPure =
      run.isRepeatable &&
      this.cases.every(({ memory }) => memory.objects.size === 0 && memory.globalsClobberedAt === 0);
  }

  merge(cases: readonly State[]): State {
    const key = cases.map((state) => this.cases.indexOf(state)).join();
    let state = this.merged.get(key);
    if (!state) {
      // What one caller asks for must not change how the summary looks to the next.
      const { isCoarse } = this.run;
      this.merged.set(key, (state = joinAll(cases)));
      this.run.isCoarse = isCoarse;
    }
    return state;
  }
}
