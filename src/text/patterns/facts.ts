/** What is known about one token. The front end supplies types and values, and is asked only when a pattern needs them. */
import { sizeOf, type CType, type RawToken } from "../../c/index.js";
import { tokensOf } from "../../c/lexer.js";
import { Unreadable } from "../../c/limits.js";
import { characterValue, readNumber, stringValue, widePrefix } from "../../c/literals.js";
import { SourceText } from "../../c/source-text.js";
import type { Expr, GlobalDefinition, IrFunction, Local } from "../../ir/ir.js";
import type { TextFile } from "../text-file.js";
import type { FileTokens } from "../tokens/file-tokens.js";
import type { Variable } from "../tokens/scopes.js";
import type { Measure } from "./conditions.js";

interface Known {
  readonly type?: CType;
  readonly value?: bigint;
}

export class Facts {
  private readonly known = new Map<Variable, Known>();
  /** The locals of each function that has been lowered, by `line:column` of their declarations. */
  private readonly locals = new Map<string, Known>();
  private readonly lowered = new Set<string>();

  constructor(
    private readonly file: TextFile,
    private readonly tokens: FileTokens,
  ) {}

  variableId(token: RawToken): number | undefined {
    const binding = this.tokens.bindingOf(token);
    if (typeof binding !== "object") return undefined;
    return binding.storage !== "undeclared" || this.about(binding, token.line).type ? binding.id : undefined;
  }

  measure(measure: Measure, token: RawToken): bigint | undefined {
    const found = measure === "variable" ? this.variableId(token) : this.measuresOf(token)[measure];
    return found === undefined ? undefined : BigInt(found);
  }

  private measuresOf(token: RawToken): Partial<Record<Measure, number | bigint>> {
    if (token.kind === "number" || token.kind === "character" || token.kind === "string") return literalMeasures(token);
    if (token.text === "true" || token.text === "false") return { value: Number(token.text === "true") };
    const binding = this.tokens.bindingOf(token);
    if (binding === "constant") return { value: this.atFileScope(token.text, token.line).value };
    const { type, value } = typeof binding === "object" ? this.about(binding, token.line) : ({} as Known);
    // Only an array has a size here: a pointer's own would pass for that of what it points to.
    return type?.kind === "array" ? { size: sizeOf(type), count: type.length } : { value };
  }

  private about(variable: Variable, line: number): Known {
    const unknown: Variable[] = [];
    for (let each: Variable | undefined = variable; each && !this.known.has(each); each = each.owner)
      unknown.push(each);
    for (const each of unknown.toReversed()) this.known.set(each, this.lookUp(each, line));
    return this.known.get(variable)!;
  }

  private lookUp({ name, storage, owner, declaredAt }: Variable, line: number): Known {
    if (storage === "member") return { type: memberType(owner && this.known.get(owner)?.type, name) };
    if (storage === "file" || storage === "undeclared") return this.atFileScope(name, line);
    if (!declaredAt) return {};
    const unit = this.file.unit(declaredAt.line);
    if (storage === "static") return knownOf(unit.findGlobal(`${this.file.path}:${declaredAt.function}:${name}`));
    const key = `${unit.configuration} ${declaredAt.function}`;
    if (!this.lowered.has(key)) {
      this.lowered.add(key);
      const lowered = unit.findFunction(declaredAt.function)?.lower();
      if (lowered?.kind === "lowered") this.learnLocals(lowered.ir);
    }
    return this.locals.get(`${declaredAt.line}:${declaredAt.column}`) ?? {};
  }

  private atFileScope(name: string, line: number): Known {
    const unit = this.file.unit(line);
    const meaning = unit.describeName(name);
    if (meaning?.kind === "constant") return { value: meaning.value };
    if (meaning?.kind !== "variable") return {};
    return { type: meaning.type, ...knownOf(unit.findGlobal(`${this.file.path}:${name}`) ?? unit.findGlobal(name)) };
  }

  /** A local's value is known when it is written once, with a constant, and nothing can reach it by address. */
  private learnLocals(fn: IrFunction): void {
    const values = new Map<Local, bigint | undefined>();
    const write = (local: Local, value?: bigint): void => void values.set(local, values.has(local) ? undefined : value);
    for (const parameter of fn.parameters) write(parameter);
    for (const instruction of fn.blocks.flatMap((block) => block.instructions)) {
      if (instruction.kind === "call" && instruction.result) write(instruction.result);
      if (instruction.kind === "assign" && instruction.place.kind === "local") {
        write(instruction.place.local, constantOf(instruction.value));
      }
      for (const place of instruction.kind === "assembly" ? instruction.outputs : []) {
        if (place.kind === "local") write(place.local);
      }
    }
    for (const local of fn.locals.filter((each) => each.role !== "temporary")) {
      const value = local.addressTaken || local.type.isVolatile ? undefined : values.get(local);
      this.locals.set(`${local.at.line}:${local.at.column}`, { type: local.type, value });
    }
  }
}

function constantOf(expression: Expr | undefined): bigint | undefined {
  return expression?.kind === "integer" ? expression.value : undefined;
}

function knownOf(global: GlobalDefinition | undefined): Known {
  if (!global) return {};
  const isConstant = global.neverChanges && global.type.kind === "integer" && !global.type.isVolatile;
  return { type: global.type, value: isConstant ? constantOf(global.initial[0]?.value) : undefined };
}

function memberType(owner: CType | undefined, name: string): CType | undefined {
  let type = owner;
  while (type?.kind === "pointer" || type?.kind === "array") type = type.kind === "array" ? type.element : type.target;
  return type?.kind === "record" ? type.layout()?.fields.find((field) => field.name === name)?.type : undefined;
}

function literalMeasures({ kind, text }: RawToken): Partial<Record<Measure, number | bigint>> {
  const pieces = tokensOf({ source: new SourceText("", text), start: 0, end: text.length });
  try {
    if (kind === "character") return { value: characterValue(pieces[0]!) };
    if (kind === "number") {
      const number = readNumber(pieces[0]!);
      return number.kind === "integer" ? { value: number.value } : {};
    }
    const prefix = pieces.map(widePrefix).find((each) => each !== "");
    const elements = stringValue(pieces, prefix === undefined ? 1 : prefix === "u" ? 2 : 4);
    const count = elements.length + 1;
    return { length: `${elements}\0`.indexOf("\0"), count, size: prefix === undefined ? count : undefined };
  } catch (error) {
    if (error instanceof Unreadable) return {};
    throw error;
  }
}
