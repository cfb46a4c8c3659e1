/**
 * Hashes a function with the declarations that it depends on, from tokens alone. Names lead to top-level items, and
 * those to more. A struct's pointer members are followed only when the function names that member, or else every
 * function would depend on every struct in the program.
 */
import { hash } from "node:crypto";
import { keywords } from "../keywords.js";
import type { Token } from "../token.js";
import { declaresFunctions, type Item } from "./item.js";

/** What an item says, whichever unit it is in. A tag is mentioned as `struct name`, whatever its keyword. */
interface Summary {
  readonly digest: string;
  readonly mentions: readonly string[];
  /** For each word in the declarations of pointer members, all the words of those declarations. */
  readonly throughMember: ReadonlyMap<string, readonly (readonly string[])[]>;
}

export type SummaryCache = WeakMap<Item, Summary>;

export interface Declarations {
  itemsOf(mention: string): readonly Item[];
  expand(item: Item): readonly Token[];
}

interface Node {
  readonly summary: Summary;
  needs: readonly Node[] | undefined;
  lastVisit: number;
}

export const TAG_PREFIX = "struct ";

function digestOf(text: string): string {
  return hash("sha1", text, "base64url").slice(0, 22);
}

/** The macros' names count, because messages use them, and so does whether they are stubs. */
export function textOf(tokens: readonly Token[]): string {
  let text = "";
  let macro: Token["macro"];
  for (const token of tokens) {
    if (token.macro !== macro) text += `@${(macro = token.macro)?.name ?? ""}${macro?.isStub ? "?" : ""} `;
    text += `${token.stable ?? token.text} `;
  }
  return text;
}

function mentionAt(tokens: readonly Token[], index: number): string | undefined {
  const { kind, text } = tokens[index]!;
  if (kind !== "identifier" || keywords.has(text)) return undefined;
  const before = tokens[index - 1]?.text;
  return before === "struct" || before === "union" || before === "enum" ? TAG_PREFIX + text : text;
}

function summarize(tokens: readonly Token[], end: number): Summary {
  const mentions = new Set<string>();
  const throughMember = new Map<string, string[][]>();
  let depth = 0;
  let pending: string[] = [];
  let [pointers, parentheses] = [0, 0];
  /** The member declaration has parts that are not pointers. */
  let isMixed = false;
  for (let index = 0; index < end; index++) {
    const { text } = tokens[index]!;
    const mention = mentionAt(tokens, index);
    if (mention) pending.push(mention);
    else if (text === "*") pointers++;
    else if (text === "(" || text === ")") parentheses += text === "(" ? 1 : -1;
    else if (text === "[" || text === "=" || (text === "," && tokens[index + 1]?.text !== "*" && parentheses === 0))
      isMixed = true;
    else if (text === ";" || text === "{" || text === "}") {
      const isPointerMember = text === ";" && depth > 0 && pointers > 0 && !isMixed;
      for (const name of pending) {
        if (!isPointerMember) mentions.add(name);
        else if (throughMember.get(name)?.push(pending) === undefined) throughMember.set(name, [pending]);
      }
      depth += text === "{" ? 1 : text === "}" ? -1 : 0;
      pending = [];
      pointers = 0;
      isMixed = false;
    }
  }
  return { digest: digestOf(textOf(tokens.slice(0, end))), mentions: [...mentions, ...pending], throughMember };
}

export class Fingerprinter {
  private readonly nodes = new Map<Item, Node>();
  private readonly byMention = new Map<string, readonly Node[]>();
  private readonly typesByMention = new Map<string, readonly Node[]>();
  private visit = 0;

  constructor(
    private readonly declarations: Declarations,
    private readonly summaries: SummaryCache,
  ) {}

  hash(tokens: readonly Token[]): string {
    const visit = ++this.visit;
    const reached: Node[] = [];
    const members = new Set<string>();
    const reach = (nodes: readonly Node[]): void => {
      for (const node of nodes) {
        if (node.lastVisit !== visit) reached.push(node);
        node.lastVisit = visit;
      }
    };
    for (let index = 0; index < tokens.length; index++) {
      const mention = mentionAt(tokens, index);
      if (!mention) continue;
      const before = tokens[index - 1]?.text;
      if (before === "." || before === "->") members.add(mention);
      else reach(this.nodesOf(mention));
    }
    const reachAll = (mentions: readonly string[]): void =>
      mentions.forEach((mention) => reach(this.typesNamed(mention)));
    let text = textOf(tokens);
    for (const node of reached) {
      const { digest, mentions, throughMember } = node.summary;
      text += digest;
      reach((node.needs ??= mentions.flatMap((mention) => this.typesNamed(mention))));
      if (throughMember.size === 0) continue;
      for (const member of members) throughMember.get(member)?.forEach(reachAll);
    }
    return digestOf(text);
  }

  /** A member or parameter may share its name with a function, on which it does not depend. */
  private typesNamed(mention: string): readonly Node[] {
    let nodes = this.typesByMention.get(mention);
    if (nodes) return nodes;
    const isFunction = this.declarations.itemsOf(mention).some((item) => declaresFunctions(item).length > 0);
    this.typesByMention.set(mention, (nodes = isFunction ? [] : this.nodesOf(mention)));
    return nodes;
  }

  private nodesOf(mention: string): readonly Node[] {
    let nodes = this.byMention.get(mention);
    if (!nodes)
      this.byMention.set(mention, (nodes = this.declarations.itemsOf(mention).map((item) => this.nodeOf(item))));
    return nodes;
  }

  private nodeOf(item: Item): Node {
    let node = this.nodes.get(item);
    if (!node) this.nodes.set(item, (node = { summary: this.summaryOf(item), needs: undefined, lastVisit: 0 }));
    return node;
  }

  private summaryOf(item: Item): Summary {
    const { tokens, body, holes } = item;
    let summary = this.summaries.get(item);
    if (!summary)
      this.summaries.set(item, (summary = summarize(tokens, body === undefined ? tokens.length : body + 1)));
    if (body !== undefined || holes.length === 0) return summary;
    if (!tokens.some((token, index) => token.text === "[" && tokens[index + 1]?.text === "]")) return summary;
    // The initializer decides the array's length.
    return { ...summary, digest: digestOf(textOf(this.declarations.expand(item))) };
  }
}
