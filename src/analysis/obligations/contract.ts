/**
 * Works out what calls do to locks and reference counts, as plain data. A callee's contract comes from walking its graph
 * once for each object that it touches, with a count as the only state. If all its exits agree on the count, that is its
 * effect; if not, the effect is unknown, and its callers stop judging that object.
 */
import { groupBy, remember } from "../../common/collections.js";
import type { Call, Instruction, IrFunction } from "../../ir/ir.js";
import { stopsIn, type Callees } from "../flow/callees.js";
import { graphOf } from "../flow/cfg.js";
import { areSame, isComputedFrom } from "../flow/identity.js";
import { calleeName, instructionsOf, localReadBy, localsCopiedFrom, localsIn, withoutCasts } from "../flow/operands.js";
import { tell } from "../values/story.js";
import { keyOfPath, pathAtCall, pathOfPointer, pathToPlace } from "./access-path.js";
import type { Effect, OwnedProtocol } from "./effect.js";
import { libraryPrimitive, modelledPrimitive, namedPrimitive } from "./primitives.js";

/** How many calls deep an effect is looked for. */
const DEPTH = 3;
/** In instructions. A larger function is no wrapper, so that it matters only to a caller that holds something. */
const LARGEST_WRAPPER = 24;
const MOST_COUNT = 2;

export function keyOfEffect({ kind, stem, protocol, object }: Effect): string | undefined {
  return object && `${kind} ${stem ?? protocol?.rule ?? ""} ${keyOfPath(object)}`;
}

/** Whether the function goes on by two ways, depending on the call's result. */
function goesOnAfterFailure(fn: IrFunction, call: Call, callees: Callees): boolean {
  const { result } = call;
  if (!result) return false;
  const holders = localsCopiedFrom(fn, result);
  return fn.blocks.some(({ terminator: end }) => {
    if (end.kind !== "branch") return false;
    const isTested = localsIn(end.condition).some((local) => local === result || holders.includes(local));
    return (
      isTested &&
      [end.whenTrue, end.whenFalse].every(
        (arm) => fn.blocks[arm]?.terminator.kind !== "unreachable" && !stopsIn(fn, arm, callees),
      )
    );
  });
}

/** `object->count++` or `--object->count`, in a function that is little more than that. */
function counting(fn: IrFunction, step: Instruction): Effect[] {
  const value = step.kind === "assign" && step.place.kind === "field" ? withoutCasts(step.value) : undefined;
  if (step.kind !== "assign" || value?.kind !== "binary" || !"+-".includes(value.operator)) return [];
  const amount = withoutCasts(value.right);
  if (amount.kind !== "integer" || amount.value !== 1n || !areSame(fn, value.left, step.place)) return [];
  const object = pathToPlace(fn, step.place);
  const owner = object?.root;
  if (owner?.role !== "parameter") return [];
  const isGivenOwner = (other: Instruction): boolean =>
    other.kind === "call" && other.args.some((argument) => localReadBy(withoutCasts(argument)) === owner);
  const isTested = fn.blocks.some(
    ({ terminator: end }) => end.kind === "branch" && isComputedFrom(fn, end.condition, owner),
  );
  const change = value.operator === "+" ? "take" : "drop";
  const story = tell(step.at, () => `the count goes ${change === "take" ? "up" : "down"}`);
  return [
    {
      kind: "reference",
      object,
      change,
      isShared: true,
      releases: isTested && instructionsOf(fn).some(isGivenOwner),
      story,
    },
  ];
}

/** The net change that all exits agree on. */
function netChange(
  fn: IrFunction,
  changes: ReadonlyMap<Instruction, Effect["change"]>,
  callees: Callees,
): Effect["change"] | undefined {
  const { successors } = graphOf(fn);
  const pending: [block: number, count: number, hasTaken: boolean][] = [[0, 0, false]];
  const seen = new Set<string>();
  const exits = new Set<number>();
  let alwaysTakes = true;
  for (let next = pending.pop(); next; next = pending.pop()) {
    if (seen.has(next.join())) continue;
    seen.add(next.join());
    const [block] = next;
    let [, count, hasTaken] = next;
    if (stopsIn(fn, block, callees)) continue;
    for (const step of fn.blocks[block]!.instructions) {
      const change = changes.get(step);
      hasTaken ||= count === 0 && (change === "take" || change === "borrow");
      count += change === "take" ? 1 : change === "drop" ? -1 : 0;
      if (change === "unknown" || Math.abs(count) > MOST_COUNT) return "unknown";
    }
    if (fn.blocks[block]!.terminator.kind === "return") {
      exits.add(count);
      alwaysTakes &&= hasTaken;
    }
    for (const successor of successors[block]!) pending.push([successor, count, hasTaken]);
  }
  const [count = 0] = exits;
  if (exits.size > 1 || Math.abs(count) > 1) return "unknown";
  return count === 0 ? (alwaysTakes && exits.size > 0 ? "borrow" : undefined) : count > 0 ? "take" : "drop";
}

/** What the function's several effects on one object come to. */
function netEffect(
  fn: IrFunction,
  alike: readonly { readonly step: Instruction; readonly effect: Effect }[],
  callees: Callees,
): Effect | undefined {
  const change = netChange(fn, new Map(alike.map(({ step, effect }) => [step, effect.change])), callees);
  if (!change) return undefined;
  const takers = alike.filter(({ effect }) => effect.change !== "drop");
  const { step, effect } = takers[0] ?? alike[0]!;
  const story =
    step.kind === "call" ? tell(step.at, () => `\`${calleeName(step)}\` is called`, effect.story) : effect.story;
  const isShared = takers.some((each) => each.effect.isShared);
  return { ...effect, change, isShared, canFail: fn.type.result.kind !== "void", story };
}

/** Holds one judgement's contracts, since each of its look-ups must be recorded for the cache. */
export class Contracts {
  private readonly known = new Map<IrFunction, Map<string, readonly Effect[]>>();

  constructor(
    private readonly callees: Callees,
    private readonly protocols: readonly OwnedProtocol[],
  ) {}

  /** Unless `isThorough`, only callees that are cheap to read and may be wrappers are looked into. */
  effectsOf(from: IrFunction, call: Call, isThorough: boolean, depth = DEPTH): Effect[] {
    if (call.callee.kind !== "function") return [];
    const effects = this.effectsByName(from, call, call.callee, isThorough, depth);
    // A reference may go with the result, and so may whatever a function takes that is known only by name.
    const isUnsure = ({ kind, stem, canFail }: Effect): boolean =>
      kind === "reference" || stem !== undefined
        ? call.result !== undefined
        : canFail === true && goesOnAfterFailure(from, call, this.callees);
    return effects.map((effect) => {
      // Only the judged function's own calls have outcomes to count.
      const isOpen = effect.failure === undefined ? isUnsure(effect) : call.result !== undefined && depth < DEPTH;
      const failure = call.result && depth === DEPTH ? effect.failure : undefined;
      return effect.change === "take" ? { ...effect, failure, change: isOpen ? "unknown" : "take" } : effect;
    });
  }

  private effectsByName(
    from: IrFunction,
    { args }: Call,
    { name, attributes }: Extract<Call["callee"], { kind: "function" }>,
    isThorough: boolean,
    depth: number,
  ): Effect[] {
    const [library, named] = [libraryPrimitive(name), namedPrimitive(name)];
    const subject = args[library?.argument ?? 0];
    const object = (): Effect["object"] => (subject ? pathOfPointer(from, subject) : { root: undefined, steps: "" });
    const declared = this.protocols.flatMap((protocol): Effect[] => {
      const change = protocol.takes.includes(name) ? "take" : protocol.drops.includes(name) ? "drop" : undefined;
      const argument = args[protocol.argument ?? 0];
      return change
        ? [
            {
              kind: "protocol",
              protocol,
              change,
              isShared: false,
              canFail: true,
              object: argument ? pathOfPointer(from, argument) : object(),
            },
          ]
        : [];
    });
    if (library) return [{ ...library, object: object() }, ...declared];
    const model = this.callees.findModel(name, from);
    const [modelled, lock] = [model && modelledPrimitive(model), model?.locking?.lock];
    if (modelled && lock !== undefined) {
      const held =
        typeof lock === "string" ? { root: undefined, steps: lock } : args[lock] && pathOfPointer(from, args[lock]);
      return [{ ...modelled, object: held }, ...declared];
    }
    if (declared.length > 0) return declared;
    const isWanted = depth > 0 && (attributes.definedHere || (!attributes.standard && (isThorough || named)));
    const body = isWanted ? this.callees.findFunction(name, from) : undefined;
    const isFollowed = body && body !== from && (isThorough || instructionsOf(body).length <= LARGEST_WRAPPER);
    const own = isFollowed ? this.contractOf(body, isThorough, depth - 1) : [];
    const atCall = own.map((effect) => ({ ...effect, object: effect.object && pathAtCall(from, args, effect.object) }));
    const isSettled = atCall.some(
      (effect) => effect.kind === named?.kind && effect.object && effect.change !== "unknown",
    );
    // A body may show no effect, as when it spins on an atomic. A name such as `table_lock` then decides.
    return named && !isSettled ? [{ ...named, object: object() }] : atCall;
  }

  contractOf(fn: IrFunction, isThorough: boolean, depth = DEPTH - 1): readonly Effect[] {
    const variants = remember(this.known, fn, () => new Map());
    return remember(variants, `${isThorough} ${depth}`, () => {
      const steps = instructionsOf(fn);
      const found = steps.flatMap((step) => {
        const effects = step.kind === "call" ? this.effectsOf(fn, step, isThorough, depth) : [];
        const counts = steps.length <= LARGEST_WRAPPER ? counting(fn, step) : [];
        return [...effects, ...counts].map((effect) => ({ step, effect }));
      });
      const byObject = groupBy(found, ({ effect }) => keyOfEffect(effect) ?? effect.kind);
      return [...byObject.values()].flatMap((alike) => netEffect(fn, alike, this.callees) ?? []);
    });
  }
}
