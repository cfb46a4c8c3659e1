/**
 * Chooses macro values that turn on `#if` arms that are off. An arm needs its own condition and those of the arms
 * around it to hold, and those of their earlier siblings to fail. Each condition is forced by walking its tree and
 * changing one name at a time. Names that an arm relies on are then settled, and further arms join the same
 * configuration only if they can leave those names alone. The caller runs the result to see what really came on.
 */
import { remember } from "../../common/collections.js";
import type { Arm } from "./arms.js";
import {
  conditionOf,
  evaluate,
  holds,
  leavesOf,
  namesOf,
  operandsOf,
  type Condition,
  type Names,
} from "./condition.js";
import { ConditionScope, type Forced } from "./condition-scope.js";
import type { Environment, Preprocessed } from "./directives.js";
import type { Macro } from "./macro.js";
import type { Directive } from "./outline.js";
import { areCertainRivals, areRivals, namesPlatform, systemMacroOf, TARGET_MACROS } from "./platforms.js";

/** These say that the code is not C, or not meant for us. */
const NEVER_FORCED = /^(?:__cplusplus|__OBJC__|__ASSEMBLER__|__ASSEMBLY__|__CVERIFY__)$/;

/** Each arm is checked against all those chosen before it, so the work grows with the square of this. */
const MOST_ARMS_AT_ONCE = 1000;

class Choice {
  constructor(
    readonly forced = new Map<string, "defined" | "undefined" | bigint>(),
    readonly settled = new Set<string>(),
  ) {}

  copy(): Choice {
    return new Choice(new Map(this.forced), new Set(this.settled));
  }
}

/** Keeping a function's arms apart may cost this many more configurations, and is tried for this many arms. */
const MOST_SPARE_CONFIGURATIONS = 2;
const MOST_ARMS_KEPT_APART = 32;

/** Chooses the configurations of one file. */
export class Configurer {
  /** The names of platforms that the file tests as flags. */
  private readonly platformFlags: ReadonlySet<string>;
  /** For each function, the other names that conditions in its body test. */
  private readonly namesByBody = new Map<number, Set<string>>();

  constructor(
    all: readonly Arm[],
    private readonly unit: Preprocessed,
    private readonly environment: Environment,
  ) {
    this.platformFlags = new Set(all.flatMap(({ directive }) => flagsOf(conditionOf(directive))).filter(namesPlatform));
    for (const { body, directive } of all)
      for (const name of body === undefined ? [] : namesOf(conditionOf(directive)))
        if (!namesPlatform(name)) remember(this.namesByBody, body!, () => new Set()).add(name);
  }

  /** One configuration for as many of `wanted` as agree, and the arms that it is meant to turn on. */
  choose(wanted: readonly Arm[], keepsApart: boolean): { forced: Forced; arms: Arm[] } {
    let choice = new Choice();
    const arms: Arm[] = [];
    const candidates = wanted.slice(0, MOST_ARMS_AT_ONCE);
    for (const arm of candidates) {
      const extended = this.turnOn(arm, choice, true);
      if (!extended || (keepsApart && this.mixes(arm, choice, extended))) continue;
      choice = extended;
      arms.push(arm);
    }
    // An arm that itself asks for two rivals shows that we misread their names. It gets a configuration of its own.
    for (const arm of arms.length === 0 ? candidates : []) {
      const alone = this.turnOn(arm, choice, false);
      if (alone) return { forced: alone.forced, arms: [arm] };
    }
    return { forced: choice.forced, arms };
  }

  /** How many configurations it takes to keep the independent arms of each function apart; 0 when that is too many. */
  countKeptApart(wanted: readonly Arm[], most: number): number {
    if (wanted.length > MOST_ARMS_KEPT_APART || [...this.namesByBody.values()].every(({ size }) => size < 2)) return 0;
    const count = (keepsApart: boolean): number => {
      let configurations = 0;
      for (let left = wanted; configurations <= most; configurations++) {
        const { arms } = this.choose(left, keepsApart);
        if (arms.length === 0) break;
        left = left.filter((arm) => !arms.includes(arm));
      }
      return configurations;
    };
    const apart = count(true);
    return apart <= Math.min(most, count(false) + MOST_SPARE_CONFIGURATIONS) ? apart : 0;
  }

  /** Whether some function would get both a macro that is forced for this arm, and one that the arm does not ask about. */
  private mixes(arm: Arm, before: Choice, after: Choice): boolean {
    const own = new Set(requirementsOf(arm).flatMap(({ directive }) => namesOf(conditionOf(directive))));
    const added = [...after.forced.keys()].filter((name) => !before.forced.has(name));
    const foreign = [...before.forced.keys()].filter((name) => !own.has(name));
    return [...this.namesByBody.values()].some(
      (names) => added.some((name) => names.has(name)) && foreign.some((name) => names.has(name)),
    );
  }

  private turnOn(arm: Arm, start: Choice, heedsSpelling: boolean): Choice | undefined {
    for (let level: Arm | undefined = arm; level; level = level.parent) if (level.hasError) return undefined;
    const { unit, environment } = this;
    const flags = heedsSpelling ? this.platformFlags : undefined;
    let time = 0;
    let choice: Choice | undefined = start;
    for (const { directive, truth } of requirementsOf(arm)) {
      time = unit.testedAt.get(directive) ?? time;
      choice &&= new Forcer(unit, environment, time, directive, flags).force(conditionOf(directive), truth, choice);
    }
    return choice;
  }
}

/** The conditions that must hold or fail for an arm to be on, in source order. */
function requirementsOf(arm: Arm): { directive: Directive; truth: boolean }[] {
  const requirements: { directive: Directive; truth: boolean }[] = [];
  for (let level: Arm | undefined = arm; level; level = level.parent)
    for (let each: Arm | undefined = level; each; each = each.previous)
      requirements.push({ directive: each.directive, truth: each === level });
  return requirements.reverse();
}

/** The names that are tested for being on. In `OS == OS_WIN` both are numbers, and all of that kind are defined. */
function flagsOf(condition: Condition): string[] {
  if ("name" in condition) return [condition.name];
  const isLogical = "operator" in condition && ["!", "&&", "||"].includes(condition.operator);
  if (isLogical) return operandsOf(condition).flatMap(flagsOf);
  const names = namesOf(condition);
  return names.length === 1 ? names : [];
}

class Forcer {
  constructor(
    private readonly unit: Preprocessed,
    private readonly environment: Environment,
    private readonly time: number,
    private readonly directive: Directive,
    /** Undefined when only certain rivals are kept apart. */
    private readonly platformFlags: ReadonlySet<string> | undefined,
  ) {}

  force(condition: Condition, truth: boolean, choice: Choice): Choice | undefined {
    if (condition.kind === "unary" && condition.operator === "!") return this.force(condition.operand, !truth, choice);
    if (condition.kind === "binary" && (condition.operator === "&&" || condition.operator === "||")) {
      const { left, right } = condition;
      if (truth === (condition.operator === "&&")) {
        const half = this.force(left, truth, choice);
        return half && this.force(right, truth, half);
      }
      const [first, second] = holds(right, this.names(choice)) === truth ? [right, left] : [left, right];
      return this.force(first, truth, choice) ?? this.force(second, truth, choice);
    }
    const leaves = leavesOf(condition);
    const satisfies = (candidate: Choice): boolean => holds(condition, this.names(candidate)) === truth;
    const isSatisfied = satisfies(choice);
    if (leaves.every((leaf) => !("name" in leaf) || choice.settled.has(leaf.name)) && isSatisfied) return choice;
    const found = isSatisfied ? choice.copy() : this.changes(leaves, choice).find(satisfies);
    for (const leaf of leaves) if ("name" in leaf) found?.settled.add(leaf.name);
    return found;
  }

  /** Each way to change one name to a value near those in the condition. */
  private changes(leaves: readonly Condition[], choice: Choice): Choice[] {
    const names = this.names(choice);
    const near = leaves.slice(0, 8).flatMap((leaf) => [0n, 1n, -1n].map((step) => evaluate(leaf, names).value + step));
    return leaves.slice(0, 8).flatMap((leaf) => {
      if (!("name" in leaf) || NEVER_FORCED.test(leaf.name)) return [];
      const values = leaf.kind === "defined" ? (["defined", "undefined"] as const) : new Set([1n, 0n, ...near]);
      return [...values].flatMap((value) => this.assign(leaf.name, value, choice) ?? []);
    });
  }

  private assign(name: string, value: "defined" | "undefined" | bigint, choice: Choice): Choice | undefined {
    // A name that was only required to be defined may still be given a value.
    const refines = typeof value === "bigint" && choice.forced.get(name) === "defined";
    if (choice.settled.has(name) && !refines) return undefined;
    const changed = choice.copy();
    changed.forced.set(name, value);
    if (value === "undefined" || value === 0n) return changed;
    return namesPlatform(name) ? this.commitToPlatform(name, changed) : changed;
  }

  /** Turns off the rivals of a name that is on, and keeps them off. */
  private commitToPlatform(name: string, choice: Choice): Choice | undefined {
    const { platformFlags } = this;
    const names = this.names(choice);
    for (const rival of [...TARGET_MACROS, ...(platformFlags ?? choice.forced.keys())]) {
      if (!(platformFlags ? areRivals : areCertainRivals)(name, rival)) continue;
      if (names.isDefined(rival) && choice.forced.get(rival) !== 0n) {
        if (choice.settled.has(rival)) return undefined;
        choice.forced.set(rival, "undefined");
      }
      choice.settled.add(rival);
    }
    // Or else `#ifndef _WIN32` would stay on beside `#ifdef OS_WIN`.
    const system = systemMacroOf(name);
    if (system === undefined || !platformFlags?.has(system) || names.isDefined(system)) return choice;
    const implied = this.assign(system, "defined", choice);
    implied?.settled.add(system);
    return implied;
  }

  private names({ forced }: Choice): Names {
    const { source } = this.directive;
    const macro = (name: string): Macro | undefined =>
      (forced.get(name) ?? "defined") === "defined" ? this.unit.macros.get(name, this.time) : undefined;
    const scope = new ConditionScope({
      forced,
      macro,
      presumed: (name) => this.environment.presumed(name),
      hasInclude: () => false,
    });
    return scope.expanding(source);
  }
}
