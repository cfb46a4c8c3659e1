/**
 * Ties each name to its variable, in code as it is written. Patterns must see macros unexpanded, every `#if` arm, and
 * functions that the front end skips, so this cannot be the real parser. It is one forgiving pass that knows only
 * where scopes open and close and what a declaration looks like; all else is a run of names to look up. Brackets are
 * paired beforehand, so a misread statement does no harm past its enclosing bracket.
 */
import type { RawToken } from "../../c/index.js";
import { keywords } from "../../c/keywords.js";
import { isAllCaps } from "../../c/token.js";
import { Scopes, type Binding, type Variable } from "./scopes.js";
import { isOpening, pairBrackets } from "./sequences.js";

/** Brackets nested deeper are passed over, so that the stack holds. */
const DEEPEST = 400;

/** Where a declaration stands. */
type Context = "scope" | "parameters" | "members";

interface Declarator {
  name?: number;
  /** The `(` of the parameters of the function that it declares. */
  parameters?: number;
}

interface Specifiers {
  hasType: boolean;
  storage?: string;
}

export interface FunctionBody {
  readonly name: string;
  readonly firstLine: number;
  readonly lastLine: number;
}

export class Resolver {
  readonly bindings = new Map<RawToken, Binding>();
  /** In order. */
  readonly functions: FunctionBody[] = [];
  private readonly partners: Int32Array;
  private readonly scopes = new Scopes();
  /** Variables that are known by a key rather than by a declaration in scope. */
  private readonly shared = new Map<string, Variable>();
  private variableCount = 0;
  private nesting = 0;
  private currentFunction = "";

  constructor(private readonly tokens: readonly RawToken[]) {
    this.partners = pairBrackets(tokens);
    this.statements(0, tokens.length);
  }

  /** A macro's parameters are variables of its body. Its other names can only be those of file scope. */
  resolveDirective(directive: readonly RawToken[]): void {
    const [, word, name, open] = directive;
    const takesArguments = word?.text === "define" && open?.text === "(" && open.column === name?.endColumn;
    let inParameters = takesArguments;
    this.scopes.open();
    for (const [at, token] of directive.entries()) {
      inParameters &&= token.text !== ")";
      if (word?.text !== "define" || at < 3 || token.kind !== "identifier") continue;
      if (inParameters) this.scopes.bind(token.text, this.variable({ name: token.text, storage: "automatic" }));
      this.resolveName(token, directive[at - 1]!.text, () => this.memberOf(directive[at - 2], "", token.text));
    }
    this.scopes.closeTo(0);
  }

  private text(at: number): string {
    return this.tokens[at]?.text ?? "";
  }

  private isName(at: number): boolean {
    return this.tokens[at]?.kind === "identifier";
  }

  /** The index after the token, or after the whole bracket that it opens. */
  private after(at: number): number {
    return isOpening(this.text(at)) ? this.partners[at]! + 1 : at + 1;
  }

  private find(from: number, end: number, ...wanted: string[]): number {
    let at = from;
    while (at < end && !wanted.includes(this.text(at))) at = this.after(at);
    return Math.min(at, end);
  }

  /** Visits what is inside the bracket at `open`, and gives the index after it. */
  private inside(open: number, visit: (from: number, end: number) => void): number {
    if (this.nesting++ < DEEPEST) visit(open + 1, this.partners[open]!);
    this.nesting--;
    return this.after(open);
  }

  private block(open: number): number {
    const { depth } = this.scopes;
    this.scopes.open();
    const next = this.inside(open, (from, end) => this.statements(from, end));
    this.scopes.closeTo(depth);
    return next;
  }

  private statements(from: number, end: number): void {
    for (let at = from; at < end;) at = this.statement(at, end);
  }

  /** Takes a statement with all that it controls, since a `for`'s variables last that long. */
  private statement(from: number, end: number): number {
    const { depth } = this.scopes;
    /** Each `if` and `do` that may yet go on, with the depth of scope at which it does. */
    const unfinished: { goesOnWith: string; depth: number }[] = [];
    let at = from;
    while (at < end) {
      const word = this.text(at);
      const hasHeader = this.text(at + 1) === "(";
      if (word === "if" || word === "do") {
        unfinished.push({ goesOnWith: word === "if" ? "else" : "while", depth: this.scopes.depth });
      }
      if (word === "for" && hasHeader) {
        this.scopes.open();
        at = this.inside(at + 1, (first, last) => this.expression(this.simpleStatement(first, last), last));
      } else if (hasHeader && (word === "if" || word === "while" || word === "switch")) {
        at = this.inside(at + 1, (first, last) => this.expression(first, last));
      } else if (word === "else" || word === "do") at++;
      else if (word === "case") at = this.expression(at + 1, this.find(at, end, ":", ";")) + 1;
      else if (this.text(at + 1) === ":" && (word === "default" || this.isName(at))) at += 2;
      else {
        at = word === "{" ? this.block(at) : this.simpleStatement(at, end);
        while (unfinished.length > 0 && unfinished.at(-1)!.goesOnWith !== this.text(at)) unfinished.pop();
        if (unfinished.length === 0) break;
        this.scopes.closeTo(unfinished.pop()!.depth);
      }
    }
    this.scopes.closeTo(depth);
    return at;
  }

  private simpleStatement(at: number, end: number): number {
    if (this.text(at) === "extern" && this.tokens[at + 1]?.kind === "string") {
      return at + (this.text(at + 2) === "{" ? 3 : 2);
    }
    if (this.scopes.depth === 0 || this.startsDeclaration(at)) return this.declaration(at, end, "scope");
    if (this.isName(at) && this.text(at + 1) === "(" && this.startsDeclaration(this.after(at + 1))) {
      // A macro that brings its own semicolon.
      return this.expression(at, this.after(at + 1));
    }
    // A brace ends it too: the body of a loop macro, or a compound literal's.
    const stop = this.expression(at, this.find(at, end, ";", "{"));
    return this.text(stop) === "{" && stop < end ? this.block(stop) : stop + 1;
  }

  private startsDeclaration(at: number): boolean {
    const role = keywords.get(this.text(at));
    if (role) return role !== "other" && role !== "asm";
    if (!this.isName(at)) return false;
    const binding = this.scopes.find(this.text(at));
    if (binding) return binding === "type";
    // A name from a header is a type if the statement would be pointless as an expression.
    if (this.text(at + 1) === "(") {
      return this.text(at + 2) === "*" && this.isName(at + 3) && this.text(at + 4) === ")" && this.text(at + 5) === "(";
    }
    let next = at + 1;
    while (this.text(next) === "*") next++;
    return this.isName(next) || (keywords.get(this.text(next)) ?? "other") !== "other";
  }

  private declaration(from: number, end: number, context: Context): number {
    const specifiers: Specifiers = { hasType: false };
    for (let at = from; at < end; at++) {
      const declarator: Declarator = {};
      at = this.declarator(at, end, specifiers, declarator);
      if (context === "scope" && this.scopes.depth === 0 && declarator.parameters !== undefined) {
        const body = this.bodyAfter(declarator.parameters, at, end);
        if (body !== undefined) return this.functionBody(declarator, body);
      }
      this.declare(declarator, specifiers, context);
      if (at >= end) break;
      if (this.text(at) === "{") return this.block(at);
      if (this.text(at) === "=" || this.text(at) === ":") at = this.expression(at + 1, this.find(at, end, ",", ";"));
      if (this.text(at) === ";") return at + 1;
      if (this.text(at) !== ",") return Math.max(at, from + 1);
    }
    return end;
  }

  /** Reads specifiers and one declarator together, as a macro among them can be told from the name only by its look. */
  private declarator(from: number, end: number, specifiers: Specifiers, found: Declarator): number {
    let hasSuffix = false;
    let isPointerInGroup = false;
    for (let at = from; at < end;) {
      const word = this.text(at);
      const role = keywords.get(word);
      if ([",", ";", "=", ":", "{", "}"].includes(word) || role === "other") return at;
      const isTrailingMacro =
        this.scopes.depth > 0 && found.name !== undefined && isAllCaps(word) && this.text(at + 1) === "(";
      if (role === "attribute" || role === "asm" || role === "typeof" || isTrailingMacro) {
        specifiers.hasType ||= role === "typeof";
        at = this.text(at + 1) === "(" ? this.expression(at + 1, this.after(at + 1)) : at + 1;
      } else if (hasSuffix && (role || word === "*" || (this.isName(at) && !isAllCaps(word)))) {
        // What came before was a macro with no semicolon, or the head of an old-style definition.
        return at;
      } else if (role) {
        if (role === "storage") specifiers.storage = word;
        if (role === "basic" || role === "tag") [specifiers.hasType, found.name] = [true, undefined];
        at = role === "tag" ? this.taggedType(at) : at + 1;
      } else if (word === "*") {
        found.name = undefined;
        at++;
      } else if (word === "[") {
        hasSuffix = true;
        at = this.expression(at, this.after(at));
      } else if (word === "(" && !hasSuffix && this.opensGroup(at, specifiers, found)) {
        isPointerInGroup = this.text(at + 1) === "*" || this.text(at + 2) === "*";
        at++;
      } else if (word === "(") {
        if (!hasSuffix && !(isPointerInGroup && this.text(at - 1) === ")")) found.parameters = at;
        else this.parameters(at);
        hasSuffix = true;
        at = this.after(at);
      } else {
        if (this.isName(at) && !hasSuffix) this.takeName(at, specifiers, found);
        at++;
      }
    }
    return end;
  }

  private opensGroup(at: number, specifiers: Specifiers, found: Declarator): boolean {
    if (this.text(at + 1) === "*") return true;
    const isCallingConvention = isAllCaps(this.text(at + 1)) && this.text(at + 2) === "*";
    const next = this.text(this.after(at));
    return specifiers.hasType && found.name === undefined && (next === "(" || (isCallingConvention && next === "["));
  }

  private takeName(at: number, specifiers: Specifiers, found: Declarator): void {
    const next = this.text(at + 1);
    const isMacroCall = next === "(" && this.text(at + 2) !== "*" && this.text(this.after(at + 1)) !== "(";
    if (!specifiers.hasType && !isMacroCall) specifiers.hasType = true;
    else if (found.name === undefined || next === "(" || next === "[" || !isAllCaps(this.text(at))) found.name = at;
    else if (isAllCaps(this.text(found.name)) || this.scopes.find(this.text(found.name)) === "type") found.name = at;
  }

  private taggedType(keyword: number): number {
    let at = keyword + 1;
    while (keywords.get(this.text(at)) === "attribute") at = this.after(at + 1);
    if (this.isName(at)) at++;
    if (this.text(at) !== "{") return at;
    return this.inside(at, (from, end) => {
      for (let member = from; member < end;) {
        member =
          this.text(keyword) === "enum" ? this.enumerator(member, end) : this.declaration(member, end, "members");
      }
    });
  }

  private enumerator(at: number, end: number): number {
    if (this.isName(at)) this.bind(at, "constant");
    return this.expression(at, this.find(at, end, ",")) + 1;
  }

  private declare({ name, parameters }: Declarator, { storage }: Specifiers, context: Context): void {
    if (parameters !== undefined) this.parameters(parameters);
    if (name === undefined) return;
    const token = this.tokens[name]!;
    const { text, line, column } = token;
    if (storage === "typedef") this.bind(name, "type");
    else if (parameters !== undefined && context === "scope") this.bind(name, "function");
    else if (context === "members") this.bindings.set(token, this.variable({ name: text, storage: "member" }));
    else if (this.scopes.depth === 0 || storage === "extern") {
      this.bind(name, this.variable({ name: text, storage: "file" }, `file ${text}`));
    } else {
      const declaredAt = { line, column, function: this.currentFunction };
      this.bind(
        name,
        this.variable({ name: text, storage: storage === "static" ? "static" : "automatic", declaredAt }),
      );
    }
  }

  /** Those of a prototype, whose names end with it. */
  private parameters(open: number): void {
    const { depth } = this.scopes;
    this.scopes.open();
    this.declareParameters(open);
    this.scopes.closeTo(depth);
  }

  private declareParameters(open: number): void {
    this.inside(open, (from, end) => {
      for (let at = from; at < end;) {
        const comma = this.find(at, end, ",");
        while (at < comma) at = this.declaration(at, comma, "parameters");
        at = comma + 1;
      }
    });
  }

  /** The `{` of a definition. In the old style, one declaration for each parameter may come first. */
  private bodyAfter(parameters: number, from: number, end: number): number | undefined {
    const hasBareNames = this.isName(parameters + 1) && [",", ")"].includes(this.text(parameters + 2));
    const isOldStyle = hasBareNames && !isAllCaps(this.text(parameters - 1)) && ![";", ","].includes(this.text(from));
    let at = from;
    const mostDeclarations = isOldStyle ? Math.min((this.partners[parameters]! - parameters) / 2, 32) : 0;
    for (let count = 0; count < mostDeclarations && this.text(at) !== "{"; count++) {
      const stop = this.find(at, Math.min(end, at + 64), ";", "{");
      if (this.text(stop) !== ";") return undefined;
      at = stop + 1;
    }
    return at < end && this.text(at) === "{" ? at : undefined;
  }

  private functionBody({ name, parameters }: Declarator, body: number): number {
    const start = name ?? parameters!;
    this.currentFunction = name === undefined ? "" : this.text(name);
    const last = this.tokens[this.partners[body]!] ?? this.tokens.at(-1)!;
    this.functions.push({ name: this.currentFunction, firstLine: this.tokens[start]!.line, lastLine: last.line });
    if (name !== undefined) this.bind(name, "function");
    this.scopes.open();
    this.declareParameters(parameters!);
    if (this.text(body - 1) === ";") this.statements(this.after(parameters!), body);
    const next = this.block(body);
    this.scopes.closeTo(0);
    this.currentFunction = "";
    return next;
  }

  /** Looks up every name from `from` to `end`, and gives `end`. */
  private expression(from: number, end: number): number {
    for (let at = from; at < end;) {
      const before = this.text(at - 1);
      if (this.isName(at)) this.resolveName(this.tokens[at]!, before, () => this.member(at));
      const isStatementExpression = this.text(at) === "{" && before === "(";
      at = isStatementExpression ? this.block(at) : at + 1;
    }
    return end;
  }

  private resolveName(token: RawToken, before: string, member: () => Variable): void {
    const name = token.text;
    if (before === "goto" || keywords.get(before) === "tag") return;
    const binding = before === "." || before === "->" ? member() : this.scopes.find(name);
    this.bindings.set(token, binding ?? this.variable({ name, storage: "undeclared" }, `undeclared ${name}`));
  }

  /** `a.x` and `b.x` are different variables, and so are `a[i].x` and `a[j].x`. */
  private member(at: number): Variable {
    let owner = at - 2;
    let subscripts = "";
    while (this.text(owner) === "]" && this.partners[owner]! >= 0) {
      const open = this.partners[owner]!;
      const index = this.bindings.get(this.tokens[open + 1]!);
      const simple = typeof index === "object" ? `#${index.id}` : this.text(open + 1);
      subscripts += `[${owner - open === 2 ? simple : `at ${open}`}]`;
      owner = open - 1;
    }
    return this.memberOf(this.tokens[owner], subscripts, this.text(at));
  }

  private memberOf(ownerToken: RawToken | undefined, subscripts: string, name: string): Variable {
    const owner = ownerToken && this.bindings.get(ownerToken);
    if (typeof owner !== "object") return this.variable({ name, storage: "member" });
    return this.variable({ name, storage: "member", owner }, `${owner.id}${subscripts}.${name}`);
  }

  private bind(at: number, binding: Binding): void {
    this.scopes.bind(this.text(at), binding);
    this.bindings.set(this.tokens[at]!, binding);
  }

  private variable(description: Omit<Variable, "id">, key?: string): Variable {
    const variable = (key && this.shared.get(key)) || { id: ++this.variableCount, ...description };
    if (key) this.shared.set(key, variable);
    return variable;
  }
}
