import { reasonOf } from "../c/limits.js";
import type { Location } from "../c/location.js";
import { lacksArm, type Arm } from "../c/preprocess/arms.js";
import type { Item } from "../c/syntax/item.js";
import type { Compared } from "../c/syntax/likeness.js";
import { locationOf, type Extent, type Token } from "../c/token.js";
import type { FileScope } from "../c/typing/file-scope.js";
import type { TypeBuilder } from "../c/typing/type-builder.js";
import type { FunctionDefinition, Lowered } from "./api.js";
import type { Statics } from "./lower/declarations.js";
import { lowerFunction, type FunctionHead } from "./lower/function.js";

/** What a function needs of its unit. */
export interface Home extends Compared {
  readonly path: string;
  readonly types: TypeBuilder;
  readonly scope: FileScope;
  readonly packs: readonly string[];
  /** The lines with a macro that does nothing in some configurations, and has its other form here. */
  readonly wakenedLines: readonly number[];
  arms(): readonly Arm[];
  expand(item: Item): readonly Token[];
  hash(tokens: readonly Token[]): string;
  isAlike(item: Item, other: Home, otherItem: Item): boolean;
}

export class Definition implements FunctionDefinition {
  readonly name: string;
  statics: Statics | undefined;
  private names: ReadonlySet<string> | undefined;
  private location: Location | undefined;
  private digest: string | undefined;
  private lowered: Lowered | undefined;

  constructor(
    private readonly home: Home,
    private readonly item: Item,
    private readonly head: FunctionHead,
  ) {
    this.name = head.name;
  }

  get at(): Location {
    return (this.location ??= locationOf(this.head.declarators[0]!.name!));
  }

  get firstLine(): number {
    const { source, start } = this.extent;
    return source.lineAt(start);
  }

  get lastLine(): number {
    const { source, end } = this.extent;
    return source.lineAt(end - 1);
  }

  private get extent(): Extent {
    const { source } = this.head.declarators[0]!.name!;
    const isHere = (token: Token): boolean => token.source === source;
    return { source, start: this.item.tokens.find(isHere)!.start, end: this.item.tokens.findLast(isHere)!.end };
  }

  get isStatic(): boolean {
    return this.home.scope.isStatic(this.name);
  }

  hash(): string {
    return (this.digest ??= this.home.hash(this.tokensOrHead()) + (this.lacksArm() ? "!" : ""));
  }

  private lacksArm(): boolean {
    const { main, ownDirectives, taken } = this.home.preprocessed;
    if (this.extent.source !== main?.source || !ownDirectives.some(({ name }) => name === "error")) return false;
    return lacksArm(this.home.arms(), taken, this.firstLine, this.lastLine);
  }

  sameAs(other: FunctionDefinition): boolean {
    if (!(other instanceof Definition)) return false;
    if (this.home.isAlike(this.item, other.home, other.item)) return true;
    return this.tokensOrHead().length === other.tokensOrHead().length && this.hash() === other.hash();
  }

  positions(): readonly Location[] {
    return this.tokensOrHead().map(locationOf);
  }

  stretches(): readonly number[] {
    const { item, home } = this;
    const body = item.holes.at(-1);
    if (!body) return [...new Set(item.tokens.map(({ source, start }) => source.lineAt(start)))];
    const first = home.topLevel.batches.get(item.batch)!;
    const runs = home.preprocessed.runs.slice(first + body.from.run + 1, first + body.to.run + 1);
    const wakened = home.wakenedLines.filter((line) => line >= this.firstLine && line <= this.lastLine);
    return [this.at.line, ...runs.map(({ source, start }) => source.lineAt(start)), ...wakened];
  }

  mentions(name: string): boolean {
    this.names ??= new Set(this.tokensOrHead().flatMap(({ kind, text }) => (kind === "identifier" ? [text] : [])));
    return this.names.has(name);
  }

  hasOtherForm(): boolean {
    return this.home.preprocessed.guesses.hasOtherForm(this.extent);
  }

  lower(): Lowered {
    if (this.lowered) return this.lowered;
    const { home, head, item, isStatic } = this;
    try {
      const tokens = home.expand(item);
      const body = { tokens, start: item.body!, end: tokens.length };
      const isForced = home.configuration !== "";
      const source = { head, body, unit: home.path, isStatic, isForced, lacksArm: this.lacksArm(), packs: home.packs };
      const { ir, statics } = lowerFunction(source, home.types, home.scope);
      this.statics = statics;
      return (this.lowered = { kind: "lowered", ir });
    } catch (error) {
      return (this.lowered = { kind: "skipped", reason: reasonOf(error) });
    }
  }

  forget(): void {
    this.lowered = this.names = undefined;
  }

  /** A body that cannot be expanded makes the function one to skip. */
  private tokensOrHead(): readonly Token[] {
    try {
      return this.home.expand(this.item);
    } catch (error) {
      this.lowered ??= { kind: "skipped", reason: reasonOf(error) };
      return this.item.tokens;
    }
  }
}
