/**
 * Lists what a file seems to define, for an index of the repository. Nothing is preprocessed: comments, literals and
 * everything inside braces are hopped over, and only the text between top-level braces and semicolons is read.
 * Every `#if` arm counts. It errs towards naming too much, since a translation unit has the last word.
 */

import { commentEnd, lineEnd, literalEnd } from "./lexer.js";
import type { Declarator } from "./syntax/tree.js";
import { declarationsIn } from "./syntax/written-declarations.js";
import { isAllCaps } from "./token.js";

export interface DefinedName {
  readonly name: string;
  readonly kind: "function" | "global";
  readonly isStatic: boolean;
}

const STATIC = /\bstatic\b/;
const INSIDE_BRACES = /["'#{}]|\/[*/]/g;
const AT_TOP_LEVEL = /["'#{};]|\/[*/]/g;

export function scanDefinitions(text: string, linkage: "any" | "external" = "any"): DefinedName[] {
  const found: DefinedName[] = [];
  const add = (kind: DefinedName["kind"], declaration: string): void => {
    const isStatic = STATIC.test(declaration);
    if (isStatic && linkage === "external") return;
    for (const name of (kind === "function" ? functionsIn : globalsIn)(declaration))
      found.push({ name, kind, isStatic });
  };
  /** The depth at each open `#if`, to which its later arms return. */
  const conditionals: number[] = [];
  let depth = 0;
  let head = "";
  /** An old-style definition's head, which is parted from its body by its parameters' declarations. */
  let oldStyleHead = "";
  for (let at = 0; ;) {
    const pattern = depth === 0 ? AT_TOP_LEVEL : INSIDE_BRACES;
    pattern.lastIndex = at;
    if (!pattern.test(text)) return found;
    const last = pattern.lastIndex - 1;
    const mark = text[last];
    const isComment = mark === "*" || mark === "/";
    if (depth === 0) head += `${text.slice(at, isComment ? last - 1 : last)} `;
    at = last + 1;
    if (isComment) at = commentEnd(text, last - 1);
    else if (mark === '"' || mark === "'") at = literalEnd(text, last);
    else if (mark === "#") {
      at = directiveEnd(text, at);
      const name = /^\s*(if|el|endif)/.exec(text.slice(last + 1, last + 24))?.[1];
      if (name === "if") conditionals.push(depth);
      else if (name === "el") depth = conditionals.at(-1) ?? depth;
      else if (name === "endif") conditionals.pop();
    } else if (mark === "}") {
      // A brace in the first column ends a function, whatever macros have done to the count.
      depth = text[last - 1] === "\n" ? 0 : Math.max(0, depth - 1);
    } else if (mark === ";") {
      if (/\(\s*\w+(?:\s*,\s*\w+)*\s*\)\s*\w+[\s*]+\w/.test(head)) oldStyleHead = head;
      else add("global", head);
      head = "";
    } else if (depth > 0) depth++;
    else if (head.trim() === "extern") head = "";
    else {
      depth = 1;
      if (head.trim() === "") head = `${oldStyleHead.slice(0, oldStyleHead.indexOf(")"))})`;
      if (head.includes("=") || !head.includes(")") || /\b(?:struct|union|enum)\s*\w*\s*$/.test(head)) head += " {} ";
      else {
        add("function", head);
        head = "";
      }
    }
  }
}

function directiveEnd(text: string, from: number): number {
  for (let at = from; ;) {
    const end = lineEnd(text, at);
    const line = text.slice(at, end);
    const comment = line.lastIndexOf("/*");
    const isOpen = comment >= 0 && !line.includes("*/", comment) && !line.includes('"', comment);
    if (isOpen) at = commentEnd(text, at + comment);
    else if (text[end - 1] === "\\" && end < text.length) at = end + 1;
    else return end;
  }
}

/** With macros unexpanded, the function's own name may be taken for one of them, as after `void printflike(1, 2)`. */
function functionsIn(head: string): string[] {
  const names = declarationsIn(head).flatMap(({ specifiers, declarators }) => [
    ...specifiers.macros,
    ...declarators.flatMap((each) => [...(each.name && isFunction(each) ? [each.name] : []), ...each.macros]),
  ]);
  const candidates = [...new Set(names.map(({ text }) => text))];
  const plain = candidates.filter((name) => !isAllCaps(name));
  return plain.length > 0 ? plain : candidates;
}

function globalsIn(head: string): string[] {
  return declarationsIn(head).flatMap(({ specifiers: { storage }, declarators }) =>
    storage === "typedef" || storage === "extern"
      ? []
      : declarators.flatMap((each) => (each.name && !isFunction(each) ? each.name.text : [])),
  );
}

function isFunction({ derivations }: Declarator): boolean {
  return derivations[0]?.kind === "function";
}
