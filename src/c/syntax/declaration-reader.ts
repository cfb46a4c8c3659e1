/**
 * Reads specifiers and declarators, the part of C whose shape depends on what names mean. It must also work when
 * headers are missing, so an identifier is judged by what follows it: before another identifier or a `*` it is a type
 * or an unknown macro, and otherwise it is the name being declared.
 */
import { keywords } from "../keywords.js";
import { ifReadable, limits, nestingExceeded } from "../limits.js";
import { isAllCaps, unexpected, type Token } from "../token.js";
import { Cursor, firstOf, isEmpty, split, type Range } from "./range.js";
import type { Attribute, Classify, Declaration, Declarator, Derivation, Specifiers, Tagged } from "./tree.js";

/** Whether the declarator must have a name, may have one, or has none. */
export type Naming = "named" | "optional" | "abstract";

const NUMBERED = /^_*(?:interrupt|using|task_?|priority_?)$/;
/** Keil's, less those that are also common names of variables. */
const MEMORY_SPACE = /^[xipb]data$/;

export function isMacroLike(name: string): boolean {
  return isAllCaps(name) || name.startsWith("__");
}

export function isName(token: Token | undefined): token is Token & { kind: "identifier" } {
  return token?.kind === "identifier" && !keywords.has(token.text);
}

export function namesIn({ tokens, start, end }: Range): Token[] {
  return tokens.slice(start, end).filter(isName);
}

export function namesType({ basics, names, macros, tagged, typeOf }: Specifiers): boolean {
  return basics.length + names.length + macros.length > 0 || tagged !== undefined || typeOf !== undefined;
}

export class DeclarationReader extends Cursor {
  constructor(
    range: Range,
    readonly classify: Classify,
  ) {
    super(range);
  }

  /** Up to its `;`, or to whatever follows a function's declarator. */
  declaration(naming: Naming): Declaration {
    const specifiers = this.specifiers(naming);
    const declarators: Declarator[] = [];
    if (this.text() === ";" || this.text() === "") return { specifiers, declarators };
    do {
      const declarator = this.declarator(naming);
      if (this.accept(":")) declarator.width = this.bitFieldWidth(declarator);
      if (this.accept("=")) declarator.initializer = this.takeUntil([",", ";"]);
      declarators.push(declarator);
    } while (this.accept(","));
    return { specifiers, declarators };
  }

  private bitFieldWidth(declarator: Declarator): Range {
    const start = this.index;
    const end = this.find([",", ";"]);
    while (this.index < end && keywords.get(this.text()) !== "attribute") this.index++;
    const width = this.range(start, this.index);
    this.attributes(declarator.attributes);
    return width;
  }

  specifiers(naming: Naming): Specifiers {
    const result: Specifiers = {
      storage: undefined,
      basics: [],
      names: [],
      macros: [],
      tagged: undefined,
      typeOf: undefined,
      bits: undefined,
      isAuto: false,
      isConstexpr: false,
      isConst: false,
      isVolatile: false,
      attributes: [],
    };
    let hasType = false;
    for (;;) {
      this.attributes(result.attributes);
      const token = this.at(this.index);
      if (token?.kind !== "identifier") return result;
      const { text } = token;
      const role = keywords.get(text);
      if (role === "other" || role === "asm") return result;
      if (role === undefined) {
        const isType: boolean = !hasType && this.classify(text) === "type";
        if (!isType && naming !== "abstract" && this.isDeclaredName(naming, hasType, namesType(result))) return result;
        this.index++;
        if (!isType && this.hasMacroArguments()) {
          result.macros.push(token);
          this.takeGroup();
          continue;
        }
        if (text === "constexpr") result.isConst = result.isConstexpr = true;
        else if (text !== "thread_local") result.names.push(token);
        hasType ||= isType || !isMacroLike(text);
      } else if (role === "tag") {
        result.tagged = this.tagged();
        hasType = true;
      } else if (role === "typeof" || (text === "_Atomic" && this.text(this.index + 1) === "(")) {
        this.index++;
        result.typeOf = this.takeGroup();
        hasType = true;
      } else {
        this.index++;
        hasType ||= role === "basic";
        if (text === "_BitInt") result.bits = this.takeGroup();
        if (role === "basic") result.basics.push(text);
        else if (text === "auto") result.isAuto = true;
        else if (text === "typedef" || text === "extern" || text === "static") result.storage = text;
        else if (text === "_Noreturn") result.attributes.push({ name: "noreturn", args: this.range(0, 0) });
        else if (role === "qualifier") qualify(result, text);
      }
    }
  }

  /** At a `(` after an unknown name: false when it opens a declarator, as in `T (*p)` and `T (f)(void)`. */
  private hasMacroArguments(): boolean {
    if (this.text() !== "(" || this.text(this.index + 1) === "*") return false;
    const after = this.text(this.afterGroup(this.index));
    return after !== "(" && after !== "[";
  }

  /** `hasType` is true after a likely type, and `hasAnyType` also after what may only be a macro. */
  private isDeclaredName(naming: Naming, hasType: boolean, hasAnyType: boolean): boolean {
    const name = this.text();
    const isCall = this.text(this.index + 1) === "(";
    if (isCall && this.text(this.index + 2) === "*") return false;
    const after = this.afterAttributes(isCall ? this.afterGroup(this.index + 1) : this.index + 1);
    const next = this.at(after);
    if (isCall && (next?.text === "(" || next?.text === "[")) return false;
    const continues = next?.text === "*" || (next?.kind === "identifier" && keywords.get(next.text) !== "asm");
    if (!continues) return hasAnyType || naming === "named";
    if (isCall && this.isOldStyleHead(this.index)) return true;
    if (MEMORY_SPACE.test(name) && !isCall && !/unused/i.test(next.text)) return false;
    if (!isName(next) || !(isCall ? hasAnyType : hasType)) return false;
    return isCall ? isMacroLike(next.text) || !isMacroLike(name) : !isMacroLike(name) && this.isMacroTail(after);
  }

  /** Only macro-like names, perhaps with arguments, remain of this declarator. */
  private isMacroTail(from: number): boolean {
    let index = from;
    while (isName(this.at(index)) && isMacroLike(this.text(index))) {
      index = this.afterAttributes(this.text(index + 1) === "(" ? this.afterGroup(index + 1) : index + 1);
    }
    return ["", ";", ",", "=", ")", ":"].includes(this.text(index));
  }

  /** `f(a, b) int a;`: a list of names, then a declaration of one of them. */
  isOldStyleHead(name: number): boolean {
    if (isAllCaps(this.text(name))) return false;
    let index = name + 2;
    const parameters: string[] = [];
    for (; isName(this.at(index)); index += 2) {
      parameters.push(this.text(index));
      if (this.text(index + 1) !== ",") break;
    }
    if (parameters.length === 0 || this.text(index + 1) !== ")" || this.at(index + 2)?.kind !== "identifier")
      return false;
    if (keywords.get(this.text(index + 2)) === "attribute") return false;
    for (index += 3; index < this.end && this.text(index) !== ";" && this.text(index) !== "{"; index++) {
      if (parameters.includes(this.text(index))) return true;
    }
    return false;
  }

  /** Past `@ 0x100`, `_at_ 0x100`, `interrupt 4` and the like, by which compilers for microcontrollers place things. */
  private afterPlacement(from: number): number {
    const word = this.text(from);
    const isPlacement =
      word === "@" ||
      word === "_at_" ||
      word === "__at" ||
      (this.at(from + 1)?.kind === "number" && NUMBERED.test(word));
    if (!isPlacement) return from;
    const afterOperand = (index: number): number => (this.text(index) === "(" ? this.afterGroup(index) : index + 1);
    const operand = this.at(from + 1);
    const hasOperand =
      operand?.text === "(" || operand?.kind === "number" || operand?.kind === "string" || isName(operand);
    if (!hasOperand || (word === "@" && (from === 0 || ";{}".includes(this.text(from - 1))))) return from;
    let index = afterOperand(from + 1);
    while (["+", "-", "|", "^"].includes(this.text(index))) index = afterOperand(index + 1);
    return Math.min(index, this.end);
  }

  afterAttributes(from: number): number {
    for (let index = from; ;) {
      const placed = this.afterPlacement(index);
      if (placed > index) {
        index = placed;
        continue;
      }
      const text = this.text(index);
      const next = this.text(index + 1);
      if (text === "[" && next === "[") index = this.afterGroup(index);
      else if (next === "(" && (keywords.get(text) === "attribute" || text === "alignas"))
        index = this.afterGroup(index + 1);
      else return index;
    }
  }

  private attributes(into: Attribute[]): void {
    for (const end = this.afterAttributes(this.index); this.index < end;) {
      const placed = this.afterPlacement(this.index);
      if (placed > this.index) {
        this.index = placed;
        continue;
      }
      const keyword = this.text() === "[" ? "[" : this.text(this.index++);
      const group = this.takeGroup();
      if (keyword.toLowerCase().endsWith("alignas")) {
        into.push({ name: "aligned", args: group });
        continue;
      }
      for (const item of split(keyword === "__declspec" ? group : this.range(group.start + 1, group.end - 1), ",")) {
        const open = this.find(["(", ","], item.start);
        if (open === item.start) continue;
        const name = this.text(open - 1).replace(/^__|__$/g, "");
        into.push({ name, args: this.range(open + 1, item.end - 1) });
      }
    }
  }

  tagged(): Tagged {
    const keyword = this.text(this.index++) as Tagged["keyword"];
    const attributes: Attribute[] = [];
    this.attributes(attributes);
    this.skipMacroBeforeTag();
    const tag = isName(this.at(this.index)) ? this.at(this.index++) : undefined;
    let underlying: Range | undefined;
    if (keyword === "enum" && this.text() === ":" && this.text(this.find(["{", ";", ","])) === "{") {
      this.index++;
      underlying = this.takeUntil(["{"]);
    }
    const body = this.text() === "{" ? this.takeGroup() : undefined;
    if (body) this.attributes(attributes);
    else if (!tag) throw unexpected(this.at(this.index));
    return { keyword, tag, body, attributes, underlying };
  }

  /** `struct PACKED s {` and `struct ALIGNED(8) {`. */
  private skipMacroBeforeTag(): void {
    if (!isName(this.at(this.index)) || !isMacroLike(this.text())) return;
    const after = this.text(this.index + 1) === "(" ? this.afterGroup(this.index + 1) : this.index + 1;
    const hasTag = isName(this.at(after));
    if (this.text(hasTag ? after + 1 : after) === "{" && (hasTag || after > this.index + 1)) this.index = after;
  }

  declarator(naming: Naming): Declarator {
    const result: Declarator = {
      name: undefined,
      derivations: [],
      attributes: [],
      macros: [],
      width: undefined,
      initializer: undefined,
    };
    this.derive(result, naming, 0);
    const isOldStyle =
      result.name &&
      this.at(this.index)?.kind === "identifier" &&
      this.isOldStyleHead(this.tokens.lastIndexOf(result.name, this.index));
    while (!isOldStyle) {
      this.attributes(result.attributes);
      const token = this.at(this.index);
      if (isName(token)) result.macros.push(token);
      else if (keywords.get(this.text()) !== "asm") break;
      this.index++;
      if (this.text() === "(") this.takeGroup();
    }
    return result;
  }

  private derive(result: Declarator, naming: Naming, depth: number): void {
    const pointers = this.pointers(result, naming);
    if (isName(this.at(this.index))) result.name = this.at(this.index++);
    else if (this.text() === "(" && (naming === "named" || this.opensDeclarator())) {
      if (depth > limits.nesting) throw nestingExceeded();
      this.index++;
      this.derive(result, naming, depth + 1);
      if (!this.accept(")")) throw unexpected(this.at(this.index));
    }
    for (;;) {
      this.attributes(result.attributes);
      if (this.text() === "[") result.derivations.push({ kind: "array", length: this.takeGroup() });
      else if (this.text() === "(") result.derivations.push({ kind: "function", parameters: this.takeGroup() });
      else break;
    }
    if (result.derivations.length + pointers.length > limits.nesting) throw nestingExceeded();
    result.derivations.push(...pointers.reverse());
  }

  private pointers(result: Declarator, naming: Naming): Derivation[] {
    const pointers: Extract<Derivation, { kind: "pointer" }>[] = [];
    for (; ; this.index++) {
      this.attributes(result.attributes);
      const token = this.at(this.index);
      const role = token?.kind === "identifier" ? keywords.get(token.text) : undefined;
      if (token?.text === "*") pointers.push({ kind: "pointer", isConst: false, isVolatile: false });
      else if (role === "qualifier" && pointers.length > 0) qualify(pointers.at(-1)!, this.text());
      else if (isName(token) && (naming === "abstract" || !this.isDeclaredName(naming, true, true))) {
        result.macros.push(token);
        this.index++;
        if (this.hasMacroArguments()) this.takeGroup();
        this.index--;
      } else if (role !== "qualifier" && role !== "ignored") return pointers;
    }
  }

  /** Where the name may be left out, a `(` opens either an inner declarator or a parameter list. */
  private opensDeclarator(): boolean {
    const inner = this.afterAttributes(this.index + 1);
    const text = this.text(inner);
    if (text === "*" || text === "(" || text === "[") return true;
    if (keywords.get(text) === "ignored") return this.text(inner + 1) === "*";
    if (!isName(this.at(inner)) || this.classify(text) === "type") return false;
    return this.text(inner + 1) === ")" || ["(", "["].includes(this.text(this.afterGroup(this.index)));
  }
}

function qualify(target: { isConst: boolean; isVolatile: boolean }, keyword: string): void {
  if (keyword.includes("const")) target.isConst = true;
  // Another thread may change an atomic at any time, which is what volatile tells the analysis.
  else target.isVolatile = true;
}

/** The name and value of each enumerator. */
export function readEnumerators(body: Range): { name: Token; value: Range | undefined }[] {
  const cursor = new Cursor(body);
  return split(body, ",").flatMap(({ start, end }) => {
    const name = cursor.at(start);
    if (start === end || !isName(name)) return [];
    const equals = cursor.find(["=", ","], start);
    // An unknown macro may stand for any number of enumerators, so an empty value makes the rest unknown.
    const isMacro = cursor.text(start + 1) === "(" || (isName(cursor.at(start + 1)) && cursor.text(start + 2) !== "(");
    return [
      { name, value: equals < end ? cursor.range(equals + 1, end) : isMacro ? cursor.range(end, end) : undefined },
    ];
  });
}

/** The declarations in a struct's body; undefined for each that cannot be read. What names mean makes no difference. */
export function readMembers(body: Range): (Declaration | undefined)[] {
  const parts = split(body, ";").filter(
    (part) => !isEmpty(part) && !/^(?:_S|s)tatic_assert$/.test(firstOf(part)!.text),
  );
  return parts.map((part) =>
    ifReadable(() => {
      const reader = new DeclarationReader(part, () => undefined);
      const declaration = reader.declaration("optional");
      if (reader.index !== part.end || !namesType(declaration.specifiers)) return undefined;
      return { ...declaration, declarators: declaration.declarators.map(withoutRenamingMacro) };
    }),
  );
}

/** No member is a function, so in `int PRIVATE(count);` a macro of a missing header spells the member's name. */
function withoutRenamingMacro(declarator: Declarator): Declarator {
  const [first, ...derivations] = declarator.derivations;
  const { name } = declarator;
  if (first?.kind !== "function" || !name || !isMacroLike(name.text)) return declarator;
  const inner = firstOf(first.parameters);
  const isOneName = first.parameters.end - first.parameters.start === 1 && isName(inner);
  return isOneName ? { ...declarator, name: inner, derivations } : declarator;
}

export function attributesOf(specifiers: Specifiers, declarator: Declarator): readonly Attribute[] {
  return specifiers.attributes.length === 0
    ? declarator.attributes
    : [...specifiers.attributes, ...declarator.attributes];
}

/** The words of a declaration that may be unknown macros. */
export function macroNames(specifiers: Specifiers, declarator: Declarator): string[] {
  const hasKeywordType = specifiers.basics.length > 0 || specifiers.tagged !== undefined;
  const names = hasKeywordType ? specifiers.names : specifiers.names.slice(0, -1);
  return [...names, ...specifiers.macros, ...declarator.macros].map((token) => token.text);
}
