/**
 * Assertions about floating-point values, which the symbolic executor does not follow. One fails when the values
 * that reach it leave no way past it; a precondition fails when a call's arguments leave the callee no way to return.
 */
import type { Location } from "../../../c/location.js";
import type { Call, IrFunction } from "../../../ir/ir.js";
import type { Fault } from "../../values/diagnosis.js";
import { resolveCallee, type Callees } from "../callees.js";
import { graphOf } from "../cfg.js";
import { solve, type Solution } from "../fixpoint.js";
import { analyzeIntervals } from "../intervals.js";
import { update } from "../local-map.js";
import { assertionFailureIn, isPrivate, someNodeIn, withoutCasts } from "../operands.js";
import { ANY, hasNumbers, isPoint, type Real } from "./real.js";
import { isReal, RealValues, type State } from "./values.js";

interface Failure {
  readonly at: Location;
  readonly text: string;
  /** The block that tests it. */
  readonly block: number;
}

export function failedFloatAssertions(fn: IrFunction, callees: Callees): Fault[] {
  if (!fn.blocks.some((block) => someNodeIn(block, (node) => isReal(node.type)))) return [];
  const domain = new RealValues(fn, callees, undefined);
  const solution = solve(fn, domain);
  const found = failuresIn(fn, solution).map(({ at, text, block }): Fault => {
    const values = domain.operandsTestedIn(block, solution.before.get(block));
    const trace = [...values.flatMap(([, value]) => value.causes ?? []), { at, message: "the assertion fails" }];
    return {
      factors: [],
      at,
      message: `The assertion \`${text}\` fails`,
      subject: `assert  ${text}`,
      trace,
      values: shown(values),
    };
  });
  for (const [block, entry] of solution.before) {
    let state = entry;
    fn.blocks[block]!.instructions.forEach((instruction, index) => {
      if (instruction.kind === "call" && instruction.args.some(({ type }) => isReal(type))) {
        const args = instruction.args.map((each) =>
          isReal(each.type) ? domain.evaluate(state, each, { block, index }) : ANY,
        );
        found.push(...failedPreconditions(fn, instruction, args, callees));
      }
      state = domain.execute(state, instruction, { block, index });
    });
  }
  return found;
}

function failedPreconditions(fn: IrFunction, call: Call, args: readonly Real[], callees: Callees): Fault[] {
  const { body } = args.every((value) => value === ANY) ? {} : resolveCallee(call, fn, callees);
  if (!body?.blocks.some((block) => assertionFailureIn(block))) return [];
  const given = body.parameters.flatMap((parameter, index): [number, string, Real][] => {
    const value = args[index] ?? ANY;
    return value !== ANY && isPrivate(parameter) && isReal(parameter.type)
      ? [[parameter.id, parameter.name, value]]
      : [];
  });
  const entry = given.reduce<State>((state, [id, , value]) => update(state, id, value), undefined);
  const solution = solve(body, new RealValues(body, callees, entry));
  const [failure] = failuresIn(body, solution);
  const returns = [...solution.before.keys()].some((block) => body.blocks[block]!.terminator.kind === "return");
  // One that fails whatever the arguments are is reported where it stands.
  if (!failure || returns || failuresIn(body, solve(body, new RealValues(body, callees, undefined))).length > 0)
    return [];
  const { at } = call;
  const steps = [
    { at, message: `\`${body.name}\` is called` },
    { at: failure.at, message: "the assertion fails" },
  ];
  return [
    {
      factors: [],
      at,
      message: `The precondition \`${failure.text}\` of \`${body.name}\` fails`,
      subject: `assert ${body.name} ${failure.text}`,
      trace: [...args.flatMap((value) => value.causes ?? []), ...steps],
      values: shown(given.map(([, name, value]) => [name, value])),
    },
  ];
}

function failuresIn(fn: IrFunction, { before }: Solution<Real>): Failure[] {
  const graph = graphOf(fn);
  return [...before.keys()].flatMap((failing) => {
    const call = assertionFailureIn(fn.blocks[failing]!);
    if (!call) return [];
    // Where integers alone close the way on, the executor has said so.
    const isClosed = (from: number, to: number): boolean =>
      !before.has(to) && analyzeIntervals(fn).isFeasible(from, to);
    const block = graph.predecessors[failing]!.find(
      (from) => before.has(from) && graph.successors[from]!.some((to) => isClosed(from, to)),
    );
    const literal = call.args[0] && withoutCasts(call.args[0]);
    const text = literal?.kind === "address" && literal.place.kind === "string" ? literal.place.text : "";
    return block === undefined ? [] : [{ at: call.at, text, block }];
  });
}

function shown(values: readonly (readonly [string, Real])[]): Record<string, string> {
  const text = (value: Real): string =>
    !hasNumbers(value) ? "NaN" : isPoint(value) ? `${value.min}` : `${value.min} to ${value.max}`;
  return Object.fromEntries(values.map(([name, value]) => [name, text(value)]));
}
