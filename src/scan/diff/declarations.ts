/**
 * Cuts a file, as it is written, into macros, declarations, members and enumerators, with the names that each
 * declares. Nothing is preprocessed, so it is quick and only nearly right. It chooses which functions are
 * worth hashing after a header changed; the hash decides whether they are touched.
 */
import { lex, type RawToken } from "../../c/index.js";
import { WrittenDeclarations } from "../../c/syntax/written-declarations.js";

export interface Declaration {
  readonly kind: "macro" | "member" | "type" | "value" | "function";
  readonly names: readonly string[];
  /** For a member, the names of the type or variable that holds it. */
  readonly owners: readonly string[];
  readonly tokens: readonly RawToken[];
  /** The `#if` lines that it stands under. */
  readonly conditions: readonly RawToken[];
  /** What else fixes its meaning, such as the member or enumerator before it. */
  readonly context: string;
}

export function declarationsOf(text: string): Declaration[] {
  const found: Declaration[] = [];
  const open: RawToken[][] = [];
  const conditionsAt = new Map<RawToken, readonly RawToken[]>();
  let conditions: readonly RawToken[] = [];
  let item: RawToken[] = [];
  let depth = 0;
  const finish = (isFunction: boolean): void => {
    describe(item, isFunction, (first) => conditionsAt.get(first) ?? [], found);
    item = [];
    conditionsAt.clear();
  };
  const depths: number[] = [];
  const tokens = lex(text).filter(({ kind }) => kind !== "comment");
  for (let i = 0; i < tokens.length; i++) {
    const token = tokens[i]!;
    if (token.inDirective) {
      const start = i;
      while (tokens[i + 1]?.inDirective && !tokens[i + 1]!.startsLine) i++;
      const line = tokens.slice(start + 1, i + 1);
      const directive = line[0]?.text ?? "";
      if (directive === "define" || directive === "undef") {
        found.push({ kind: "macro", names: [line[1]?.text ?? ""], owners: [], tokens: line, conditions, context: "" });
        continue;
      }
      if (directive.startsWith("if")) {
        open.push(line);
        depths.push(depth);
      } else if (directive.startsWith("el")) {
        open.at(-1)?.push(...line);
        depth = depths.at(-1) ?? depth;
      } else if (directive === "endif") {
        open.pop();
        depths.pop();
      }
      conditions = open.flat();
      if (depth > 0) item.push(...line.filter(({ kind }) => kind === "identifier"));
      continue;
    }
    if (depth === 0 && (token.text === "}" || (token.text === "{" && item.at(-1)?.kind === "string"))) {
      item = []; // The braces of `extern "C"`.
      continue;
    }
    item.push(token);
    conditionsAt.set(token, conditions);
    if (token.text === "{") depth++;
    else if (token.text === "}" && --depth === 0 && hasFunctionHead(item)) finish(true);
    else if (token.text === ";" && depth === 0) finish(false);
  }
  finish(depth > 0);
  return found;
}

/** A body follows a parameter list, or the declarations of an old-style one. */
function hasFunctionHead(item: readonly RawToken[]): boolean {
  const head = item.slice(0, indexOfText(item, "{"));
  const isOther = ({ text }: RawToken): boolean => text === "=" || text === "typedef";
  return head.length === 0 || (!head.some(isOther) && !isTagged(head) && head.some(({ text }) => text === ")"));
}

function isTagged(head: readonly RawToken[]): boolean {
  return head.slice(-2).some(({ text }) => text === "struct" || text === "union" || text === "enum");
}

function indexOfText(tokens: readonly RawToken[], wanted: string): number {
  return tokens.findIndex(({ text }) => text === wanted);
}

function describe(
  item: readonly RawToken[],
  isFunction: boolean,
  conditionsOf: (first: RawToken) => readonly RawToken[],
  found: Declaration[],
): void {
  const add = (kind: Declaration["kind"], tokens: readonly RawToken[], rest: Partial<Declaration> = {}): void => {
    const first = tokens.find(({ inDirective }) => !inDirective);
    if (!first) return;
    found.push({
      kind,
      names: rest.names ?? namesIn(tokens),
      owners: [],
      tokens,
      conditions: conditionsOf(first),
      context: "",
      ...rest,
    });
  };
  const brace = indexOfText(item, "{");
  const head = item.slice(0, brace < 0 ? undefined : brace);
  const kind = indexOfText(head, "typedef") >= 0 ? "type" : "value";
  if (isFunction) return add("function", item, { names: [] });
  if (brace < 0 || indexOfText(head, "=") >= 0) return add(kind, item, { names: namesIn(head) });

  const end = item.findLastIndex(({ text }) => text === "}");
  const tag = head.at(-1)?.kind === "identifier" ? [head.at(-1)!.text] : [];
  const owners = [...tag, ...namesIn(item.slice(end + 1))];
  const isEnum = indexOfText(head, "enum") >= 0;
  add(kind, [...head, ...item.slice(end + 1)], { names: owners });
  let context = owners.join();
  let count = 0;
  for (const part of split(item.slice(brace + 1, end), isEnum ? "," : ";")) {
    if (isEnum) {
      if (indexOfText(part, "=") >= 0) [context, count] = [part.map(({ text }) => text).join(" "), 0];
      const name = part.find(({ inDirective }) => !inDirective)?.text ?? "";
      add("value", part, { names: [name], context: `${context}+${count++}` });
    } else {
      add("member", part, { owners, context });
      context = namesIn(part).join();
    }
  }
}

function split(tokens: readonly RawToken[], separator: string): RawToken[][] {
  const parts: RawToken[][] = [[]];
  for (const token of tokens) {
    if (token.text === separator) parts.push([]);
    else parts.at(-1)!.push(token);
  }
  return parts;
}

function namesIn(tokens: readonly RawToken[]): string[] {
  const declarations = new WrittenDeclarations(tokens.filter(({ inDirective }) => !inDirective)).readAll();
  return declarations.flatMap(({ declarators }) => declarators.flatMap(({ name }) => name?.text ?? []));
}
