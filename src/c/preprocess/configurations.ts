/**
 * Chooses macro values that turn on `#if` arms that are off. An arm needs its own condition and those of the arms
 * around it to hold, and those of their earlier siblings to fail. Each condition is forced by walking its tree and
 * changing one name at a time. Names that an arm relies on are then settled, and further arms join the same
 * configuration only if they can leave those names alone. The caller runs the result to see what really came on.
 */
import { makeToken, type Token } from "../token.js";
import { conditionOf, evaluate, holds, operandsOf, type Condition, type Names } from "./condition.js";
import { ConditionScope, type Forced } from "./condition-scope.js";
import type { Environment, Preprocessed } from "./directives.js";
import type { Macro } from "./macro.js";
import type { Directive, Outline } from "./outline.js";

export interface Arm {
  readonly directive: Directive;
  readonly parent: Arm | undefined;
  readonly previous: Arm | undefined;
  /** The lines between its directive and the next. */
  readonly firstLine: number;
  readonly lastLine: number;
  hasCode: boolean;
  hasError: boolean;
}

/** In source order, so an arm comes after those that enclose it. */
export function armsOf({ parts, source }: Outline): Arm[] {
  const arms: Arm[] = [];
  const open: Arm[] = [];
  parts.forEach((part, index) => {
    const previous = open.at(-1)?.directive.armEnd === index ? open.pop() : undefined;
    const parent = open.at(-1);
    if (part.kind === "directive" && part.armEnd >= 0) {
      const end = parts[part.armEnd];
      const lastLine = end ? source.lineAt(end.start) - 1 : Infinity;
      const firstLine = source.lineAt(part.end) + 1;
      const arm = { directive: part, parent, previous, firstLine, lastLine, hasCode: false, hasError: false };
      arms.push(arm);
      open.push(arm);
    } else if (parent && part.kind === "run") parent.hasCode = true;
    else if (parent && part.kind === "directive" && part.name === "error") parent.hasError = true;
  });
  return arms;
}

/** The innermost arm that holds a line. */
export function armAt(arms: readonly Arm[], line: number): Arm | undefined {
  let [low, high] = [0, arms.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (arms[middle]!.firstLine <= line) low = middle + 1;
    else high = middle;
  }
  let arm = arms[low - 1];
  while (arm && arm.lastLine < line) arm = arm.parent;
  return arm;
}

/** Of each list, one target defines the macros of one entry only. */
const ALTERNATIVES = [
  [
    "__linux__ __linux __gnu_linux__ linux __ANDROID__",
    "_WIN32 _WIN64 WIN32 __MINGW32__ __MINGW64__ _MSC_VER _WIN32_WCE",
    "__APPLE__ __MACH__",
    ..."__FreeBSD__ __OpenBSD__ __NetBSD__ __DragonFly__ __sun _AIX __MVS__ __HAIKU__ __QNX__ __CYGWIN__ __hpux".split(
      " ",
    ),
  ],
  [
    "__x86_64__ __x86_64 __amd64__ __amd64 _M_X64",
    "__i386__ __i386 _M_IX86",
    "__aarch64__ __arm64__",
    "__arm__",
    "__riscv",
  ],
].map((entries) => entries.map((entry) => entry.split(" ")));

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

/** One configuration for as many of `wanted` as agree, and the arms that it is meant to turn on. */
export function chooseConfiguration(
  wanted: readonly Arm[],
  unit: Preprocessed,
  environment: Environment,
): { forced: Forced; arms: Arm[] } {
  let choice = new Choice();
  const arms: Arm[] = [];
  for (const arm of wanted.slice(0, MOST_ARMS_AT_ONCE)) {
    const extended = turnOn(arm, choice, unit, environment);
    if (!extended) continue;
    choice = extended;
    arms.push(arm);
  }
  return { forced: choice.forced, arms };
}

function turnOn(arm: Arm, start: Choice, unit: Preprocessed, environment: Environment): Choice | undefined {
  const requirements: { directive: Directive; truth: boolean }[] = [];
  for (let level: Arm | undefined = arm; level; level = level.parent) {
    if (level.hasError) return undefined;
    for (let each: Arm | undefined = level; each; each = each.previous) {
      requirements.push({ directive: each.directive, truth: each === level });
    }
  }
  let time = 0;
  let choice: Choice | undefined = start;
  for (const { directive, truth } of requirements.reverse()) {
    time = unit.testedAt.get(directive) ?? time;
    choice &&= new Forcer(unit, environment, time, directive).force(conditionOf(directive), truth, choice);
  }
  return choice;
}

function leavesOf(condition: Condition): Condition[] {
  const operands = operandsOf(condition);
  return operands.length === 0 ? [condition] : operands.flatMap(leavesOf);
}

class Forcer {
  constructor(
    private readonly unit: Preprocessed,
    private readonly environment: Environment,
    private readonly time: number,
    private readonly directive: Directive,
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
    const entries = ALTERNATIVES.find((list) => list.some((entry) => entry.includes(name))) ?? [];
    const names = this.names(choice);
    for (const rival of entries.filter((entry) => !entry.includes(name)).flat()) {
      if (names.isDefined(rival)) {
        if (choice.settled.has(rival)) return undefined;
        changed.forced.set(rival, "undefined");
      }
      changed.settled.add(rival);
    }
    return changed;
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
    const token = (kind: Token["kind"], text: string): Token =>
      makeToken(kind, text, { source, start: 0, end: 0 }, false, undefined);
    return {
      isDefined: (name) => scope.isDefined(name),
      valueOf: (name, args) => {
        const call = args ? [token("punctuator", "("), ...args, token("punctuator", ")")] : [];
        return scope.evaluate([token("identifier", name), ...call]);
      },
    };
  }
}
