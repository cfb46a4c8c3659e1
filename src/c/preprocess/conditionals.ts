/** The conditionals near a point of a file, and what their other arms hold. None of it depends on macros. */
import { remember } from "../../common/collections.js";
import { tokensOf } from "../lexer.js";
import { bracketStep } from "../syntax/range.js";
import type { Extent } from "../token.js";
import { conditionOf, namesOf } from "./condition.js";
import { Macro } from "./macro.js";
import { opensConditional, operandOf, type Directive, type Outline } from "./outline.js";

/** An `#if` with all its arms, seen from one of them. */
export interface Conditional {
  /** The directives that decide whether that arm is taken. */
  readonly tests: readonly Directive[];
  /** What the other arms hold. */
  otherParts(): Outline["parts"];
}

interface Group {
  /** The index of each arm's directive, and then that of the `#endif`. */
  readonly bounds: readonly number[];
  readonly start: number;
  readonly end: number;
}

const groupsByOutline = new WeakMap<Outline, readonly Group[]>();

/** All but the include guard. */
function groupsOf(outline: Outline): readonly Group[] {
  return remember(groupsByOutline, outline, () => {
    const { parts } = outline;
    const groups: Group[] = [];
    parts.forEach((part, index) => {
      if (part.kind !== "directive" || !opensConditional(part.name)) return;
      const bounds = [index];
      for (let arm: (typeof parts)[number] | undefined = part; arm?.kind === "directive" && arm.armEnd >= 0;) {
        bounds.push(arm.armEnd);
        arm = parts[arm.armEnd];
      }
      if (!isGuard(outline, part, bounds))
        groups.push({ bounds, start: part.start, end: parts[bounds.at(-1)!]?.start ?? Infinity });
    });
    return groups;
  });
}

/** A guard defines the name that it tests. So does a default value, but that is all there is to its arm. */
function isGuard({ parts }: Outline, directive: Directive, [first, end, ...more]: readonly number[]): boolean {
  const next = parts[first! + 1];
  if (more.length > 0 || next?.kind !== "directive" || next.name !== "define") return false;
  if (!namesOf(conditionOf(directive)).includes(operandOf(next))) return false;
  return end! - first! > 2 && (end! >= parts.length - 1 || Macro.definedBy(next).shape.body.length === 0);
}

function seenFrom({ parts }: Outline, { bounds }: Group, arm: number): Conditional {
  return {
    tests: bounds.slice(0, arm + 1).map((index) => parts[index] as Directive),
    otherParts: () => [...parts.slice(bounds[0], bounds[arm]), ...parts.slice(bounds[arm + 1], bounds.at(-1))],
  };
}

export function conditionalsAround(outline: Outline, offset: number): Conditional[] {
  const isBefore = (index: number): boolean => (outline.parts[index]?.start ?? Infinity) <= offset;
  return groupsOf(outline)
    .filter(({ start, end }) => start < offset && offset < end)
    .map((group) => seenFrom(outline, group, group.bounds.findLastIndex(isBefore)));
}

/** Each is seen from its last arm. */
export function conditionalsWithin(outline: Outline, { start, end }: Extent): Conditional[] {
  return groupsOf(outline)
    .filter((group) => start < group.start && group.start < end)
    .map((group) => seenFrom(outline, group, group.bounds.length - 2));
}

export function includesIn(conditional: Conditional): boolean {
  return conditional.otherParts().some((part) => part.kind === "directive" && part.name === "include");
}

/** Whether another arm declares a macro's name, or defines it otherwise. */
export function declaresIn(conditional: Conditional, macro: Macro): boolean {
  const { name } = macro;
  const bodyOf = ({ shape }: Macro): string => shape.body.map(({ text }) => text).join(" ");
  return conditional.otherParts().some((part) => {
    if (part.kind === "run")
      return part.source.text.slice(part.start, part.end).includes(name) && namesOutsideBodies(part, name);
    if (part.name !== "define" || operandOf(part) !== name) return false;
    return bodyOf(Macro.definedBy(part)) !== bodyOf(macro);
  });
}

/** In a function's body a name is only used. Other braces, such as an enumeration's, may declare it. */
function namesOutsideBodies(code: Extent, name: string): boolean {
  let depth = 0;
  return tokensOf(code).some((token, index, tokens) => {
    if (depth > 0 || (token.text === "{" && tokens[index - 1]?.text === ")")) depth += bracketStep(token);
    return depth === 0 && token.text === name;
  });
}
