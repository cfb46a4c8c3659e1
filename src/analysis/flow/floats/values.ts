/**
 * The values of `float` and `double` locals, and of the integers that feed them, forward through a function.
 * An integer's arithmetic is left to the interval analysis; only its constants and tests are followed here.
 */
import type { CType } from "../../../c/types.js";
import { describe } from "../../../ir/describe.js";
import type { ComparisonOperator, Expr, Instruction, IrFunction, Local } from "../../../ir/ir.js";
import { resolveCallee, stopsIn, type Callees } from "../callees.js";
import { targetsOf } from "../cfg.js";
import type { Domain } from "../fixpoint.js";
import { analyzeIntervals } from "../intervals.js";
import { lookUp, update, type LocalMap } from "../local-map.js";
import { isPrivate, localReadBy, localsIn, localsWrittenBy, operandsOf, returnsTwice } from "../operands.js";
import { covers, MIRRORED, rangeOfType, type Range } from "../range.js";
import { answerOf, resultOf } from "./math.js";
import { ANY, arithmetic, comparing, hasNumbers, isPoint, point, roundedTo, step, type Real } from "./real.js";

export type State = LocalMap<Real>;

/** A place in the function: before that instruction of that block. */
export interface Position {
  readonly block: number;
  readonly index: number;
}

const MOST_CAUSES = 4;

/** Numbers here are `double`s, so `long double` is not followed. */
export function isReal(type: CType): type is CType & { kind: "float" } {
  return type.kind === "float" && (type.name === "float" || type.name === "double");
}

function realOf({ min, max }: Range): Real {
  const outward = (value: bigint, direction: 1 | -1): number =>
    Number.isSafeInteger(Number(value)) ? Number(value) : step(Number(value), direction);
  return { min: outward(min, -1), max: outward(max, 1), nan: false };
}

export class RealValues implements Domain<Real> {
  constructor(
    private readonly fn: IrFunction,
    private readonly callees: Callees,
    readonly entry: State,
  ) {}

  /** What is known of the floating-point locals that the block reads, at its end. */
  operandsTestedIn(block: number, state: State): [string, Real][] {
    const { instructions, terminator } = this.fn.blocks[block]!;
    instructions.forEach((instruction, index) => (state = this.execute(state, instruction, { block, index })));
    const read = [...instructions.slice(-1), terminator].flatMap(operandsOf).flatMap(localsIn);
    return read.flatMap((local) => {
      const value = isReal(local.type) && lookUp(state, local.id);
      return value ? [[local.text ?? local.name, value] as [string, Real]] : [];
    });
  }

  join(first: Real, second: Real): Real {
    const [min, max, nan] = [Math.min(first.min, second.min), Math.max(first.max, second.max), first.nan || second.nan];
    const isSame = min === first.min && max === first.max && nan === first.nan && !first.attained;
    return isSame ? first : { min, max, nan };
  }

  widen(old: Real, grown: Real): Real {
    const min = grown.min < old.min ? (grown.min >= 0 ? 0 : -Infinity) : grown.min;
    return { min, max: grown.max > old.max ? Infinity : grown.max, nan: grown.nan };
  }

  transfer(block: number, state: State): Map<number, State> {
    const { instructions, terminator } = this.fn.blocks[block]!;
    const edges = new Map<number, State>();
    if (stopsIn(this.fn, block, this.callees)) return edges;
    instructions.forEach((instruction, index) => (state = this.execute(state, instruction, { block, index })));
    const isChoice = terminator.kind === "branch" && terminator.whenTrue !== terminator.whenFalse;
    for (const target of targetsOf(terminator).filter((each) => analyzeIntervals(this.fn).isFeasible(block, each))) {
      const end = { block, index: instructions.length };
      const next = isChoice ? this.assume(state, terminator.condition, target === terminator.whenTrue, end) : { state };
      if (next) edges.set(target, next.state);
    }
    return edges;
  }

  execute(state: State, instruction: Instruction, at: Position): State {
    if (returnsTwice(instruction)) return undefined;
    for (const local of localsWrittenBy(instruction)) {
      const isTracked = isPrivate(local) && (isReal(local.type) || local.type.kind === "integer");
      const value = isTracked ? this.written(state, instruction, local, at) : ANY;
      state = update(state, local.id, value === ANY ? undefined : value);
    }
    return state;
  }

  evaluate(state: State, expr: Expr, at: Position): Real {
    if (expr.type.kind === "integer") return this.integer(state, expr, at);
    // A `long double` is followed only as the exact copy of a narrower value.
    if (!isReal(expr.type))
      return expr.kind === "cast" && isReal(expr.operand.type) && expr.type.kind === "float"
        ? this.evaluate(state, expr.operand, at)
        : ANY;
    const { size } = expr.type;
    switch (expr.kind) {
      case "float":
        return point(roundedTo(size, expr.value));
      case "load":
        return (expr.place.kind === "local" && lookUp(state, expr.place.local.id)) || ANY;
      case "cast": {
        const operand = this.evaluate(state, expr.operand, at);
        return operand === ANY
          ? ANY
          : { ...operand, min: roundedTo(size, operand.min), max: roundedTo(size, operand.max) };
      }
      case "unary": {
        const operand = this.evaluate(state, expr.operand, at);
        return { ...operand, min: -operand.max, max: -operand.min };
      }
      case "binary": {
        const [left, right] = [this.evaluate(state, expr.left, at), this.evaluate(state, expr.right, at)];
        const result = arithmetic(expr.operator, left, right, size);
        return result === ANY
          ? ANY
          : { ...result, causes: [...(left.causes ?? []), ...(right.causes ?? [])].slice(-MOST_CAUSES) };
      }
      default:
        return ANY;
    }
  }

  private integer(state: State, expr: Expr, at: Position): Real {
    const range = analyzeIntervals(this.fn).rangeOf(expr, at.block, at.index) ?? rangeOfType(expr.type);
    const general = range ? realOf(range) : ANY;
    const local = integerLocalOf(expr);
    const own = local && lookUp(state, local.id);
    if (!own) return general;
    const both = {
      ...own,
      min: Math.max(Math.ceil(own.min), general.min),
      max: Math.min(Math.floor(own.max), general.max),
      nan: false,
    };
    return hasNumbers(both) ? both : general;
  }

  private written(state: State, instruction: Instruction, local: Local, at: Position): Real {
    if (instruction.kind === "assign") {
      const value = this.evaluate(state, instruction.value, at);
      if (value === ANY || local.role === "temporary") return value;
      const cause = { at: instruction.at, message: `\`${local.name}\` is set to \`${describe(instruction.value)}\`` };
      return { ...value, causes: [...(value.causes ?? []), cause].slice(-MOST_CAUSES) };
    }
    if (instruction.kind !== "call" || instruction.callee.kind !== "function") return ANY;
    const args = instruction.args.map((argument) => this.evaluate(state, argument, at));
    const answer = instruction.callee.attributes.standard ? answerOf(instruction.callee.name, args) : undefined;
    if (answer !== undefined) return point(Number(answer));
    // Undeclared or not, only a name with a model can be the library's, and that spares a search for its body.
    if (!this.callees.findModel(instruction.callee.name)) return ANY;
    const { name, model } = resolveCallee(instruction, this.fn, this.callees);
    if (!name || !model) return ANY;
    const { result } = model;
    const isPicked =
      result?.kind === "range" && result.input && result.min !== undefined && typeof result.max === "number";
    const picked = isPicked ? { min: result.min, max: result.max, nan: false, attained: true } : ANY;
    const value = isReal(local.type) ? resultOf(name, args, local.type.size) : picked;
    const source = { at: instruction.at, message: `\`${name}\` can return ${value.min}` };
    return value === ANY ? ANY : { ...value, causes: value.attained ? [source] : args[0]?.causes };
  }

  /** Undefined when the condition cannot come out that way. */
  private assume(state: State, condition: Expr, truth: boolean, at: Position): { state: State } | undefined {
    if (condition.kind === "unary" && condition.operator === "!")
      return this.assume(state, condition.operand, !truth, at);
    const cause = { at: condition.at, message: `\`${describe(condition)}\` is ${truth}` };
    const sides: [Expr, ComparisonOperator, Real][] =
      condition.kind === "compare"
        ? [
            [condition.left, condition.operator, this.evaluate(state, condition.right, at)],
            [condition.right, MIRRORED[condition.operator], this.evaluate(state, condition.left, at)],
          ]
        : [[condition, "!=", point(0)]];
    for (const [side, operator, other] of sides) {
      const old = this.evaluate(state, side, at);
      const part = comparing(old, operator, other, truth);
      if (!part) return undefined;
      const local = side.type.kind === "integer" ? integerLocalOf(side) : realLocalOf(side);
      const isInformative = part !== old || (old.attained && !isPoint(other));
      if (local && isPrivate(local) && isInformative)
        state = update(state, local.id, { ...part, attained: false, causes: [cause] });
    }
    return { state };
  }
}

/** The integer local that an expression reads, through conversions that keep every value. */
function integerLocalOf(expr: Expr): Local | undefined {
  if (expr.kind !== "cast") return expr.type.kind === "integer" ? localReadBy(expr) : undefined;
  const [from, to] = [rangeOfType(expr.operand.type), rangeOfType(expr.type)];
  return from && to && covers(to, from) ? integerLocalOf(expr.operand) : undefined;
}

function realLocalOf(expr: Expr): Local | undefined {
  if (!isReal(expr.type)) return undefined;
  if (expr.kind !== "cast") return localReadBy(expr);
  return expr.type.size === 8 ? realLocalOf(expr.operand) : undefined;
}
