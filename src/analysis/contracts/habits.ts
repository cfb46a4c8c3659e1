/** What the rest of the repository does with a function or a variable, as counts with examples. */

import type { Location } from "../../c/location.js";
import type { CallUse, Fate, Treatment, UseSite } from "../../c/usage/usage.js";
import { groupBy } from "../../common/collections.js";
import type { Global, IrFunction } from "../../ir/ir.js";
import type { Story } from "../values/story.js";
import type { Knowledge } from "./knowledge.js";
import type { Outlet } from "./products.js";

/** `count` of `total` other sites keep it. */
export interface Habit {
  readonly count: number;
  readonly total: number;
  readonly examples: readonly UseSite[];
}

export interface ReleaseHabit extends Habit {
  readonly releaser: string;
  /** Each as `callee index`. Other sites release it after these have had it, so they do not take it over. */
  readonly borrowers: readonly string[];
}

const MOST_EXAMPLES = 2;
const RELEASING =
  /^(?:x?free\w*|\w*free|destroy|release|delete|del|close|dispose|unref|x?decref|put|drop|end|stop|fini|finish|cleanup|uninit|deinit|discard|clear|abort)$/;
const FAMILY_PREFIX = "released by ";

export function wordsOfName(name: string): string[] {
  return name.split(/_+|(?<=[a-z])(?=[A-Z])/).map((word) => word.toLowerCase());
}

/** Only picks among the calls that a count or a sibling path already points to. */
export function isNamedAsReleaser(name: string): boolean {
  return wordsOfName(name).some((word) => RELEASING.test(word));
}

/** The family of what is known only by the function that takes it back. */
export function familyOfReleaser(releaser: string): string {
  return FAMILY_PREFIX + releaser;
}

export function releaserIn(family: string): string | undefined {
  return family.startsWith(FAMILY_PREFIX) ? family.slice(FAMILY_PREFIX.length) : undefined;
}

function habitOf(keeping: readonly UseSite[], total: number): Habit {
  const examples = [
    ...groupBy(
      keeping.filter(({ position }) => position),
      (site) => site.function,
    ).values(),
  ];
  return {
    count: keeping.length,
    total,
    examples: examples
      .slice(0, MOST_EXAMPLES)
      .flatMap((sites) => sites.slice(0, 1))
      .map(({ file, function: name, position }) => ({ file, function: name, position })),
  };
}

/** At least `least` sites keep it, and at least that share. */
export function isKept({ count, total }: Habit, least: number, share: number): boolean {
  return count >= least && count >= share * total;
}

/** The count and the examples, as steps of a trace. `deed` completes "other calls of `f`". */
export function storyOfHabit({ count, total, examples }: Habit, at: Location, sites: string, deed: string): Story {
  return () => [
    { at, message: `${count} of ${total} other ${sites} ${deed}` },
    ...examples.flatMap(({ file, function: name, position }) =>
      position ? [{ at: { file, ...position }, message: `as \`${name}\` does here` }] : [],
    ),
  ];
}

/** Who asks: the sites in that function are not counted. */
export interface Asker extends Pick<IrFunction, "name" | "unit"> {
  /** Only its own file's sites are. */
  readonly isLocal?: boolean;
}

function isOther({ name, unit }: Asker): (site: UseSite) => boolean {
  return (site) => site.function !== name || site.file !== unit;
}

function callsOf(knowledge: Knowledge, asker: Asker, name: string): readonly CallUse[] {
  const body = knowledge.findFunction(name, asker.unit);
  const isStatic = asker.isLocal ?? (body?.isStatic && body.at.file === asker.unit);
  return knowledge.findUsage(name, asker.unit, isStatic ? "file" : "repository").calls;
}

function fateAt({ result, args }: CallUse, outlet: Outlet): Fate | undefined {
  return outlet === "result" ? result : args[outlet]?.isAddress ? args[outlet].fate : undefined;
}

function testingAmong(sites: readonly (UseSite & { readonly treatment: Treatment | undefined })[]): Habit {
  const counted = sites.filter(({ treatment }) => treatment === "tested" || treatment === "untested");
  return habitOf(
    counted.filter(({ treatment }) => treatment === "tested"),
    counted.length,
  );
}

/** How many other calls test what it gives, of those that use it. */
export function testingHabit(knowledge: Knowledge, asker: Asker, name: string, outlet: Outlet): Habit {
  return testingAmong(
    callsOf(knowledge, asker, name)
      .filter(isOther(asker))
      .map((call) => ({ ...call, treatment: fateAt(call, outlet)?.treatment })),
  );
}

/** How many other calls look at its result at all. */
export function heedingHabit(knowledge: Knowledge, asker: Asker, name: string): Habit {
  const calls = callsOf(knowledge, asker, name).filter(isOther(asker));
  return habitOf(
    calls.filter(({ result }) => result.treatment !== "unused" || result.isKept),
    calls.length,
  );
}

/** How many other functions test the variable before they follow it. */
export function globalTestingHabit(knowledge: Knowledge, asker: Asker, { name, key }: Global): Habit {
  const { reads } = knowledge.findUsage(name, asker.unit, key === name ? "repository" : "file");
  return testingAmong(reads.filter(isOther(asker)));
}

function borrowersIn({ givenTo }: Fate, releaser: string): string[] {
  const last = givenTo.findLastIndex(({ callee }) => callee === releaser);
  // `if (add(list, item) < 0) { release(item); }` says that `add` keeps it when it succeeds.
  const end = givenTo[last]?.isNested ? last - 1 : last;
  return givenTo
    .slice(0, Math.max(0, end))
    .filter(({ callee }) => callee !== releaser)
    .map(({ callee, index }) => `${callee} ${index}`);
}

/** The function to which other calls give what they got there, of those that neither return nor store it. */
export function releaseHabit(
  knowledge: Knowledge,
  asker: Asker,
  name: string,
  outlet: Outlet,
): ReleaseHabit | undefined {
  const sites = callsOf(knowledge, asker, name).flatMap((call) => {
    const fate = fateAt(call, outlet);
    const releaser = fate?.givenTo.findLast(({ callee }) => isNamedAsReleaser(callee))?.callee;
    const isCounted = fate && (releaser !== undefined || (!fate.isKept && isOther(asker)(call)));
    return isCounted ? [{ ...call, fate, releaser }] : [];
  });
  const [[releaser, keeping] = []] = [...groupBy(sites, (site) => site.releaser)]
    .filter(([callee]) => callee !== undefined && callee !== name)
    .toSorted(([, a], [, b]) => b.length - a.length);
  if (releaser === undefined || !keeping) return undefined;
  const borrowers = [...new Set(keeping.flatMap(({ fate }) => borrowersIn(fate, releaser)))];
  return { ...habitOf(keeping, sites.length), releaser, borrowers };
}

/** How many calls pass `sizeof` of one argument as the other, of those that pass any `sizeof` there. */
export function lengthHabit(knowledge: Knowledge, asker: Asker, name: string, pointer: number, length: number): Habit {
  const calls = callsOf(knowledge, asker, name).filter(({ args }) => args[length]?.measures !== undefined);
  return habitOf(
    calls.filter(({ args }) => args[length]!.measures === pointer),
    calls.length,
  );
}

/** Whether callers dispose of the argument themselves: it is an address, or goes to a releaser next. */
export function isDisposedByCallers(knowledge: Knowledge, fn: IrFunction, index: number): boolean {
  return callsOf(knowledge, fn, fn.name).some(({ args }) => {
    const { isAddress, fate } = args[index] ?? {};
    return isAddress === true || fate?.givenTo.some(({ callee }) => callee !== fn.name && isNamedAsReleaser(callee));
  });
}
