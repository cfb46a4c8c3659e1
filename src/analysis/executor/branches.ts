import { isTestCode } from "../../common/test-code.js";
import { describe } from "../../ir/describe.js";
import type { Expr, IrFunction, Terminator } from "../../ir/ir.js";
import { areSame } from "../flow/identity.js";
import { calleeName, withoutCasts } from "../flow/operands.js";
import { negate, type Condition } from "../values/constraints.js";
import { ASSUMED, discounted, tell, type Evidence, type Story } from "../values/story.js";
import { isConstant, leavesOf, nullablePart, plus, soleAtom, type Term } from "../values/term.js";
import { spelledBy, textOf } from "../values/text.js";
import { assertionFails, isAssertionFailure } from "./assertions.js";
import { recordDecision } from "./decisions.js";
import { conditionOf, evaluate } from "./expressions.js";
import { noteExitTest } from "./loops.js";
import { withEntry, type Run, type State } from "./state.js";
import { MOST_BELIEFS, sink } from "./uses.js";

export interface Edge {
  readonly state: State;
  readonly target: number;
}

type Branch = Extract<Terminator, { kind: "branch" }>;
type Switch = Extract<Terminator, { kind: "switch" }>;

/** A macro tests whatever it is given, so its tests say nothing about what the author expects here. */
function isWrittenHere({ at, condition }: Branch): boolean {
  return at.macro === undefined && (condition.kind !== "compare" || condition.at.macro === undefined);
}

/** `p == q` is no sign that the author expects `p` to be null, although `q` may be. */
function comparesPointers({ condition }: Branch): boolean {
  if (condition.kind !== "compare") return false;
  return sidesOf(condition).every((side) => side.type.kind === "pointer" && withoutCasts(side).kind !== "integer");
}

/** As in a last `if (p) return;`, which only keeps a parameter in use. */
function decidesNothing({ blocks }: IrFunction, { whenTrue, whenFalse }: Branch): boolean {
  return [whenTrue, whenFalse].every((next) => {
    const { instructions, terminator } = blocks[next]!;
    return terminator.kind === "return" && !terminator.value && instructions.every(({ kind }) => kind === "end");
  });
}

function noteBelief(state: State, branch: Branch, { operator, difference }: Condition): void {
  const atom = soleAtom(difference);
  const { purpose, tracks, fn } = state.run;
  if (!tracks.evidence || !atom || (operator !== "==" && operator !== "!=")) return;
  const belief = state.beliefs.get(atom);
  if (belief?.use === "test") return;
  state.beliefs = withEntry(state.beliefs, atom, { use: "test" }, MOST_BELIEFS);
  if (!belief || !isWrittenHere(branch)) return;
  const expr = withoutCasts(branch.condition);
  const used = spelledBy(belief.text);
  const stops = [branch.whenTrue, branch.whenFalse].some((next) => fn.blocks[next]?.terminator.kind === "unreachable");
  if (stops || decidesNothing(fn, branch) || !used || !sidesOf(expr).some((side) => areSame(fn, side, used))) return;
  const via = belief.callee === undefined ? undefined : { callee: belief.callee };
  purpose.emit("onBelief", { at: belief.at, text: belief.text, use: belief.use, testedAt: branch.at, via }, state);
}

function noteOperands(
  state: State,
  operands: readonly Term[],
  tested: Term,
  forked: boolean,
  showsIntent: boolean,
): void {
  const { run } = state;
  for (const { source } of operands) {
    if (run.tracks.evidence && (source?.kind === "call" || source?.call))
      state.record({ kind: "examined", call: source.time, isGuess: forked, showsIntent });
    if (source?.discount === "macro-may-write" && !forked) state.doubt("macro-may-write");
  }
  if (!forked) return;
  const leaves = leavesOf(tested);
  if (leaves.every((atom) => atom.origin.kind === "named")) state.doubt("unknown-name");
  if (leaves.some((atom) => run.variadics.has(atom))) state.doubt("variadic-choice");
  const blurs = leaves.map(({ origin }) => (origin.kind === "opaque" ? origin.blurredBy : undefined));
  if (blurs.includes("merge")) state.doubt("merged");
  if (blurs.includes("loop") && !run.plan.canLeaveLoop(run.block)) state.doubt("widened");
  for (const { origin } of leaves) if (origin.kind === "argument") run.testedParameters.add(origin.index);
}

/** The path has taken the value to equal a name from a missing header, and so a second equality guesses at that name. */
function equalsUnknownName({ constraints }: State, difference: Term): boolean {
  const tested = leavesOf(difference).filter(({ origin }) => origin.kind !== "named");
  return constraints.someRelation(({ shape, min, max }) => {
    const leaves = min === max ? leavesOf(shape) : [];
    return leaves.some(({ origin }) => origin.kind === "named") && leaves.some((atom) => tested.includes(atom));
  });
}

/** A test's own assertion, which notes a failure and goes on. */
function failsTest({ fn }: Run, { at }: Branch, target: number): boolean {
  const first = fn.blocks[target]?.instructions[0];
  return (
    at.macro !== undefined && first !== undefined && /fail/i.test(calleeName(first) ?? "") && isTestCode(fn.at.file)
  );
}

/** A resource that equals a name from a missing header, such as `INVALID_SOCKET`, is probably no resource. */
function giveUpIfNamed({ memory }: State, difference: Term): void {
  const leaves = leavesOf(difference);
  if (!leaves.some(({ origin }) => origin.kind === "named")) return;
  for (const atom of leaves) if (atom.origin.kind === "resource") memory.escapeObject(atom);
}

/** Assumes the conditions, and notices when that selects the value by which a call signals failure. */
function commit(state: State, conditions: readonly Condition[], by: Evidence, operands: readonly Term[]): boolean {
  const { constraints } = state;
  const fallible: { value: Term; signal: bigint; by: Evidence }[] = [];
  for (const operand of operands) {
    if (isConstant(operand)) continue;
    const value = nullablePart(operand);
    const { min, max, minBy } = constraints.bounds(value);
    if (minBy?.failure && min < max) fallible.push({ value, signal: min, by: minBy });
  }
  if (!conditions.every((condition) => constraints.assume(condition, by))) return false;
  for (const { value, signal, by: call } of fallible) {
    const { min, max } = constraints.bounds(value);
    if (call.failure && (max === signal || (min === signal && max < 0n)))
      state.fail(call.failure, call.story, call.time);
  }
  return true;
}

function evidenceOf(state: State, branch: Branch, { difference }: Condition, story: Story): Evidence {
  const { plan, block, time } = state.run;
  const loop = plan.loopsOf(block).at(-1);
  const isExit = loop && !(loop.blocks.has(branch.whenTrue) && loop.blocks.has(branch.whenFalse));
  const counts = isExit && leavesOf(difference).some((atom) => atom.origin.kind === "rounds");
  if (counts && loop.exitCount === 1) return { kind: "loop", time, story };
  // How many rounds a path runs is the executor's choice, not something that the author expects.
  if (isExit && !counts && !soleAtom(difference)?.isPointer) return ASSUMED;
  if (comparesPointers(branch)) return ASSUMED;
  if (!isWrittenHere(branch)) return discounted({ time, story }, "macro-test");
  const operands = sidesOf(branch.condition);
  return { kind: "test", time, story, operands, tested: () => operands.map((side) => describe(withoutCasts(side))) };
}

function storyOfTest({ at, condition }: Branch, taken: boolean): Story {
  return tell(at, () => {
    const isPointer = withoutCasts(condition).type.kind === "pointer";
    const answer = isPointer ? (taken ? "not NULL" : "NULL") : taken ? "true" : "false";
    return `assuming that \`${describe(condition)}\` is ${answer}${at.macro === undefined ? "" : `, in \`${at.macro}\``}`;
  });
}

function sidesOf(condition: Expr): readonly Expr[] {
  return condition.kind === "compare" ? [condition.left, condition.right] : [condition];
}

/** The only way out of a loop, at its first test, compares a known count with something else. */
function noteLoopBound(state: State, { at, condition }: Branch, operands: readonly Term[]): void {
  const { plan, block } = state.run;
  const loop = plan.loopsOf(block).at(-1);
  const bound = operands.findIndex((operand) => !isConstant(operand));
  if (
    loop?.exitCount !== 1 ||
    !plan.canLeaveLoop(block) ||
    state.loops.get(loop.header)?.round !== 0 ||
    !operands.some(isConstant) ||
    bound < 0
  )
    return;
  const side = sidesOf(condition)[bound]!;
  const isCounted =
    side.type.kind === "integer" &&
    condition.kind === "compare" &&
    sidesOf(condition).every((each) => withoutCasts(each).kind !== "integer");
  if (isCounted) sink(state, { at, text: textOf(withoutCasts(side)), value: operands[bound]!, kind: "loop" });
}

export function takeBranch(state: State, branch: Branch): Edge[] {
  const { run } = state;
  const condition = conditionOf(state, branch.condition);
  const { operands } = condition;
  if (!state.alive) return [];
  noteBelief(state, branch, condition);
  const answer = state.constraints.decide(condition);
  const forked = answer === undefined;
  noteOperands(state, operands, condition.difference, forked, isWrittenHere(branch) && !comparesPointers(branch));
  if (forked) noteLoopBound(state, branch, operands);
  const first = operands[0];
  const isPointer = sidesOf(branch.condition)[0]?.type.kind === "pointer";
  if (run.tracks.inputs && isPointer && first && isConstant(first) && first.source?.kind === "assumed")
    state.doubt("unfounded-null");
  const edges: Edge[] = [];
  for (const taken of forked ? [true, false] : [answer]) {
    const next = forked && taken ? state.fork() : state;
    const target = taken ? branch.whenTrue : branch.whenFalse;
    const other = taken ? branch.whenFalse : branch.whenTrue;
    const holding = taken ? condition : negate(condition);
    if (isAssertionFailure(run, target)) {
      const shown = sidesOf(branch.condition).map((side, index) => ({ side, value: operands[index] }));
      assertionFails(next, branch, holding, shown, target);
      continue;
    }
    if (forked) {
      const story = storyOfTest(branch, taken);
      const asserted = isAssertionFailure(run, other);
      const by = asserted ? ASSUMED : evidenceOf(next, branch, holding, story);
      if (holding.operator === "==" && equalsUnknownName(next, holding.difference)) next.doubt("unknown-name");
      if (!commit(next, [holding], by, operands)) continue;
      if (holding.operator === "==") giveUpIfNamed(next, holding.difference);
      if (holding.operator === "==" && run.tracks.evidence && comparesPointers(branch) && operands.some(isConstant))
        next.doubt("unexpected-null");
      const told = asserted ? undefined : story;
      next.record({ kind: "fork", block: asserted ? -1 : run.block, target, conditions: [holding], story: told });
    }
    if (run.tracks.evidence && failsTest(run, branch, target)) next.doubt("failed-test");
    const isChoice = forked || operands.some(({ source }) => source?.chosen);
    recordDecision(next, taken, other, isChoice);
    noteExitTest(next, target, other, isChoice, condition.difference);
    edges.push({ state: next, target });
  }
  return edges;
}

function listsEveryEnumerator(expr: Expr, cases: Switch["cases"]): boolean {
  const { type } = withoutCasts(expr);
  const values = type.kind === "integer" ? [...(type.enumerators?.values() ?? [])] : [];
  const isListed = (value: bigint | undefined): boolean =>
    cases.some(({ range }) => range && value !== undefined && range.low <= value && value <= range.high);
  return values.length > 0 && values.every(isListed);
}

export function takeSwitch(state: State, { value: expr, cases, otherwise, hasDefault, at }: Switch): Edge[] {
  const { run } = state;
  const value = state.memory.arithmetic.simplify(evaluate(state, expr));
  if (!state.alive) return [];
  const known = state.constraints.valueOf(value);
  const match = cases.find(({ range }) => known !== undefined && range && range.low <= known && known <= range.high);
  const isDecided = match !== undefined || (known !== undefined && cases.every(({ range }) => range));
  noteOperands(state, [value], value, !isDecided, at.macro === undefined);
  if (isDecided) return [{ state, target: match?.target ?? otherwise }];

  const edges: Edge[] = [];
  const follow = (next: State, target: number, conditions: Condition[], story: Story, by: Evidence): void => {
    if (!commit(next, conditions, by, [value])) return;
    next.record({ kind: "fork", block: run.block, target, conditions, story });
    edges.push({ state: next, target });
  };
  const unmatched: Condition[] = [];
  for (const { range, target, at: label } of cases) {
    const story = tell(label, () => `assuming that \`${describe(expr)}\` selects this case`);
    const conditions: Condition[] = [];
    if (range) {
      conditions.push({ operator: ">=", difference: plus(value, -range.low) });
      conditions.push({ operator: "<=", difference: plus(value, -range.high) });
      if (range.low === range.high) unmatched.push({ operator: "!=", difference: plus(value, -range.low) });
    }
    if (conditions.some((condition) => state.constraints.decide(condition) === false)) continue;
    follow(state.fork(), target, conditions, story, { kind: "test", time: run.time, story });
  }
  if (!hasDefault) state.doubt("unmatched-switch");
  if (!hasDefault && listsEveryEnumerator(expr, cases)) state.doubt("exhaustive-switch");
  follow(
    state,
    otherwise,
    unmatched,
    tell(at, () => `assuming that \`${describe(expr)}\` matches no case`),
    ASSUMED,
  );
  return edges;
}
