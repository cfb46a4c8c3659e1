/** Compares the contracts of touched functions with those that they had in the base. */
import { isNamedAsReleaser } from "../../analysis/contracts/habits.js";
import { recordDestroyedBy } from "../../analysis/contracts/members.js";
import type { ContractExtent } from "../../analysis/judgement.js";
import type { Contract } from "../../finding/contract.js";
import type { FunctionDefinition, TranslationUnit } from "../../ir/api.js";
import { attempt } from "../attempt.js";
import { spellLookup, type Basis } from "../program/answers.js";
import type { Footprint } from "./footprint.js";
import { differInHazards } from "./hazards.js";
import type { Selection } from "./selection.js";
import { Session } from "./session.js";
import type { NewMember, Side, Task } from "./task.js";

interface StoredContract {
  readonly contract: Contract;
  readonly basis: Basis;
}

interface Wanted {
  readonly unit: TranslationUnit;
  readonly definition: FunctionDefinition;
  readonly extent: ContractExtent;
}

/** The function's contract, kept under its hash for as long as its look-ups get the same answers. Undefined if it cannot be read. */
async function contractFor(
  session: Session,
  side: Side,
  { unit, definition, extent }: Wanted,
  footprint: Footprint,
): Promise<Contract | undefined> {
  const { cache, analysisDigest } = session;
  const answers = session.answers(side);
  const hash = cache && attempt(() => definition.hash());
  // A caller of a changed function has one hash and two contracts, which would displace each other under one name.
  const nameOn = (each: Side): string =>
    JSON.stringify([
      "contract",
      extent,
      analysisDigest,
      unit.path,
      unit.dialect,
      unit.configuration,
      definition.name,
      hash,
      each,
    ]);
  const names = [nameOn(side), nameOn(side === "head" ? "base" : "head")];
  for (const stored of (await cache?.getMany<StoredContract>(names)) ?? []) {
    if (!stored || !(await answers.holds(stored.basis, unit))) continue;
    footprint.addLookups(side, unit, stored.basis);
    return stored.contract;
  }
  const lowered = definition.lower();
  if (lowered.kind === "skipped") return undefined;
  const { contract, lookups } = session.engineFor(session.revision(side), unit).analyzer.contractOf(lowered.ir, extent);
  if (cache) {
    const basis = answers.basisOf(lookups.map(spellLookup), unit);
    footprint.addLookups(side, unit, basis);
    await cache.putMany([[nameOn(side), { contract, basis }]]);
  }
  return contract;
}

function namesakeInBase(
  session: Session,
  { counterpart }: Task,
  configuration: string,
  { definition: { name }, extent }: Wanted,
): Wanted | undefined {
  const unit = session.revision("base").view(counterpart!, configuration);
  const definition = unit.functions.find((each) => each.name === name && each.at.file === counterpart);
  return definition && { unit, definition, extent };
}

/** Each is asked about only when its turn comes, since a supervisor takes the question as the sign that it has begun. */
function* notLeft(session: Session, { functions }: Selection, footprint: Footprint): Generator<FunctionDefinition> {
  for (const { definition } of functions) {
    if (session.whyLeave?.(definition.name) === undefined) yield definition;
    else footprint.isRepeatable = false;
  }
}

/** The selected functions whose contracts differ from those of their namesakes in the base, in what may break a caller. */
export async function changedContracts(
  session: Session,
  task: Task,
  selection: Selection,
  footprint: Footprint,
): Promise<string[]> {
  const changed: string[] = [];
  for (const definition of notLeft(session, selection, footprint)) {
    const wanted: Wanted = { unit: selection.unit, definition, extent: "whole" };
    const twin = namesakeInBase(session, task, selection.configuration, wanted);
    const now = twin && (await contractFor(session, "head", wanted, footprint));
    const before = twin && now && (await contractFor(session, "base", twin, footprint));
    if (now && before && differInHazards(now, before)) changed.push(definition.name);
  }
  return changed;
}

/** The selected functions that give a destructor in their file, which is not judged anyway, a new member to release. */
export async function newMembers(
  session: Session,
  task: Task,
  selection: Selection,
  judged: ReadonlySet<string>,
  footprint: Footprint,
): Promise<NewMember[]> {
  const { unit, configuration } = selection;
  if (task.counterpart === undefined || selection.functions.length === 0) return [];
  const releasers = unit.functions.filter(
    ({ name, at }) => !judged.has(name) && isNamedAsReleaser(name) && at.file === unit.path,
  );
  const found: NewMember[] = [];
  for (const definition of releasers.length > 0 ? notLeft(session, selection, footprint) : []) {
    const wanted: Wanted = { unit, definition, extent: "members" };
    const { members = [] } = (await contractFor(session, "head", wanted, footprint)) ?? {};
    if (members.length === 0) continue;
    const twin = namesakeInBase(session, task, configuration, wanted);
    const before = twin && (await contractFor(session, "base", twin, footprint));
    const gained = members.filter(
      ({ record, member }) => !before?.members.some((old) => old.record === record && old.member === member),
    );
    const destructors = releasers.filter((each) => gained.some(({ record }) => destroys(each, record)));
    if (destructors.length > 0)
      found.push({ constructorName: definition.name, destructors: destructors.map(({ name }) => name) });
  }
  return found;
}

function destroys(definition: FunctionDefinition, record: string): boolean {
  const lowered = definition.lower();
  return lowered.kind === "lowered" && recordDestroyedBy(lowered.ir) === record;
}
