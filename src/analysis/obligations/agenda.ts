/** Chooses, before a function's paths are walked, the locks and counts that are worth following along them. */
import { groupBy } from "../../common/collections.js";
import type { Call, IrFunction } from "../../ir/ir.js";
import type { Callees } from "../flow/callees.js";
import { instructionsOf } from "../flow/operands.js";
import { Contracts, keyOfEffect } from "./contract.js";
import type { Effect } from "./effect.js";

export interface Agenda {
  readonly effects: ReadonlyMap<Call, readonly Effect[]>;
  /** The keys of what is followed. An effect on anything else may be on one of these under another name. */
  readonly followed: ReadonlySet<string>;
}

function followedAmong(effects: readonly Effect[]): Set<string> {
  const followed = new Set<string>();
  for (const [key, alike] of groupBy(effects, keyOfEffect)) {
    const has = (change: Effect["change"]): boolean => alike.some((effect) => effect.change === change);
    const isSure = alike.every(({ kind, stem }) => kind === "lock" && stem === undefined);
    const isPaired =
      has("take") && alike.some(({ change, kind, releases }) => change === "drop" && (kind === "lock" || releases));
    if (key !== undefined && (isPaired || (isSure && (has("take") || has("drop"))))) followed.add(key);
  }
  return followed;
}

/** Undefined for a function that plainly takes and drops nothing, whose callees are then not read for this. */
export function agendaOf(fn: IrFunction, callees: Callees): Agenda | undefined {
  const contracts = new Contracts(callees);
  const calls = instructionsOf(fn).filter((step) => step.kind === "call");
  if (followedAmong(calls.flatMap((call) => contracts.effectsOf(fn, call, false))).size === 0) return undefined;
  const effects = new Map(calls.map((call) => [call, contracts.effectsOf(fn, call, true)]));
  return { effects, followed: followedAmong([...effects.values()].flat()) };
}
