/** Finds the uses of one name in a file. Only the functions that mention it are tokenized. */
import { lex, type RawToken } from "../raw-tokens.js";
import { Body } from "./body.js";
import { joinUsage, NO_USAGE, type ArgumentUse, type Usage, type UseSite } from "./usage.js";

/** The stretches of text, from one closing brace in the first column to the next, that hold the name. */
function* stretchesWith(text: string, name: string): Generator<{ text: string; linesBefore: number }> {
  let [counted, linesBefore] = [0, 0];
  const word = new RegExp(`(?<![\\w$])${name.replaceAll("$", "\\$")}(?![\\w$])`, "g");
  for (let match = word.exec(text); match; match = word.exec(text)) {
    const brace = text.lastIndexOf("\n}", match.index);
    const start = brace < 0 ? 0 : Math.min(match.index, text.indexOf("\n", brace + 1) >>> 0);
    const end = Math.min(text.length, (text.indexOf("\n}", match.index) >>> 0) + 2);
    for (let at = text.indexOf("\n", counted); at >= 0 && at < start; at = text.indexOf("\n", at + 1)) linesBefore++;
    counted = start;
    yield { text: text.slice(start, end), linesBefore };
    word.lastIndex = end;
  }
}

function argumentUses(body: Body, open: number): ArgumentUse[] {
  const spans = body.argumentsAt(open);
  const spellings = spans.map(([start, end]) => body.tokens.slice(start, end).map(({ text }) => text));
  const plain = spellings.map((words) => words.filter((text) => !"()&".includes(text)).join(" "));
  const after = spans.at(-1)?.[1] ?? open;
  return spans.map(([start, end], index) => {
    const isAddress = body.text(start) === "&";
    const isVariable = end - start === (isAddress ? 2 : 1) && body.isName(end - 1);
    const measured = plain.findIndex((other) => plain[index] === `sizeof ${other}`);
    return {
      isAddress,
      fate: isVariable ? body.fateOf([body.text(end - 1)], after) : undefined,
      measures: measured < 0 ? undefined : measured,
    };
  });
}

function usageInBody(body: Body, name: string, siteAt: (token: RawToken) => UseSite): Usage {
  const mentions = body.tokens.flatMap(({ text }, at) => (text === name ? [at] : []));
  const own = mentions.filter((at) => !body.isMember(at));
  const read = own.find((at) => body.text(at + 1) !== "(");
  return {
    ...NO_USAGE,
    calls: own
      .filter((at) => body.text(at + 1) === "(")
      .map((at) => ({ ...siteAt(body.tokens[at]!), result: body.fateOfResult(at), args: argumentUses(body, at + 1) })),
    reads:
      read === undefined || body.declares(name)
        ? []
        : [
            {
              ...siteAt(body.tokens[read]!),
              treatment: body.text(read + 1) === "=" ? "unused" : body.fateOf([name], read).treatment,
            },
          ],
    assignments: mentions
      .filter((at) => body.isMember(at) && body.text(at + 1) === "=")
      .map((at) => {
        const value = body.text(at + 2) === "&" ? at + 3 : at + 2;
        return {
          ...siteAt(body.tokens[at]!),
          value: /^[;,}]$/.test(body.text(value + 1)) ? body.text(value) : undefined,
        };
      }),
  };
}

/** The name before the last parameter list, unless that is a trailing attribute's. */
function functionNameIn(head: readonly RawToken[]): string {
  let depth = 0;
  const names = head.flatMap(({ kind, text }, at) => {
    depth += text === "(" ? 1 : text === ")" ? -1 : 0;
    return depth === 0 && kind === "identifier" && head[at + 1]?.text === "(" ? [text] : [];
  });
  return names.findLast((name) => /^[^_].*[a-z]|^_+[^_].*[a-z].*[^_]$/.test(name)) ?? names.at(-1) ?? "";
}

/** `isShared` leaves out a file that has a static function or variable of that name, which is another one. */
export function usageIn(file: string, text: string, name: string, isShared: boolean): Usage {
  const parts: Usage[] = [];
  for (const stretch of stretchesWith(text, name)) {
    const tokens = lex(stretch.text).filter(({ kind, inDirective }) => kind !== "comment" && !inDirective);
    let start = 0;
    for (let at = 0; at < tokens.length; at++) {
      const mark = tokens[at]!.text;
      if (mark !== ";" && mark !== "{") continue;
      const head = tokens.slice(start, at);
      const words = head.map((token) => token.text);
      const isStatic = words.includes("static");
      const declared =
        words.includes("(") && !words.includes("=")
          ? functionNameIn(head)
          : words.findLast(
              (_, i) =>
                /^[=[]?$/.test(words[i + 1] ?? "") &&
                head[i]!.kind === "identifier" &&
                !words.slice(0, i).includes("="),
            );
      if (isShared && isStatic && declared === name) return NO_USAGE;
      const open = at;
      for (let depth = mark === "{" ? 1 : 0; depth > 0 && at + 1 < tokens.length;) {
        const brace = tokens[++at]!.text;
        depth += brace === "{" ? 1 : brace === "}" ? -1 : 0;
      }
      start = at + 1;
      if (mark === ";" || declared === undefined) continue;
      if (words.at(-1) === "=") {
        if (words.includes(name) && declared !== name)
          parts.push({ ...NO_USAGE, instances: [{ file, name: declared, isStatic }] });
      } else if (words.includes("(")) {
        const siteAt = ({ line, column }: RawToken): UseSite => ({
          file,
          function: declared,
          position: { line: line + stretch.linesBefore, column },
        });
        const found = usageInBody(new Body(tokens.slice(open, at + 1)), name, siteAt);
        // A parameter of that name hides the variable.
        parts.push(words.includes(name) ? { ...found, reads: [] } : found);
      }
    }
  }
  return joinUsage(parts);
}
