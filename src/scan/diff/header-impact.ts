/**
 * Which lines of other files a change to headers may affect. Comparing the declarations of the two versions gives
 * the names that changed. These spread through the macros and types that mention them until no more are found, and
 * the lines that use one are the answer. A struct that gains a member thus affects those who use its size or hold
 * one by value, but not the many who only reach its other members through a pointer.
 */
import type { RawToken } from "../../c/index.js";
import { declarationsOf, type Declaration } from "./declarations.js";

const WORD = /[A-Za-z_]\w*/g;

class Impact {
  /** Macros, variables, functions, enumerators and plain typedefs. */
  private readonly values: Set<string>;
  private readonly members: Set<string>;
  /** Structs and unions whose layout changed. */
  private readonly layouts: Set<string>;

  /** As `owner.name`. Code that has not changed cannot name these, whatever their types. */
  private readonly newMembers: Set<string>;

  constructor(parts: readonly ChangedNames[]) {
    this.values = new Set(parts.flatMap(({ values }) => values));
    this.members = new Set(parts.flatMap(({ members }) => members));
    this.layouts = new Set(parts.flatMap(({ layouts }) => layouts));
    this.newMembers = new Set(parts.flatMap(({ newMembers }) => newMembers));
  }

  get size(): number {
    return this.values.size + this.members.size + this.layouts.size;
  }

  get names(): ChangedNames {
    return {
      values: [...this.values].toSorted(),
      members: [...this.members].toSorted(),
      layouts: [...this.layouts].toSorted(),
      newMembers: [...this.newMembers].toSorted(),
    };
  }

  add(declaration: Declaration): void {
    const { kind, names, owners } = declaration;
    for (const name of names) {
      if (kind !== "member") this.values.add(name);
      else if (!this.newMembers.has(qualified(owners, name))) this.members.add(name);
    }
    this.addLayout(declaration);
  }

  addLayout({ owners }: Declaration): void {
    for (const owner of owners) this.layouts.add(owner);
  }

  spreadThrough(declarations: readonly Declaration[]): void {
    for (let size = -1; size !== this.size;) {
      size = this.size;
      for (const declaration of declarations) {
        const { kind, names, owners, tokens, conditions } = declaration;
        if (kind === "function") continue;
        const usesLayout = tokens.some((_, i) => this.isLayoutByValue(tokens, i));
        const uses =
          tokens.some((_, i) => this.isChanged(tokens, i)) || conditions.some(({ text }) => this.values.has(text));
        if (uses || (usesLayout && (kind === "macro" || tokens.some(({ text }) => text === "sizeof"))))
          this.add(declaration);
        else if (usesLayout) for (const name of kind === "type" ? names : owners) this.layouts.add(name);
      }
    }
  }

  linesUsing(declarations: readonly Declaration[]): number[] {
    const lines = new Set<number>();
    for (const { kind, tokens } of declarations) {
      if (kind !== "function") continue;
      const measuresPointee = tokens.some(
        ({ text }, i) => text === "sizeof" && (tokens[i + 1]?.text === "*" || tokens[i + 2]?.text === "*"),
      );
      tokens.forEach(({ text, line }, i) => {
        const usesLayout = measuresPointee ? this.layouts.has(text) : this.isLayoutByValue(tokens, i);
        if (usesLayout || this.isChanged(tokens, i)) lines.add(line);
      });
    }
    return [...lines];
  }

  /** A quick test that spares most files from being cut into declarations. */
  isMentionedIn(words: Iterable<string>): boolean {
    for (const word of words)
      if (this.values.has(word) || this.members.has(word) || this.layouts.has(word)) return true;
    return false;
  }

  private isChanged(tokens: readonly RawToken[], i: number): boolean {
    const { text } = tokens[i]!;
    const before = tokens[i - 1]?.text;
    return this.values.has(text) || (this.members.has(text) && (before === "." || before === "->"));
  }

  private isLayoutByValue(tokens: readonly RawToken[], i: number): boolean {
    return this.layouts.has(tokens[i]!.text) && !["*", ".", "->"].includes(tokens[i + 1]?.text ?? "");
  }
}

export interface HeaderChange {
  readonly before: string;
  readonly after: string;
}

/** The names that have changed, as plain data. */
export interface ChangedNames {
  readonly values: readonly string[];
  readonly members: readonly string[];
  readonly layouts: readonly string[];
  readonly newMembers: readonly string[];
}

/** What differs between a header's versions. Undefined when nothing does that a function could use. */
export function namesChangedBy(change: HeaderChange): ChangedNames | undefined {
  const [before, after] = [declarationsOf(change.before), declarationsOf(change.after)];
  const formerMembers = new Set(before.flatMap(membersIn));
  const newMembers = after.flatMap(membersIn).filter((member) => !formerMembers.has(member));
  const impact = new Impact([{ values: [], members: [], layouts: [], newMembers }]);
  const [earlier, later] = [new Set(before.map(meaningOf)), new Set(after.map(meaningOf))];
  for (const declaration of [...lacking(before, after), ...lacking(after, before)]) {
    const meaning = meaningOf(declaration);
    const hasOnlyMoved = declaration.kind === "member" && earlier.has(meaning) && later.has(meaning);
    if (hasOnlyMoved) impact.addLayout(declaration);
    else impact.add(declaration);
  }
  return impact.size === 0 ? undefined : impact.names;
}

/** With the names that those headers build from them. */
export function spreadThroughHeaders(names: readonly ChangedNames[], texts: readonly string[]): ChangedNames {
  const impact = new Impact(names);
  const headers = texts.map((text): { text: string; words: Set<string>; declarations?: Declaration[] } => ({
    text,
    words: new Set(text.match(WORD)),
  }));
  for (let size = -1; size !== impact.size;) {
    size = impact.size;
    for (const header of headers)
      if (impact.isMentionedIn(header.words))
        impact.spreadThrough((header.declarations ??= declarationsOf(header.text)));
  }
  return impact.names;
}

/** Gives the lines of a file's functions that use one of the names, or one that the file builds from them. */
export function findingLinesUsing(names: readonly ChangedNames[]): (text: string) => number[] {
  const impact = new Impact(names);
  return (text) => {
    if (!impact.isMentionedIn(text.match(WORD) ?? [])) return [];
    const [own, local] = [declarationsOf(text), new Impact(names)];
    local.spreadThrough(own);
    return local.linesUsing(own);
  };
}

function spell(tokens: readonly RawToken[]): string {
  return tokens.map(({ text }) => text).join(" ");
}

/** All of it but its place among its neighbours. */
function meaningOf({ owners, conditions, tokens }: Declaration): string {
  return `${owners.join()}\n${spell(conditions)}\n${spell(tokens)}`;
}

function qualified(owners: readonly string[], member: string): string {
  return `${owners.join()}.${member}`;
}

function membersIn({ kind, names, owners }: Declaration): string[] {
  return kind === "member" ? names.map((name) => qualified(owners, name)) : [];
}

/** Those of `some` that `others` does not have in the same place. */
function lacking(some: readonly Declaration[], others: readonly Declaration[]): Declaration[] {
  const keyOf = (declaration: Declaration): string => `${declaration.context}\n${meaningOf(declaration)}`;
  const present = new Set(others.map(keyOf));
  return some.filter((declaration) => !present.has(keyOf(declaration)));
}
