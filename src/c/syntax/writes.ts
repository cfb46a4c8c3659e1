/**
 * Decides from a file's raw tokens whether a static variable can change. Reading raw tokens takes in every `#if` arm
 * and macro body, and costs no parsing. Any doubt, such as a local of the same name, counts as a change.
 */
import { tokensOf } from "../lexer.js";
import type { SourceText } from "../source-text.js";
import type { Token } from "../token.js";
import type { CType } from "../types.js";
import { bracketStep, Cursor, wholeOf } from "./range.js";

export class NameUses {
  private readonly tokens: readonly Token[];
  private readonly uses = new Map<string, number[]>();
  /** For each token, the name before the innermost open parenthesis. */
  private readonly callees: (string | undefined)[] = [];

  constructor(source: SourceText) {
    this.tokens = tokensOf({ source, start: 0, end: source.text.length });
    const open: (string | undefined)[] = [];
    this.tokens.forEach((token, index) => {
      const before = this.tokens[index - 1];
      this.callees.push(open.at(-1));
      if (bracketStep(token) < 0) open.pop();
      else if (token.text === "(") open.push(before?.kind === "identifier" ? before.text : open.at(-1));
      else if (bracketStep(token) > 0) open.push(undefined);
      else if (token.kind === "identifier" && before?.text !== "." && before?.text !== "->") {
        if (this.uses.get(token.text)?.push(index) === undefined) this.uses.set(token.text, [index]);
      }
    });
  }

  /** `isDeclaration` tells the variable's own declarations; `takesValues` the keywords and functions, which cannot write an argument. */
  mayChange(
    name: string,
    type: CType,
    isDeclaration: (token: Token) => boolean,
    takesValues: (callee: string) => boolean,
  ): boolean {
    return (this.uses.get(name) ?? []).some((index) => {
      if (isDeclaration(this.tokens[index]!)) return false;
      const callee = this.callees[index];
      return callee !== "sizeof" && this.isWritten(index, type, callee !== undefined && !takesValues(callee));
    });
  }

  private isWritten(index: number, declared: CType, inMacro: boolean): boolean {
    const cursor = new Cursor(wholeOf(this.tokens));
    let [first, next, type] = [index, index + 1, declared];
    for (;;) {
      const text = cursor.text(next);
      if (text === ")" && cursor.text(Math.max(0, first - 1)) === "(" && this.tokens[first - 2]?.kind !== "identifier")
        [first, next] = [first - 1, next + 1];
      else if (type.kind === "pointer" && (text === "[" || text === "->" || text === "(")) return false;
      else if (type.kind === "array" && text === "[") [next, type] = [cursor.find([], next + 1) + 1, type.element];
      else if (type.kind === "record" && text === ".") {
        const field = type.layout()?.fields.find((each) => each.name === cursor.text(next + 1));
        if (!field) return true;
        [next, type] = [next + 2, field.type];
      } else break;
    }
    const [before, after] = [this.tokens[first - 1]?.text ?? "", cursor.text(next)];
    if (type.kind === "array" || type.kind === "unknown" || (inMacro && "(,".includes(before) && "),".includes(after)))
      return true;
    const operand = this.tokens[first - 2];
    const isAddress = before === "&" && !(operand?.kind === "identifier" && operand.text !== "return");
    return isAddress || before === "++" || before === "--" || /^(?:\+\+|--|(?:[-+*/%&|^]|<<|>>)?=)$/.test(after);
  }
}
