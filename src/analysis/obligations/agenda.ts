/** Chooses, before a function's paths are walked, the locks and counts that are worth following along them. */
import { groupBy } from "../../common/collections.js";
import type { Call, IrFunction } from "../../ir/ir.js";
import type { Callees } from "../flow/callees.js";
import { instructionsOf } from "../flow/operands.js";
import { Contracts, keyOfEffect } from "./contract.js";
import type { Effect, OwnedProtocol } from "./effect.js";

export interface Agenda {
  readonly effects: ReadonlyMap<Call, readonly Effect[]>;
  /** The keys of what is followed. An effect on anything else may be on one of these under another name. */
  readonly followed: ReadonlySet<string>;
}

function followedAmong(effects: readonly Effect[]): Set<string> {
  const followed = new Set<string>();
  for (const [key, alike] of groupBy(effects, keyOfEffect)) {
    const has = (change: Effect["change"]): boolean => alike.some((effect) => effect.change === change);
    const isSure = alike.every(({ kind, stem }) => kind !== "reference" && stem === undefined);
    const isPaired =
      has("take") &&
      alike.some(({ change, kind, releases }) => change === "drop" && (kind !== "reference" || releases));
    if (key !== undefined && (isPaired || (isSure && (has("take") || has("drop"))))) followed.add(key);
  }
  return followed;
}

/** Undefined for a function that plainly takes and drops nothing, whose callees are then not read for this. */
export function agendaOf(
  fn: IrFunction,
  callees: Callees,
  protocols: readonly OwnedProtocol[] = [],
): Agenda | undefined {
  const contracts = new Contracts(callees, protocols);
  const calls = instructionsOf(fn).filter((step) => step.kind === "call");
  if (followedAmong(calls.flatMap((call) => contracts.effectsOf(fn, call, protocols.length > 0))).size === 0)
    return undefined;
  const effects = new Map(calls.map((call) => [call, contracts.effectsOf(fn, call, true)]));
  return { effects, followed: followedAmong([...effects.values()].flat()) };
}
