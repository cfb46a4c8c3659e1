/**
 * Rewrites preprocessed tokens into text that tree-sitter cannot misread. Its grammar does not know typedefs, so
 * `(T)-1`, `(a)-b` and `a*b;` are guesses to it, and it rejects many GNU forms. In the skeleton every operand is `0`
 * (or `a`, where the grammar wants a name), every type is `int`, every prefix operator is `*`, a `switch` is a `while`
 * and a `case` is a label. One reading is left, and tree-sitter finds its precedence and nesting. Each word has a slot
 * that says what it stood for; the words are the tree's leaves in order, so no positions need to be read back.
 */
import { keywords } from "../keywords.js";
import { limits, nestingExceeded } from "../limits.js";
import { errorAt, unexpected, type Token } from "../token.js";
import { DeclarationReader, isName, readEnumerators } from "./declaration-reader.js";
import {
  afterMembers,
  classifyStatement,
  isEmptyMacro,
  opensCast,
  startsStrings,
  startsTypeName,
} from "./lookahead.js";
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

export class Skeleton {
  readonly words: string[] = [];
  /** For each word, the index of the token that it stands for, and any more that there is to say. */
  readonly origins: number[] = [];
  readonly meanings = new Map<number, Meaning>();
  private readonly reader: DeclarationReader;
  /** What the names declared so far are. Leaving a block puts back the entries in `shadowed`. */
  private readonly names = new Map<string, "type" | "object" | undefined>();
  private readonly shadowed: [string, "type" | "object" | undefined][] = [];
  private depth = 0;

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
  private pass(word = this.reader.text(), meaning?: Meaning): void {
    this.put(word, this.reader.index++, meaning);
  }

  private expect(text: string): void {
    if (this.reader.text() !== text) throw unexpected(this.reader.at(this.reader.index));
    this.pass();
  }

  private nest(): void {
    if (++this.depth > limits.nesting) throw nestingExceeded();
  }

  private declare(name: string, meaning: "type" | "object"): void {
    this.shadowed.push([name, this.names.get(name)]);
    this.names.set(name, meaning);
  }

  /** One initializer or expression, which must fill the range. */
  value(range: Range): void {
    const { reader } = this;
    reader.index = range.start;
    this.initializer();
    if (reader.index !== range.end) throw unexpected(reader.at(reader.index));
  }

  block(): void {
    const { reader } = this;
    const outerNames = this.shadowed.length;
    const localLabels: string[] = [];
    this.nest();
    this.pass("{", { kind: "block", localLabels });
    while (reader.accept("__label__")) {
      do localLabels.push(reader.text(reader.index++));
      while (reader.accept(","));
      reader.index++;
    }
    while (reader.text() !== "}") this.statementPart();
    this.pass();
    for (const [name, meaning] of this.shadowed.splice(outerNames).reverse()) this.names.set(name, meaning);
    this.depth--;
  }

  /** A simple statement, or the part of another that comes before its body. */
  private statementPart(): void {
    const { reader } = this;
    const afterAttributes = reader.afterAttributes(reader.index);
    // Attributes matter on a declaration only.
    if (afterAttributes > reader.index && classifyStatement(reader, afterAttributes) !== "declaration")
      reader.index = afterAttributes;
    const start = reader.index;
    const token = reader.at(start);
    if (!token) throw errorAt(reader.at(reader.end - 1), "a block is not closed");
    if (this.startsLabel()) return this.labels();
    switch (token.text) {
      case "{":
        return this.block();
      case "else":
      case "do":
      case ";":
        return this.pass();
      case "__extension__":
        reader.index++;
        return;
      case "if":
      case "while":
      case "switch":
        this.pass(token.text === "if" ? "if" : "while");
        return this.group("(", ")");
      case "for":
        return this.forHead();
      case "break":
      case "continue":
      case "return":
        this.pass();
        return this.expressionStatement();
      case "goto":
        if (reader.text(start + 1) === "*") {
          this.pass("return");
          reader.index++;
        } else {
          this.pass();
          this.pass("a");
        }
        return this.expressionStatement();
      case "_Static_assert":
      case "static_assert":
        return this.special("static-assert");
      default:
        if (keywords.get(token.text) === "asm") return this.special("assembly");
        return this.otherStatement();
    }
  }

  private otherStatement(): void {
    const { reader } = this;
    const start = reader.index;
    const kind = classifyStatement(reader, start);
    if (kind === "declaration") return this.declaration();
    if (kind === "expression") return this.expressionStatement();
    if (kind === "bare-macro") {
      reader.index++;
      if (reader.text() === "}" || reader.text() === "else") this.put(";", start);
      return;
    }
    if (kind === "loop-macro") for (const word of ["while", "("]) this.put(word);
    this.pass("0");
    this.arguments();
    this.put(kind === "loop-macro" ? ")" : ";", reader.index - 1);
  }

  private expressionStatement(): void {
    this.expression(false);
    this.expect(";");
  }

  private special(kind: "assembly" | "static-assert"): void {
    const { reader } = this;
    const start = reader.index;
    reader.index = reader.find(["(", ";", "{"]);
    if (reader.text() !== "(")
      throw errorAt(reader.at(start), `this form of \`${reader.text(start)}\` is not supported`);
    this.put("0", start, { kind, operands: reader.takeGroup() });
    this.expect(";");
  }

  private forHead(): void {
    const { reader } = this;
    this.pass();
    this.expect("(");
    if (classifyStatement(reader, reader.index) === "declaration") this.declaration();
    else this.expressionStatement();
    this.expressionStatement();
    this.expression(false);
    this.expect(")");
  }

  private startsLabel(): boolean {
    const { reader } = this;
    return (
      reader.text() === "case" ||
      (reader.text(reader.index + 1) === ":" && reader.at(reader.index)!.kind === "identifier")
    );
  }

  /** Labels in a row become one, so that a long list of cases does not nest. */
  private labels(): void {
    const { reader } = this;
    const start = reader.index;
    const labels: Label[] = [];
    while (this.startsLabel()) {
      const token = reader.at(reader.index++)!;
      if (token.text === "case") {
        const low = this.caseValue();
        labels.push({ kind: "case", token, low, high: reader.accept("...") ? this.caseValue() : undefined });
      } else labels.push({ kind: token.text === "default" ? "default" : "named", token });
      if (!reader.accept(":")) throw unexpected(reader.at(reader.index));
    }
    this.put("a", start, { kind: "labels", labels });
    this.put(":", start);
    if (reader.text() === "}") this.put(";", start);
  }

  private caseValue(): Range {
    const { reader } = this;
    const start = reader.index;
    for (let open = 0; ; reader.index++) {
      reader.index = reader.find(["?", ":", "...", ";"]);
      if (reader.text() === "?") open++;
      else if (reader.text() !== ":" || open-- === 0) return reader.range(start, reader.index);
    }
  }

  private declaration(): void {
    const { reader } = this;
    const start = reader.index;
    const specifiers = reader.specifiers("named");
    const { tagged, names } = specifiers;
    this.put("int", start, { kind: "specifiers", specifiers });
    if (tagged?.keyword === "enum" && tagged.body)
      for (const { name } of readEnumerators(tagged.body)) this.declare(name.text, "object");
    if (names.length === 1 && specifiers.basics.length === 0 && !tagged) this.declare(names[0]!.text, "type");
    if (reader.text() === ";") this.put("a");
    while (reader.text() !== ";") {
      const at = reader.index;
      const declarator = reader.declarator("named");
      if (!declarator.name) throw unexpected(reader.at(reader.index));
      if (reader.text() === "{") throw errorAt(declarator.name, "nested functions are not supported: one is defined");
      this.declare(declarator.name.text, specifiers.storage === "typedef" ? "type" : "object");
      this.put("a", at, { kind: "declarator", declarator });
      if (reader.text() === "=") {
        this.pass();
        this.initializer();
      }
      if (reader.text() !== ";") this.expect(",");
    }
    this.pass();
  }

  private initializer(): void {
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

  private group(open: string, close: string): void {
    this.nest();
    this.expect(open);
    if (this.reader.text() === "{" && open === "(") this.block();
    else this.expression(false);
    this.expect(close);
    this.depth--;
  }

  /** Up to a closing bracket, a `;` or, if asked, a `,`. */
  private expression(stopsAtComma: boolean): void {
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

  private arguments(): void {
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
