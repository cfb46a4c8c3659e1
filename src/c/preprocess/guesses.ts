/**
 * Tells which conditionals were decided by macros that nothing defines, or that were forced. With no `config.h` such a
 * choice is a guess, and the arm that it picks often holds stubs for a feature that real builds have.
 */
import { remember } from "../../common/collections.js";
import type { SourceText } from "../source-text.js";
import type { Extent } from "../token.js";
import { conditionOf, holds, leavesOf, type Condition } from "./condition.js";
import { ConditionScope, type Forced } from "./condition-scope.js";
import { conditionalsAround, conditionalsWithin, declaresIn, includesIn, type Conditional } from "./conditionals.js";
import { isShippedPath } from "./includes.js";
import type { Macro, MacroTable } from "./macro.js";
import type { Directive, Outline } from "./outline.js";

/** A longer body is no mere constant. */
const MOST_STUB_TOKENS = 24;

/** That these are undefined is a fact about C. */
const KNOWN_UNDEFINED = /^(?:__cplusplus|__OBJC__|__ASSEMBLER__|__ASSEMBLY__)$/;

/** What running a unit's directives has found so far. */
interface Unit {
  readonly files: ReadonlySet<Outline>;
  readonly macros: MacroTable;
  readonly testedAt: ReadonlyMap<Directive, number>;
}

export class Guesses {
  private readonly guessedTests = new Map<Directive, boolean>();
  private readonly guessedMacros = new Map<Macro, boolean>();
  private readonly stubs = new Map<Macro, boolean>();
  private outlines: Map<SourceText, Outline> | undefined;

  constructor(
    private readonly unit: Unit,
    private readonly forced: Forced,
  ) {}

  /** Whether a guess picked this definition, over an arm that gives the name another meaning. */
  isStub(macro: Macro): boolean {
    return remember(this.stubs, macro, () => {
      const { shape, extent } = macro;
      if (shape.body.length === 0 || shape.body.length > MOST_STUB_TOKENS) return false;
      // A header that only the other arm includes is where the real function would be declared.
      const isRivalled = (each: Conditional): boolean =>
        declaresIn(each, macro) || (shape.parameters !== undefined && includesIn(each));
      return this.around(extent).some((each) => isRivalled(each) && this.isGuessed(each));
    });
  }

  /** Whether a guess picked this definition of a function, or left out some of its body. */
  hasOtherForm(definition: Extent): boolean {
    return this.around(definition).some((each) => this.isGuessed(each)) || this.decidesPartOf(definition);
  }

  decidesPartOf(extent: Extent): boolean {
    const outline = this.outlineOf(extent.source);
    return outline !== undefined && conditionalsWithin(outline, extent).some((each) => this.isGuessed(each));
  }

  private outlineOf(source: SourceText): Outline | undefined {
    if (isShippedPath(source.path)) return undefined;
    return (this.outlines ??= new Map(Array.from(this.unit.files, (each) => [each.source, each]))).get(source);
  }

  private around({ source, start }: Extent): readonly Conditional[] {
    const outline = this.outlineOf(source);
    return outline ? conditionalsAround(outline, start) : [];
  }

  private isGuessed({ tests }: Conditional): boolean {
    return tests.some((directive) => {
      const time = this.unit.testedAt.get(directive);
      if (time === undefined || this.guessedTests.has(directive)) return this.guessedTests.get(directive) === true;
      // A header that is read twice may test a macro that it defined itself.
      this.guessedTests.set(directive, false);
      const isGuess = this.truthOf(conditionOf(directive), directive, time) === undefined;
      this.guessedTests.set(directive, isGuess);
      return isGuess;
    });
  }

  /** Undefined when it rests on a guess. */
  private truthOf(condition: Condition, directive: Directive, time: number): boolean | undefined {
    if (condition.kind === "unary" && condition.operator === "!") {
      const truth = this.truthOf(condition.operand, directive, time);
      return truth === undefined ? undefined : !truth;
    }
    if (condition.kind === "binary" && (condition.operator === "&&" || condition.operator === "||")) {
      const decisive = condition.operator === "||";
      const truths = [condition.left, condition.right].map((each) => this.truthOf(each, directive, time));
      return truths.includes(decisive) ? decisive : truths.includes(undefined) ? undefined : !decisive;
    }
    const seen = new Set<string>();
    const isOpen = (name: string, isExpanded: boolean): boolean => {
      if (seen.has(name) || name === "defined" || KNOWN_UNDEFINED.test(name)) return false;
      seen.add(name);
      const macro = this.unit.macros.get(name, time);
      if (!macro || this.forced.has(name) || this.isGuessedMacro(macro)) return true;
      const { body, parameters } = macro.shape;
      return (
        isExpanded &&
        body.some(({ kind, text }) => kind === "identifier" && !parameters?.includes(text) && isOpen(text, true))
      );
    };
    // What a function-like macro makes of its arguments, such as `IS_ENABLED(NAME)`, is not followed.
    const isOpenLeaf = (leaf: Condition): boolean =>
      leaf.kind === "malformed" ||
      ("name" in leaf && isOpen(leaf.name, leaf.kind === "name")) ||
      (leaf.kind === "name" && (leaf.args ?? []).some(({ kind, text }) => kind === "identifier" && isOpen(text, true)));
    if (leavesOf(condition).some(isOpenLeaf)) return undefined;
    const scope = new ConditionScope({
      forced: this.forced,
      macro: (name) => this.unit.macros.get(name, time),
      presumed: () => undefined,
      hasInclude: () => false,
    });
    return holds(condition, scope.expanding(directive.source));
  }

  /** As in `#ifndef FEATURE`, `#define FEATURE 0`. */
  private isGuessedMacro(macro: Macro): boolean {
    return remember(this.guessedMacros, macro, () => this.around(macro.extent).some((each) => this.isGuessed(each)));
  }
}
