/**
 * Finds floating-point operations that go wrong. Each block is examined with all that is known on entry to it,
 * and again with the state of each way into it: a fault on one way alone rests on a test or a constant written
 * just before, with no other branch in between that could be tied to it.
 */
import type { Location } from "../../../c/location.js";
import { spellType } from "../../../c/spell-type.js";
import { describe } from "../../../ir/describe.js";
import type { Call, Expr, IrFunction } from "../../../ir/ir.js";
import type { Step } from "../../values/story.js";
import { resolveCallee, type Callees } from "../callees.js";
import { graphOf } from "../cfg.js";
import { solve } from "../fixpoint.js";
import { operandsOf, someNodeIn, walk, withoutCasts, type Operand } from "../operands.js";
import { rangeOfType } from "../range.js";
import { baseName, mathFunction } from "./math.js";
import { hasNumbers, holds, isBounded, isPoint, roundedTo, type Real } from "./real.js";
import { isReal, RealValues, type State } from "./values.js";

export interface FloatFault {
  readonly kind: "division" | "domain" | "overflow" | "underflow" | "absorption" | "conversion";
  /** It happens whenever the operation is reached, and is unlikely to be meant. */
  readonly certain: boolean;
  readonly at: Location;
  readonly operation: string;
  readonly problem: string;
  readonly causes: readonly Step[];
}

type Finding = Pick<FloatFault, "kind" | "certain" | "problem"> & { readonly values: readonly Real[] };
type Evaluate = (expr: Expr) => Real;

const MOST_WAYS_IN = 8;

export function findFloatFaults(fn: IrFunction, callees: Callees): FloatFault[] {
  const blocks = [...fn.blocks.keys()].filter((block) => someNodeIn(fn.blocks[block]!, (node) => isReal(node.type)));
  if (blocks.length === 0) return [];
  const domain = new RealValues(fn, callees, undefined);
  const { before } = solve(fn, domain);
  const graph = graphOf(fn);
  const faults = new Map<Operand | Call, FloatFault>();

  function examine(block: number, state: State, isOnlyWay: boolean): void {
    stepsOf(fn, block).forEach((step, index) => {
      const evaluate: Evaluate = (expr) => domain.evaluate(state, expr, { block, index });
      for (const node of operationsOf(step)) {
        const found = node.kind === "call" ? ofCall(node, evaluate) : ofExpression(node, evaluate);
        if (!found || faults.has(node) || (node.kind === "call" && !resolveCallee(node, fn, callees).model)) continue;
        const operation =
          node.kind === "call"
            ? `${describe(node.callee)}(${node.args.map(describe).join(", ")})`
            : describe(node.kind === "cast" ? node.operand : node);
        const causes = [...new Set(found.values.flatMap((value) => value.causes ?? []))];
        // The arms of a macro's own `?:` say nothing of what its user expects.
        if (!isOnlyWay && causes.every(({ at }) => at.macro)) continue;
        // An infinity that has been reported is not reported again where it is converted.
        if (found.kind === "conversion" && faults.size > 0 && found.values.some(isInfinite)) continue;
        faults.set(node, {
          kind: found.kind,
          problem: found.problem,
          certain: found.certain && isOnlyWay,
          at: node.at,
          operation,
          causes,
        });
      }
      const instruction = fn.blocks[block]!.instructions[index];
      if (instruction) state = domain.execute(state, instruction, { block, index });
    });
  }

  /** A call to unknown code may never return, so a way through one is no evidence. */
  function waysInto(block: number): State[] {
    if (graph.loopOf(block)?.header === block) return [];
    const isKnown = (from: number): boolean =>
      fn.blocks[from]!.instructions.every((each) => {
        const callee = each.kind === "call" ? resolveCallee(each, fn, callees) : undefined;
        return !callee || callee.body || callee.model;
      });
    return graph.predecessors[block]!.slice(0, MOST_WAYS_IN)
      .filter((from) => before.has(from) && isKnown(from))
      .map((from) => domain.transfer(from, before.get(from)))
      .flatMap((edges) => (edges.has(block) ? [edges.get(block)] : []));
  }

  for (const block of blocks.filter((each) => before.has(each))) {
    examine(block, before.get(block), true);
    if (graph.predecessors[block]!.length > 1) for (const state of waysInto(block)) examine(block, state, false);
  }
  return [...faults.values()];
}

function stepsOf(fn: IrFunction, block: number): Parameters<typeof operandsOf>[0][] {
  return [...fn.blocks[block]!.instructions, fn.blocks[block]!.terminator];
}

/** Innermost first. */
function operationsOf(step: Parameters<typeof operandsOf>[0]): (Expr | Call)[] {
  const found: (Expr | Call)[] = step.kind === "call" && step.args.some(({ type }) => isReal(type)) ? [step] : [];
  for (const operand of operandsOf(step)) {
    walk(operand, (node) => {
      if ((node.kind === "binary" && isReal(node.type)) || (node.kind === "cast" && isReal(node.operand.type)))
        found.push(node);
    });
  }
  return found.reverse();
}

function isLiteral(expr: Expr): boolean {
  const inner = withoutCasts(expr);
  return inner.kind === "unary" ? isLiteral(inner.operand) : inner.kind === "float" || inner.kind === "integer";
}

/** Whether all of the value is wrong, or an end that really occurs. `isWrong` must hold on one interval. */
function hitsBy(value: Real, isWrong: (each: number) => boolean): "all" | "end" | undefined {
  if (!hasNumbers(value)) return undefined;
  const ends = [value.min, value.max].filter(isWrong);
  return ends.length === 2 ? "all" : ends.length === 1 && value.attained ? "end" : undefined;
}

function ofDivisor(divisor: Expr, value: Real): Finding | undefined {
  const hit = hitsBy(value, (each) => each === 0);
  const problem = `divides by \`${describe(divisor)}\`, which ${hit === "all" ? "is" : "can be"} zero`;
  return hit && { kind: "division", certain: hit === "all", problem, values: [value] };
}

function ofCall(call: Call, evaluate: Evaluate): Finding | undefined {
  const [first, second] = call.args;
  if (call.callee.kind !== "function" || !first) return undefined;
  const [name, value] = [baseName(call.callee.name), evaluate(first)];
  if (second && (name === "fmod" || name === "remainder")) return ofDivisor(second, evaluate(second));
  if (second && name === "pow") return ofPower(value, evaluate(second));
  const { domain, hasPoles, rising } = mathFunction(name) ?? {};
  const size = isReal(first.type) ? first.type.size : 8;
  if (!domain) {
    const overflows =
      rising && isBounded(value) && hasNumbers(value) && roundedTo(size, rising(value.min) * 0.999) === Infinity;
    return overflows
      ? { kind: "overflow", certain: true, problem: "overflows to infinity", values: [value] }
      : undefined;
  }
  const below = hitsBy(value, (each) => each < domain[0] || (hasPoles === true && each === domain[0]));
  const above = hitsBy(
    value,
    (each) => each > domain[1] || (hasPoles === true && each === domain[1] && each < Infinity),
  );
  const hit = below ?? above;
  if (!hit) return undefined;
  const [edge, side] = below ? [domain[0], "below"] : [domain[1], "above"];
  const limit = hasPoles ? `${edge} or ${side}` : `${side} ${edge}`;
  const problem = `gives ${hasPoles ? "NaN or an infinity" : "NaN"}, as its argument ${hit === "all" ? "is" : "can be"} ${limit}`;
  return { kind: "domain", certain: hit === "all" && !isLiteral(first), problem, values: [value] };
}

function ofPower(base: Real, exponent: Real): Finding | undefined {
  const values = [base, exponent];
  if (!hasNumbers(base) || !hasNumbers(exponent)) return undefined;
  if (base.max < 0 && isPoint(exponent) && isBounded(exponent) && !Number.isInteger(exponent.min)) {
    return {
      kind: "domain",
      certain: true,
      problem: "gives NaN, as it raises a negative number to a fraction",
      values,
    };
  }
  if (isPoint(base) && base.min === 0 && exponent.max < 0) {
    return {
      kind: "division",
      certain: true,
      problem: "gives an infinity, as it raises zero to a negative power",
      values,
    };
  }
  const overflows =
    base.min > 1 && isBounded(base) && isBounded(exponent) && base.min ** exponent.min * 0.999 === Infinity;
  return overflows ? { kind: "overflow", certain: true, problem: "overflows to infinity", values } : undefined;
}

function isInfinite({ min, max }: Real): boolean {
  return min === max && Math.abs(min) === Infinity;
}

function isOneVariable(first: Expr, second: Expr): boolean {
  const [one, other] = [withoutCasts(first), withoutCasts(second)];
  if (one.kind !== "load" || other.kind !== "load") return false;
  if (one.place.kind === "global")
    return other.place.kind === "global" && one.place.global.key === other.place.global.key;
  return one.place.kind === "local" && other.place.kind === "local" && one.place.local === other.place.local;
}

function ofExpression(expr: Expr, evaluate: Evaluate): Finding | undefined {
  if (expr.kind === "cast") return ofConversion(expr, evaluate(expr.operand), evaluate(expr));
  if (expr.kind !== "binary" || !isReal(expr.type)) return undefined;
  const [left, right, result] = [evaluate(expr.left), evaluate(expr.right), evaluate(expr)];
  const values = [left, right];
  if (!values.every(hasNumbers)) return undefined;
  // `1.0 / 0.0` and `0.0 / zero` spell infinity and NaN, and `1.0 / x` tells the sign of a zero.
  const isIdiom =
    isPoint(left) &&
    (left.min === 0
      ? isLiteral(expr.left) || isOneVariable(expr.left, expr.right)
      : Math.abs(left.min) === 1 && isLiteral(expr.left) && withoutCasts(expr.right).type.kind === "float");
  const division = expr.operator === "/" && !isIdiom ? ofDivisor(expr.right, right) : undefined;
  if (division || !values.every(isBounded)) return division;
  if (isInfinite(result)) {
    return {
      kind: "overflow",
      certain: !(isLiteral(expr.left) && isLiteral(expr.right)),
      problem: "overflows to infinity",
      values,
    };
  }
  if (values.some((value) => holds(value, 0))) return undefined;
  if (expr.operator === "*" || expr.operator === "/") {
    return isPoint(result) && result.min === 0
      ? { kind: "underflow", certain: false, problem: "underflows to zero", values }
      : undefined;
  }
  const { size } = expr.type;
  const absorbs = (large: Real, small: Real): boolean => {
    const least = Math.min(Math.abs(large.min), Math.abs(large.max));
    const most = Math.max(Math.abs(small.min), Math.abs(small.max));
    const grows = ((expr.operator === "+") === large.min > 0) === small.min > 0;
    return (
      roundedTo(size, grows ? least + most : least - most) === least &&
      (isPoint(large) || roundedTo(size, least + 2 * most) === least)
    );
  };
  const lost = absorbs(left, right) ? expr.right : absorbs(right, left) ? expr.left : undefined;
  return (
    lost && {
      kind: "absorption",
      certain: false,
      problem: `loses \`${describe(lost)}\`, which is too small to change the other term`,
      values,
    }
  );
}

function ofConversion(expr: Expr & { kind: "cast" }, operand: Real, result: Real): Finding | undefined {
  const [type, values] = [spellType(expr.type), [operand]];
  if (isReal(expr.type)) {
    const overflows = isBounded(operand) && isInfinite(result);
    return overflows
      ? { kind: "overflow", certain: true, problem: `overflows to infinity as a \`${type}\``, values }
      : undefined;
  }
  const limits = expr.type.kind === "integer" && expr.type.name !== "_Bool" ? rangeOfType(expr.type) : undefined;
  if (!limits) return undefined;
  if (!hasNumbers(operand))
    return {
      kind: "conversion",
      certain: true,
      problem: `is NaN, so converting it to \`${type}\` is undefined`,
      values,
    };
  const hit =
    hitsBy(operand, (each) => Math.trunc(each) < limits.min) ??
    hitsBy(operand, (each) => Math.trunc(each) > limits.max);
  const problem = `${hit === "all" ? "is" : "can be"} outside the range of \`${type}\`, so converting it is undefined`;
  return hit && { kind: "conversion", certain: hit === "all", problem, values };
}
