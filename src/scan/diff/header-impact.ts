/**
 * Which lines of other files a change to headers may affect. Comparing the declarations of the two versions gives
 * the names that changed. These spread through the macros and types that mention them until no more are found, and
 * the lines that use one are the answer. A struct that gains a member thus affects those who use its size or hold
 * one by value, but not the many who only reach its other members through a pointer.
 */
import type { RawToken } from "../../c/index.js";
import { remember } from "../../common/collections.js";
import { isSource } from "../file-kinds.js";
import { declarationsOf, type Declaration } from "./declarations.js";

class Impact {
  constructor(
    /** Macros, variables, functions, enumerators and plain typedefs. */
    readonly values = new Set<string>(),
    readonly members = new Set<string>(),
    /** Structs and unions whose layout changed. */
    readonly layouts = new Set<string>(),
  ) {}

  get size(): number {
    return this.values.size + this.members.size + this.layouts.size;
  }

  copy(): Impact {
    return new Impact(new Set(this.values), new Set(this.members), new Set(this.layouts));
  }

  add({ kind, names, owners }: Declaration): void {
    for (const name of names) (kind === "member" ? this.members : this.values).add(name);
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
  isMentionedIn(words: ReadonlySet<string>): boolean {
    return [this.values, this.members, this.layouts].some((names) => [...names].some((name) => words.has(name)));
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

/** `readers` gives the text of the changed headers and of all that include them. It is called only if needed. */
export function affectedLines(
  changes: readonly HeaderChange[],
  readers: () => ReadonlyMap<string, string>,
): Map<string, number[]> {
  const impact = new Impact();
  for (const change of changes) {
    const [before, after] = [byKey(declarationsOf(change.before)), byKey(declarationsOf(change.after))];
    for (const [key, declaration] of before) if (!after.has(key)) impact.add(declaration);
    for (const [key, declaration] of after) if (!before.has(key)) impact.add(declaration);
  }
  const affected = new Map<string, number[]>();
  if (impact.size === 0) return affected;

  const texts = readers();
  const [words, declarations] = [new Map<string, Set<string>>(), new Map<string, Declaration[]>()];
  const declarationsIn = (path: string): Declaration[] => {
    const text = texts.get(path)!;
    const mentions = impact.isMentionedIn(remember(words, path, () => new Set(text.match(/[A-Za-z_]\w*/g))));
    return mentions ? remember(declarations, path, () => declarationsOf(text)) : [];
  };
  const headers = [...texts.keys()].filter((path) => !isSource(path));
  for (let size = -1; size !== impact.size;) {
    size = impact.size;
    for (const header of headers) impact.spreadThrough(declarationsIn(header));
  }
  for (const path of texts.keys()) {
    const own = declarationsIn(path);
    if (own.length === 0) continue;
    const local = impact.copy();
    local.spreadThrough(own);
    const lines = local.linesUsing(own);
    if (lines.length > 0) affected.set(path, lines);
    declarations.delete(path);
  }
  return affected;
}

function byKey(declarations: readonly Declaration[]): Map<string, Declaration> {
  const spell = (tokens: readonly RawToken[]): string => tokens.map(({ text }) => text).join(" ");
  return new Map(declarations.map((one) => [`${spell(one.conditions)}\n${one.context}\n${spell(one.tokens)}`, one]));
}
