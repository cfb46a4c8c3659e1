import { keywords } from "../c/keywords.js";
import { reasonOf } from "../c/limits.js";
import type { Location } from "../c/location.js";
import { armAt, type Arm } from "../c/preprocess/arms.js";
import type { Preprocessed } from "../c/preprocess/directives.js";
import { dormantUses, type DormantUse } from "../c/preprocess/dormant.js";
import { Expander, feedOf } from "../c/preprocess/expander.js";
import { isShippedPath } from "../c/preprocess/includes.js";
import { Fingerprinter, TAG_PREFIX, type SummaryCache } from "../c/syntax/fingerprint.js";
import { declaresFunctions, readExpanded, type Item } from "../c/syntax/item.js";
import { likeness } from "../c/syntax/likeness.js";
import { parseValues } from "../c/syntax/parser.js";
import { wholeOf } from "../c/syntax/range.js";
import { TopLevel, type BatchCache } from "../c/syntax/top-level.js";
import { mayWrite } from "../c/syntax/writes.js";
import { locationOf, type Extent, type Token } from "../c/token.js";
import type { CType } from "../c/types.js";
import { FileScope, type DeclaredName, type NameIndex } from "../c/typing/file-scope.js";
import type { Entity } from "../c/typing/scope.js";
import type { Target } from "../c/typing/target.js";
import type { TypeBuilder } from "../c/typing/type-builder.js";
import type { TypeCache } from "../c/typing/types-in-scope.js";
import { remember } from "../common/collections.js";
import type { NameMeaning, TranslationUnit, UnresolvedInclude } from "./api.js";
import { CallSites } from "./call-sites.js";
import { Definition, type Home } from "./definition.js";
import type { GlobalDefinition } from "./ir.js";
import { createTypeBuilder, scratchLowering } from "./lower/evaluator.js";
import { isConstObject, staticValue, type StaticValue } from "./lower/globals.js";
import { failedAssertion } from "./lower/static-assert.js";

/** What all the units of a front end have in common. */
export interface Shared {
  readonly target: Target;
  readonly batches: BatchCache;
  readonly names: NameIndex;
  readonly summaries: SummaryCache;
  readonly typeCache: TypeCache;
  /** A standard type or function, for a unit whose own way to it is through a missing header. */
  standard(name: string): Entity | undefined;
}

export interface UnitSource {
  readonly path: string;
  readonly configuration: string;
  readonly preprocessed: Preprocessed;
  readonly failure: string | undefined;
  /** The same file in its default configuration, unless this is it. */
  readonly usual: Unit | undefined;
  arms(): readonly Arm[];
}

/** The result of `read`, or undefined when the C cannot be read, for whatever reason. */
function attempt<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    reasonOf(error);
    return undefined;
  }
}

/** From the name to the end of its declaration. */
function extentOf({ declarator, item }: DeclaredName): Extent {
  const { source, start } = declarator.name!;
  return { source, start, end: item.tokens.findLast((token) => token.source === source)!.end };
}

export class Unit implements TranslationUnit, Home {
  private dormant: readonly DormantUse[] | undefined;
  readonly path: string;
  readonly configuration: string;
  readonly failure: string | undefined;
  readonly preprocessed: Preprocessed;
  readonly types: TypeBuilder;
  readonly scope: FileScope;
  readonly topLevel: TopLevel;
  readonly packs: readonly string[];
  private readonly fingerprinter: Fingerprinter;
  private readonly definitions = new Map<Item, Definition>();
  private readonly globals = new Map<string, GlobalDefinition | undefined>();
  private readonly staticValues = new Map<DeclaredName, StaticValue | undefined>();
  private readonly likenesses = new WeakMap<Home, ReturnType<typeof likeness>>();
  private paths: readonly string[] | undefined;
  private callSites: CallSites | undefined;
  private allFunctions: readonly Definition[] | undefined;
  private lastExpanded: { item: Item; tokens: readonly Token[] } | undefined;

  constructor(
    private readonly source: UnitSource,
    shared: Shared,
  ) {
    ({
      path: this.path,
      configuration: this.configuration,
      failure: this.failure,
      preprocessed: this.preprocessed,
    } = source);
    this.types = createTypeBuilder(
      shared.target,
      shared.typeCache,
      source.configuration === "" && source.preprocessed.unresolved.length === 0,
    );
    // A header of the tree's may only share a library's name, so a pack whose header is missing has the first word.
    this.packs = [...source.preprocessed.packs]
      .toSorted(([, a], [, b]) => Number(b.isMissing) - Number(a.isMissing))
      .map(([name]) => name);
    this.topLevel = new TopLevel(source.preprocessed, shared.batches);
    this.scope = new FileScope(this.topLevel.batches, shared.names, {
      path: this.path,
      types: this.types,
      complete: (declared, type) => this.staticValueOf(declared, type)?.type ?? type,
      presumed: (name) => shared.standard(name),
    });
    const itemsOf = (mention: string): Item[] =>
      mention.startsWith(TAG_PREFIX)
        ? this.scope.itemsDefiningTag(mention.slice(TAG_PREFIX.length))
        : this.scope.itemsDeclaring(mention);
    const expand = (item: Item): readonly Token[] => attempt(() => this.topLevel.expand(item)) ?? item.tokens;
    this.fingerprinter = new Fingerprinter({ itemsOf, expand }, shared.summaries);
  }

  arms(): readonly Arm[] {
    return this.source.arms();
  }

  /** Hashing, lowering and listing positions tend to follow one another, so the last expansion is kept. */
  expand(item: Item): readonly Token[] {
    if (this.lastExpanded?.item !== item) this.lastExpanded = { item, tokens: this.topLevel.expand(item) };
    return this.lastExpanded.tokens;
  }

  hash(tokens: readonly Token[]): string {
    return this.fingerprinter.hash(tokens);
  }

  isAlike(item: Item, other: Home, otherItem: Item): boolean {
    return remember(this.likenesses, other, () => likeness(this, other))(item, otherItem);
  }

  private items(wanted: (item: Item) => boolean): Item[] {
    const items: Item[] = [];
    for (const batch of this.topLevel.batches.keys())
      for (const item of batch.items) if (wanted(item)) items.push(item);
    return items;
  }

  private ownItems(): Item[] {
    return this.items((item) => item.tokens[0]!.source.path === this.path);
  }

  private definitionOf(item: Item): Definition | undefined {
    if (item.syntax?.kind !== "function") return undefined;
    if (!this.definitions.has(item)) this.definitions.set(item, new Definition(this, item, item.syntax));
    return this.definitions.get(item);
  }

  get functions(): readonly Definition[] {
    return (this.allFunctions ??= this.items((item) => item.syntax?.kind === "function").map((item) =>
      this.definitionOf(item)!,
    ));
  }

  get dialect(): string {
    return [this.types.target.model, ...this.packs].join();
  }

  get dormantUses(): readonly DormantUse[] {
    return (this.dormant ??= dormantUses(this.preprocessed));
  }

  get wakenedLines(): readonly number[] {
    return this.dormantUses.filter(({ isAwake }) => isAwake).map(({ line }) => line);
  }

  get unreadable(): TranslationUnit["unreadable"] {
    // Forced macros may break code that they were not meant for, and that is read well enough without them.
    const isOwn = ({ tokens: [first] }: Item): boolean =>
      !this.source.usual?.activates(first!.source.lineAt(first!.start));
    return this.ownItems()
      .filter((item) => item.problem !== undefined && isOwn(item))
      .flatMap(({ problem, tokens, holes }) => {
        const mayBeFunction = holes.length > 0 || tokens.at(-1)!.text !== ";";
        const isMacroUse = tokens.at(-1)!.text === ")" && holes.length === 0;
        return problem !== undefined && mayBeFunction && !isMacroUse
          ? [{ at: locationOf(tokens[0]!), reason: problem }]
          : [];
      });
  }

  get files(): readonly string[] {
    const { files, resources } = this.preprocessed;
    return (this.paths ??= [
      ...Array.from(files, (outline) => outline.source.path).filter((path) => !isShippedPath(path)),
      ...resources,
    ]);
  }

  get unresolvedIncludes(): readonly UnresolvedInclude[] {
    return this.preprocessed.unresolved;
  }

  findFunction(name: string): Definition | undefined {
    const item = this.scope.itemsDeclaring(name).find((each) => each.syntax?.kind === "function");
    return item
      ? this.definitionOf(item)
      : name.includes("(")
        ? this.functions.find((each) => each.name === name)
        : undefined;
  }

  findCallSites(name: string): readonly Definition[] | undefined {
    const definition = this.findFunction(name);
    if (!definition?.isStatic || definition.at.file !== this.path || !this.path.endsWith(".c")) return undefined;
    const callSites = (this.callSites ??= new CallSites({
      preprocessed: this.preprocessed,
      items: () => this.items(() => true),
      expand: (item) => this.expand(item),
      declarationsOf: (each) => this.scope.declarationsOf(each),
      definitionOf: (item) => this.definitionOf(item),
    }));
    return attempt(() => callSites.callersOf(name));
  }

  filesDeclaringFunction(name: string): readonly string[] {
    const isFunction = (): boolean => attempt(() => this.scope.lookup(name))?.kind === "function";
    return this.scope
      .declarationsOf(name)
      .filter(({ item }) => declaresFunctions(item).length > 0 || isFunction())
      .map(({ declarator }) => declarator.name!.source.path);
  }

  failedStaticAssertions(): readonly { at: Location; message: string }[] {
    return this.ownItems().flatMap(({ syntax, tokens }) => {
      const message =
        syntax?.kind === "static-assert"
          ? attempt(() => failedAssertion(this.types, syntax.operands, this.scope))
          : undefined;
      return message === undefined ? [] : [{ at: locationOf(tokens[0]!), message }];
    });
  }

  activates(line: number): boolean {
    const arm = armAt(this.arms(), line);
    return !arm || this.preprocessed.taken.has(arm.directive);
  }

  describeName(name: string): NameMeaning | undefined {
    return attempt((): NameMeaning | undefined => {
      const { macros } = this.preprocessed;
      const shape = macros.get(name, Infinity)?.shape;
      if (shape && !shape.parameters) {
        const tokens = new Expander(feedOf(shape.body, (each) => macros.get(each, Infinity))).rest();
        const value = this.types.evaluator.constant(wholeOf(tokens), this.scope);
        if (value !== undefined) return { kind: "constant", value };
      }
      const entity = this.scope.lookup(name);
      if (entity?.kind === "enumerator")
        return entity.value === undefined ? undefined : { kind: "constant", value: entity.value };
      if (entity?.kind === "function") return { kind: "function" };
      return entity && { kind: entity.kind === "typedef" ? "type" : "variable", type: entity.type };
    });
  }

  findGlobal(key: string): GlobalDefinition | undefined {
    if (!this.globals.has(key))
      this.globals.set(
        key,
        attempt(() => this.defineGlobal(key)),
      );
    return this.globals.get(key);
  }

  private defineGlobal(key: string): GlobalDefinition | undefined {
    const [name = "", local] = key.startsWith(`${this.path}:`) ? key.slice(this.path.length + 1).split(":") : [key];
    if (local !== undefined) {
      const owner = this.findFunction(name);
      owner?.lower();
      const value = owner?.statics?.get(key);
      return value && this.globalFrom(value, value.name, [value.at], true);
    }
    const entity = this.scope.lookup(name);
    if (entity?.kind !== "variable" || entity.key !== key) return undefined;
    const declarations = this.scope.declarationsOf(name);
    const defining =
      declarations.find((each) => each.declarator.initializer) ??
      declarations.find((each) => each.declaration.specifiers.storage !== "extern");
    const value = defining && this.staticValueOf(defining, entity.type);
    const places = [defining!, ...declarations].flatMap((each) => (each ? [locationOf(each.declarator.name!)] : []));
    // With no configuration, a table of optional features may be left with nothing but its terminator.
    const isPartial = defining !== undefined && this.preprocessed.guesses.decidesPartOf(extentOf(defining));
    return value && this.globalFrom(isPartial ? { ...value, isComplete: false } : value, name, places, key !== name);
  }

  private globalFrom(
    value: StaticValue,
    name: string,
    declaredAt: readonly Location[],
    isStatic: boolean,
  ): GlobalDefinition | undefined {
    const { type, initial, isComplete } = value;
    const neverChanges =
      isComplete && (isConstObject(type) || (isStatic && !type.isVolatile && !this.mayChange(name, type, declaredAt)));
    const isExamined = !isStatic && isComplete && type.kind === "record" && !type.isVolatile && initial.length > 0;
    let written: boolean | undefined;
    const isWritten = (): boolean =>
      (written ??= !neverChanges && (!isExamined || this.mayChange(name, type, declaredAt)));
    return { type, initial, neverChanges, isWritten, unit: this.path, at: declaredAt[0]! };
  }

  private mayChange(name: string, type: CType, declaredAt: readonly Location[]): boolean {
    const isDeclaration = (token: Token): boolean => {
      const { file, line, column } = locationOf(token);
      return declaredAt.some((at) => at.file === file && at.line === line && at.column === column);
    };
    const takesValues = (callee: string): boolean =>
      keywords.has(callee) ||
      (!this.preprocessed.macros.get(callee, Infinity) && this.scope.classify(callee) === "object");
    // A name that a macro supplies may be pasted together again elsewhere, where no search would find it.
    if (declaredAt.some((at) => at.macro)) return true;
    return [...this.preprocessed.files].some(
      ({ source }) => !isShippedPath(source.path) && mayWrite(source, name, type, isDeclaration, takesValues),
    );
  }

  private staticValueOf(declared: DeclaredName, type: CType): StaticValue | undefined {
    if (this.staticValues.has(declared)) return this.staticValues.get(declared);
    const value = attempt(() => {
      const tokens = this.topLevel.expand(declared.item);
      const declarator =
        readExpanded(tokens).declarators[declared.declaration.declarators.indexOf(declared.declarator)] ??
        declared.declarator;
      const [initializer] = declarator.initializer ? parseValues([declarator.initializer], this.scope.classify) : [];
      return staticValue(scratchLowering(this.types, tokens, this.scope), type, declarator, initializer);
    });
    this.staticValues.set(declared, value);
    return value;
  }
}
