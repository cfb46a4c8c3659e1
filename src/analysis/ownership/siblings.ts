/** What a function's own graph says of who owns a variable's object: a release on one path is owed on its siblings. */
import { remember } from "../../common/collections.js";
import type { Call, Expr, Instruction, IrFunction, Local } from "../../ir/ir.js";
import { handlingAtCall } from "../contracts/escape.js";
import { familyOfReleaser, isNamedAsReleaser } from "../contracts/habits.js";
import { Plan } from "../executor/plan.js";
import { Run } from "../executor/state.js";
import { usualExitOf } from "../executor/usual-way.js";
import { storageReadBy } from "../flow/identity.js";
import {
  calleeName,
  callsIn,
  holderOfResult,
  localReadBy,
  localsIn,
  operandsOf,
  someNode,
  withoutCasts,
  type Operand,
  type Placed,
} from "../flow/operands.js";
import { tell, type Story } from "../values/story.js";

export type Edge = readonly [from: number, to: number];

export interface Releasing extends Placed {
  readonly family: string;
}

/** The local whose address the argument is. */
export function variableAddressedBy(argument: Expr): Local | undefined {
  const inner = withoutCasts(argument);
  return inner.kind === "address" && inner.place.kind === "local" ? inner.place.local : undefined;
}

/** The local whose value, or whose address, the argument is. */
export function variableIn(argument: Expr): Local | undefined {
  return variableAddressedBy(argument) ?? localReadBy(withoutCasts(argument));
}

export function storyOfSibling({ call }: Placed): Story {
  return tell(call.at, () => `as \`${calleeName(call)}\` here shows, on another path`);
}

export function isBefore(plan: Plan, first: Placed, second: Placed): boolean {
  const { instructions } = plan.fn.blocks[first.block]!;
  return first.block === second.block
    ? instructions.indexOf(first.call) < instructions.indexOf(second.call)
    : plan.reaches(first.block, second.block);
}

const releasesByRun = new WeakMap<Run, Map<Local, readonly Releasing[]>>();

/** The calls that release the variable. One that does so by its name alone has a family of its own. */
export function releasesOf(run: Run, variable: Local): readonly Releasing[] {
  const known = remember(releasesByRun, run, () => new Map<Local, readonly Releasing[]>());
  return remember(known, variable, () => findReleases(run, variable));
}

function findReleases({ environment, fn }: Run, variable: Local): Releasing[] {
  return callsIn(fn).flatMap(({ call, block }) => {
    const name = calleeName(call);
    const index = call.args.findIndex((argument) => variableIn(argument) === variable);
    if (name === undefined || index < 0) return [];
    const isModelled = environment.findModel(name) !== undefined;
    if (!isModelled && !isNamedAsReleaser(name)) return [];
    const isByValue = withoutCasts(call.args[index]!).kind === "load";
    const { releases, keeps, keepsContents } = handlingAtCall(environment, fn, call, index);
    const family = isByValue ? releases : undefined;
    // A pointer to const whose address is given is there to be filled, as with the text of an error.
    const isOutlet = !isByValue && variable.type.kind === "pointer" && variable.type.target.isConst === true;
    const mayTakeBack = !isModelled && !isOutlet && call.args.length <= 2 && (keeps || (!isByValue && keepsContents));
    return family === undefined && !mayTakeBack ? [] : [{ call, block, family: family ?? familyOfReleaser(name) }];
  });
}

/** The branch that can skip just this block. */
function guardOf({ fn, graph }: Plan, block: number): { block: number; condition: Expr } | undefined {
  const [next] = graph.successors[block]!;
  for (const before of graph.predecessors[block]!) {
    const end = fn.blocks[before]!.terminator;
    if (end.kind === "branch" && next !== undefined && graph.successors[before]!.includes(next))
      return { block: before, condition: end.condition };
  }
  return undefined;
}

/** As in `if (is_copy) free(text);`, which says that the function owns it only sometimes. */
export function isGuarded(plan: Plan, { block }: Placed, variable: Local): boolean {
  const guard = guardOf(plan, block);
  return guard !== undefined && localsIn(guard.condition).some((local) => local !== variable);
}

/** From the block `start`, the usual way out of the function or round its loop leads through the release, and no other does. */
export function isOnUsualWay(plan: Plan, start: number, release: Placed, variable: Local): boolean {
  if (isGuarded(plan, release, variable)) return false;
  const loop = plan.loopsOf(release.block).findLast(({ blocks }) => blocks.has(start));
  const exit = usualExitOf(plan);
  const usualSuccessors = (block: number): readonly number[] => {
    const end = plan.fn.blocks[block]!.terminator;
    const isJump =
      end.kind === "jump" &&
      end.written !== undefined &&
      (end.written !== "break" || loop?.blocks.has(end.target) === false);
    return isJump && (loop || end.written === "goto")
      ? []
      : plan.successors(block).filter((next) => loop?.blocks.has(next) ?? true);
  };
  const comesToEnd = (from: number, avoided?: number): boolean => {
    const reached = new Set(from === avoided ? [] : [from]);
    for (const block of reached) {
      if (loop ? usualSuccessors(block).includes(loop.header) : block === exit) return true;
      for (const next of usualSuccessors(block)) if (next !== avoided) reached.add(next);
    }
    return false;
  };
  return comesToEnd(release.block) && !comesToEnd(start, guardOf(plan, release.block)?.block ?? release.block);
}

/** The blocks that use the variable, other than to test or release it. */
export function blocksUsing({ blocks }: IrFunction, variable: Local, except: readonly Call[]): number[] {
  const isIt = (node: Operand): boolean => node.kind === "local" && node.local === variable;
  const isFollowed = (node: Operand): boolean =>
    (node.kind === "deref" || node.kind === "field") && someNode(node, isIt);
  return blocks.flatMap(({ instructions, terminator: end }, id) => {
    const isRead = (step: Instruction): boolean =>
      step.kind === "assign"
        ? someNode(step.value, isIt) || someNode(step.place, isFollowed)
        : step.kind === "call" && !except.includes(step) && step.args.some((argument) => someNode(argument, isIt));
    return instructions.some(isRead) ||
      operandsOf(end).some((operand) => someNode(operand, end.kind === "branch" ? isFollowed : isIt))
      ? [id]
      : [];
  });
}

/**
 * The edges by which the function handles the call's failure. They leave a test of its result or of a number that it
 * stores, made before any of `uses`, and lead to none of those. Undefined when that is true of all of the first test's.
 */
export function failureEdges(plan: Plan, site: Placed, uses: readonly number[]): Edge[] | undefined {
  const { fn, graph } = plan;
  const numbers = site.call.args.map(variableAddressedBy).filter((local) => local?.type.kind === "integer");
  const outcomes = [site.call.result, holderOfResult(fn, site), ...numbers].flatMap((local) =>
    local ? [`local ${local.id}`] : [],
  );
  const tests = graph.order.filter((block) => {
    const end = fn.blocks[block]!.terminator;
    const isTest =
      end.kind !== "return" &&
      operandsOf(end).some((operand) => storageReadBy(fn, operand).some((read) => outcomes.includes(read)));
    return (
      isTest &&
      plan.reaches(site.block, block) &&
      !uses.some((use) => use !== site.block && plan.reaches(site.block, use) && graph.dominates(use, block))
    );
  });
  const failing = tests.map((test) =>
    plan.successors(test).filter((arm) => !uses.some((use) => plan.reaches(arm, use))),
  );
  if (tests[0] !== undefined && failing[0]!.length === plan.successors(tests[0]).length) return undefined;
  return tests.flatMap((test, at) => failing[at]!.map((arm): Edge => [test, arm]));
}

/** The edges that handle an error pointer, as after `if (IS_ERR(p))`, for the call that gives `p`. */
export function edgesOfErrorTest(plan: Plan, site: Placed): Edge[] {
  const { fn } = plan;
  const variable = holderOfResult(fn, site);
  const probe = callsIn(fn).find(
    (each) =>
      each.call.args.length === 1 &&
      variableIn(each.call.args[0]!) === variable &&
      isBefore(plan, site, each) &&
      /err|fail|valid/i.test(calleeName(each.call) ?? ""),
  );
  if (!variable || !probe) return [];
  const uses = blocksUsing(
    fn,
    variable,
    callsIn(fn)
      .map(({ call }) => call)
      .filter((call) => /err/i.test(calleeName(call) ?? "")),
  );
  return (
    failureEdges(
      plan,
      probe,
      uses.filter((block) => block !== probe.block),
    ) ?? []
  );
}
