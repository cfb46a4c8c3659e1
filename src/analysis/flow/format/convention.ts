/**
 * Finds out whether a function takes a format. Its model or its attribute may say so. Otherwise its body does:
 * it hands a parameter, unchanged, to a function that takes a format and a `va_list`, or it is itself an
 * implementation of `printf`, with a `case` for each of ISO C's main flags and conversions. A formatter with
 * another vocabulary is a dialect, about which nothing is assumed.
 */
import type { CType } from "../../../c/types.js";
import type { Call, IrFunction } from "../../../ir/ir.js";
import type { FormatStyle } from "../../library/format.js";
import { resolveCallee, type Callees } from "../callees.js";
import { calleeName, instructionsOf, localReadBy, localsWrittenBy, withoutCasts } from "../operands.js";

export interface Convention {
  readonly style: FormatStyle;
  readonly index: number;
  /** Undefined when the arguments come as a `va_list`. */
  readonly firstArgument?: number | undefined;
  /** Who reads the format in the end. The project's own code may give a directive a meaning of its own. */
  readonly reader: "library" | "declared" | "project";
  /** The call through which a wrapper hands the format on. */
  readonly through?: Call;
}

const MOST_WRAPPERS = 5;
const ISO_VOCABULARY = "-#hlduoxsc";

export function isText(type: CType): boolean {
  return type.kind === "pointer" && type.target.kind === "integer" && type.target.size === 1;
}

function isArgumentList(type: CType): boolean {
  return /va_list/.test(type.alias ?? "") || (type.kind === "pointer" && isArgumentList(type.target));
}

/** Returns a function that answers for calls, and remembers what it found in each body. */
export function conventionFinder(callees: Callees): (call: Call, from: IrFunction) => Convention | undefined {
  const inferred = new Map<IrFunction, Convention | undefined>();

  function ofCall(call: Call, from: IrFunction, depth: number): Convention | undefined {
    if (call.callee.kind !== "function") return undefined;
    const { attributes, name } = call.callee;
    if (attributes.format && !attributes.standard) return { ...attributes.format, reader: "declared" };
    const { parameters, variadic } = call.signature ?? {};
    const mayFormat = parameters ? variadic || parameters.some(isArgumentList) : callees.findModel(name)?.format;
    if (!mayFormat || depth > MOST_WRAPPERS) return undefined;
    const { body, model } = resolveCallee(call, from, callees);
    if (!body) return model?.format && { ...model.format, reader: "library" };
    if (!inferred.has(body)) {
      inferred.set(body, undefined);
      inferred.set(body, ofBody(body, depth));
    }
    return inferred.get(body);
  }

  function ofBody(fn: IrFunction, depth: number): Convention | undefined {
    const firstArgument = fn.type.variadic ? fn.parameters.length : undefined;
    const texts = fn.parameters.filter((parameter) => isText(parameter.type));
    if (hasIsoVocabulary(fn)) {
      const format = texts.findLast(({ type }) => type.kind === "pointer" && type.target.isConst) ?? texts.at(-1);
      return format && { style: "printf", index: format.id, firstArgument, reader: "project" };
    }
    const instructions = instructionsOf(fn);
    const changed = new Set(instructions.flatMap(localsWrittenBy));
    // A wrapper that takes some arguments off the list itself leaves the format with the rest.
    const takesArguments = instructions.some((each) => calleeName(each) === "__builtin_va_arg");
    for (const call of instructions) {
      if (call.kind !== "call") continue;
      const passed = call.args.map((argument) => localReadBy(withoutCasts(argument)));
      if (!passed.some((local) => local && texts.includes(local))) continue;
      const inner = ofCall(call, fn, depth + 1);
      const format = inner && passed[inner.index];
      if (!format || !texts.includes(format) || changed.has(format) || inner.firstArgument !== undefined) continue;
      if (takesArguments && inner.reader !== "project") return undefined;
      return { style: inner.style, index: format.id, firstArgument, reader: inner.reader, through: call };
    }
    return undefined;
  }

  return (call, from) => ofCall(call, from, 0);
}

function hasIsoVocabulary(fn: IrFunction): boolean {
  const labels = new Set(
    fn.blocks
      .flatMap(({ terminator }) => (terminator.kind === "switch" ? terminator.cases : []))
      .map(({ range }) => range?.low),
  );
  return ISO_VOCABULARY.split("").every((letter) => labels.has(BigInt(letter.charCodeAt(0))));
}
