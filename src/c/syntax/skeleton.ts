/**
 * Rewrites preprocessed tokens into text that tree-sitter cannot misread. Its grammar does not know typedefs, so
 * `(T)-1`, `(a)-b` and `a*b;` are guesses to it, and it rejects many GNU forms. In the skeleton every operand is `0`
 * (or `a`, where the grammar wants a name), every type is `int`, every prefix operator is `*`, a `switch` is a `while`
 * and a `case` is a label. One reading is left, and tree-sitter finds its precedence and nesting. Each word has a slot
 * that says what it stood for; the words are the tree's leaves in order, so no positions need to be read back.
 */
import { keywords } from "../keywords.js";
import { limits, nestingExceeded } from "../limits.js";
import { unexpected, type Token } from "../token.js";
import { DeclarationReader, isName } from "./declaration-reader.js";
import { afterMembers, isEmptyMacro, opensCast, startsStrings, startsTypeName } from "./lookahead.js";
import type { Range } from "./range.js";
import type { Classify, Declarator, Designator, ExpressionForm, Label, Specifiers } from "./tree.js";

export type Meaning =
  | { readonly kind: "operand"; readonly form: ExpressionForm; readonly last: number }
  | { readonly kind: "members"; readonly end: number }
  | { readonly kind: "type"; readonly range: Range }
  | { readonly kind: "specifiers"; readonly specifiers: Specifiers }
  | { readonly kind: "declarator"; readonly declarator: Declarator }
  | { readonly kind: "designators"; readonly designators: readonly Designator[] }
  | { readonly kind: "labels"; readonly labels: readonly Label[] }
  | { readonly kind: "block"; readonly localLabels: readonly string[] }
  | { readonly kind: "assembly" | "static-assert"; readonly operands: Range };

const PREFIX_OPERATORS = new Set(["-", "+", "!", "~", "*", "&", "++", "--", "sizeof"]);
const ASSIGNMENTS = new Set(["=", "+=", "-=", "*=", "/=", "%=", "&=", "|=", "^=", "<<=", ">>="]);
const ALWAYS_TYPE_OPERATORS =
  /^(?:_Generic|_Alignof|__alignof(?:__)?|__builtin_(?:va_arg|offsetof|types_compatible_p))$/;
const TYPE_OPERATORS_IF_UNDECLARED = /^(?:alignof|offsetof|va_arg)$/;

export abstract class ExpressionSkeleton {
  readonly words: string[] = [];
  /** For each word, the index of the token that it stands for, and any more that there is to say. */
  readonly origins: number[] = [];
  readonly meanings = new Map<number, Meaning>();
  protected readonly reader: DeclarationReader;
  /** What the names declared so far are. */
  protected readonly names = new Map<string, "type" | "object" | undefined>();
  protected depth = 0;

  constructor(range: Range, outer: Classify) {
    this.reader = new DeclarationReader(range, (name) => this.names.get(name) ?? outer(name));
  }

  /** Adds a word that stands for the token at `origin`. */
  put(word: string, origin = this.reader.index, meaning?: Meaning): void {
    if (meaning) this.meanings.set(this.words.length, meaning);
    this.words.push(word);
    this.origins.push(Math.min(origin, this.reader.end - 1));
  }

  /** Consumes the next token, and spells it as `word`. */
  protected pass(word = this.reader.text(), meaning?: Meaning): void {
    this.put(word, this.reader.index++, meaning);
  }

  protected expect(text: string): void {
    if (this.reader.text() !== text) throw unexpected(this.reader.at(this.reader.index));
    this.pass();
  }

  protected nest(): void {
    if (++this.depth > limits.nesting) throw nestingExceeded();
  }

  abstract block(): void;

  /** One initializer or expression, which must fill the range. */
  value(range: Range): void {
    const { reader } = this;
    reader.index = range.start;
    this.initializer();
    if (reader.index !== range.end) throw unexpected(reader.at(reader.index));
  }

  protected initializer(): void {
    const { reader } = this;
    if (reader.text() !== "{") return this.expression(true);
    this.nest();
    this.pass();
    while (reader.text() !== "}") {
      this.designators();
      this.initializer();
      if (reader.text() !== "}") this.expect(",");
    }
    this.pass();
    this.depth--;
  }

  private designators(): void {
    const { reader } = this;
    const start = reader.index;
    const designators: Designator[] = [];
    if (isName(reader.at(start)) && reader.text(start + 1) === ":") {
      designators.push({ kind: "member", name: reader.text() });
      reader.index += 2;
    }
    for (;;) {
      if (reader.accept(".")) designators.push({ kind: "member", name: reader.text(reader.index++) });
      else if (reader.accept("[")) {
        const low = reader.takeUntil(["..."]);
        designators.push({ kind: "index", low, high: reader.accept("...") ? reader.takeUntil([]) : undefined });
        reader.index++;
      } else break;
    }
    if (designators.length === 0) return;
    reader.accept("=");
    this.put("a", start, { kind: "designators", designators });
    this.put(":", start);
  }

  protected group(open: string, close: string): void {
    this.nest();
    this.expect(open);
    if (this.reader.text() === "{" && open === "(") this.block();
    else this.expression(false);
    this.expect(close);
    this.depth--;
  }

  /** Up to a closing bracket, a `;` or, if asked, a `,`. */
  protected expression(stopsAtComma: boolean): void {
    const { reader } = this;
    let afterOperand = false;
    let openConditionals = 0;
    for (let token = reader.at(reader.index); token; token = reader.at(reader.index)) {
      const { text } = token;
      if (text === ";" || text === ")" || text === "]" || text === "}") return;
      if (text === "," && stopsAtComma && openConditionals === 0) return;
      if (!afterOperand) afterOperand = this.operand(token);
      else if (text === "(") this.arguments();
      else if (text === "[") this.group("[", "]");
      else if (text === "++" || text === "--") this.pass();
      else if (text === "." || text === "->") {
        this.pass(".");
        if (reader.at(reader.index)?.kind !== "identifier") throw unexpected(reader.at(reader.index));
        this.pass("a");
      } else if (token.kind === "punctuator" && text !== "{" && !text.startsWith("#")) {
        this.pass();
        if (text === "?" && reader.text() === ":") this.pass();
        else openConditionals += text === "?" ? 1 : text === ":" ? -1 : 0;
        afterOperand = false;
      } else throw unexpected(token);
    }
  }

  /** False when it was only a prefix to an operand. */
  private operand(token: Token): boolean {
    const { reader } = this;
    const start = reader.index;
    const { kind, text } = token;
    const next = reader.text(start + 1);
    if (text === "(") return this.parenthesized();
    if (kind === "identifier" && next === "(" && this.isTypeOperator(text)) {
      reader.index++;
      return this.whole(start, { kind: "type-operator", operands: reader.takeGroup() });
    }
    if (PREFIX_OPERATORS.has(text)) this.pass("*");
    else if (text === "__extension__" || text === "__real__" || text === "__imag__") reader.index++;
    else if (text === "&&") {
      reader.index += 2;
      return this.whole(start, { kind: "label-address", label: next });
    } else if (kind === "string" || startsStrings(reader, start)) return this.strings();
    else if (isEmptyMacro(reader, start)) reader.index++;
    else if (kind === "number" || kind === "character" || isName(token)) {
      // `p->a.b` can be read in one way only, so it stays one word, which makes the tree much smaller.
      reader.index = afterMembers(reader, start + 1);
      this.put(
        ASSIGNMENTS.has(reader.text()) ? "a" : "0",
        start,
        reader.index > start + 1 ? { kind: "members", end: reader.index } : undefined,
      );
      return true;
    } else throw unexpected(token);
    return false;
  }

  private isTypeOperator(name: string): boolean {
    const { reader } = this;
    if (name === "sizeof")
      return startsTypeName(reader, reader.index + 2) && reader.text(reader.afterGroup(reader.index + 1)) !== "{";
    return ALWAYS_TYPE_OPERATORS.test(name) || (TYPE_OPERATORS_IF_UNDECLARED.test(name) && !reader.classify(name));
  }

  /** Puts one operand for the tokens from `start` to here. */
  private whole(start: number, form: ExpressionForm): true {
    this.put("0", start, { kind: "operand", form, last: this.reader.index - 1 });
    return true;
  }

  private parenthesized(): boolean {
    const { reader } = this;
    const open = reader.index;
    const isSizeofOperand = reader.text(Math.max(0, open - 1)) === "sizeof" && !startsTypeName(reader, open + 1);
    if (isSizeofOperand || !opensCast(reader, open)) {
      this.group("(", ")");
      return true;
    }
    this.put("(");
    this.put("int", open + 1, { kind: "type", range: reader.takeGroup() });
    this.put(")", reader.index - 1);
    if (reader.text() !== "{") return false;
    this.initializer();
    return true;
  }

  private strings(): true {
    const { reader } = this;
    const start = reader.index;
    let parts: Token[] | undefined = [];
    for (let token = reader.at(start); token?.kind === "string" || isName(token); token = reader.at(reader.index)) {
      reader.index++;
      if (token.kind === "string") parts?.push(token);
      else {
        parts = undefined;
        if (reader.text() === "(") reader.takeGroup();
      }
    }
    return this.whole(start, { kind: "string", parts });
  }

  protected arguments(): void {
    const { reader } = this;
    this.nest();
    this.pass();
    for (let more = reader.text() !== ")"; more;) {
      const start = reader.index;
      const token = reader.at(start);
      const isLone = token?.kind === "punctuator" && [",", ")"].includes(reader.text(start + 1)) && token.text !== "(";
      const isStatement =
        keywords.get(reader.text()) === "other" && /^[a-z]+$/.test(reader.text()) && reader.text() !== "sizeof";
      if (isLone || isStatement || [",", ")", "{"].includes(reader.text()) || startsTypeName(reader, start)) {
        reader.takeUntil([","]);
        this.whole(start, { kind: "opaque" });
      } else this.expression(true);
      more = reader.text() === ",";
      if (more) this.pass();
    }
    this.expect(")");
    this.depth--;
  }
}
