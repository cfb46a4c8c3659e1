/**
 * Code often asks the same question twice, `if (s->locked)` before and after a call, and relies on one answer.
 * When unknown code in between has made the executor forget the first, a path that takes the second the other
 * way is feasible on paper and almost never in fact. So repeated tests are recognized by their text, and such a
 * path is marked as doubtful unless the function itself assigned one of the names in between.
 */
import { describe } from "../../ir/describe.js";
import type { Expr, IrFunction, Place } from "../../ir/ir.js";
import { withoutCasts } from "../flow/operands.js";
import { withEntry } from "./state.js";
import type { State } from "./state.js";

interface Question {
  readonly key: string;
  /** Whether the branch's true edge answers yes. */
  readonly positive: boolean;
}

const MOST_DECISIONS = 24;
const OPPOSITES = { "==": "!=", ">=": "<", "<=": ">" } as const;
const repeated = new WeakMap<IrFunction, Map<number, Question>>();

function questionOf(condition: Expr): Question {
  const expr = withoutCasts(condition);
  if (expr.kind !== "compare") return { key: describe(expr), positive: true };
  const flipped = expr.operator === "==" || expr.operator === ">=" || expr.operator === "<=";
  const operator = flipped ? OPPOSITES[expr.operator] : expr.operator;
  const right = withoutCasts(expr.right);
  const left = describe(withoutCasts(expr.left));
  const isTruth = operator === "!=" && right.kind === "integer" && right.value === 0n;
  return { key: isTruth ? left : `${left} ${operator} ${describe(right)}`, positive: !flipped };
}

function repeatedQuestions(fn: IrFunction): Map<number, Question> {
  let questions = repeated.get(fn);
  if (questions) return questions;
  const counts = new Map<string, number>();
  const all = fn.blocks.flatMap(({ terminator }, block) => {
    return terminator.kind === "branch" ? [[block, questionOf(terminator.condition)] as const] : [];
  });
  for (const [, { key }] of all) counts.set(key, (counts.get(key) ?? 0) + 1);
  repeated.set(fn, (questions = new Map(all.filter(([, { key }]) => (counts.get(key) ?? 0) > 1))));
  return questions;
}

/** Notes that the path leaves the current block by its true or false edge, and not towards `other`. */
export function recordDecision(state: State, taken: boolean, other: number, forked: boolean): void {
  const { fn, block, plan, observer } = state.run;
  const question = observer && repeatedQuestions(fn).get(block);
  if (!question) return;
  const truth = taken === question.positive;
  const earlier = state.decisions.get(question.key);
  // If the other answer would have left the function, the first test was a check for failure, not a choice.
  if (forked && earlier && earlier.truth !== truth)
    state.doubt(plan.reaches(earlier.other, block) ? "contradiction" : "retested");
  const names = question.key.match(/[A-Za-z_]\w*/g) ?? [];
  state.decisions = withEntry(state.decisions, question.key, { block, other, truth, names }, MOST_DECISIONS);
}

export function forgetDecisionsOn(state: State, place: Place): void {
  if (state.decisions.size === 0) return;
  let named = place;
  while (named.kind === "element") named = named.base;
  const name = named.kind === "field" ? named.field.name : describe(named).match(/[A-Za-z_]\w*/)?.[0];
  if (named.kind === "local" && named.local.role === "temporary") return;
  for (const [key, { names }] of state.decisions) {
    if (name && names.includes(name)) state.decisions = withEntry(state.decisions, key, undefined);
  }
}

/** A loop's next round asks its questions afresh. */
export function forgetDecisionsIn(state: State, blocks: ReadonlySet<number>): void {
  if (state.decisions.size === 0) return;
  state.decisions = new Map([...state.decisions].filter(([, { block }]) => !blocks.has(block)));
}
