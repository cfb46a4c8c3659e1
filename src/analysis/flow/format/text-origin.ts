/**
 * Where the text behind a pointer comes from. The answer holds for the whole function: it is given only when
 * everything that writes the variable agrees.
 */
import type { Location } from "../../../c/location.js";
import { describe } from "../../../ir/describe.js";
import type { Call, Expr, Instruction, IrFunction, Local } from "../../../ir/ir.js";
import { calleeName, instructionsOf, localReadBy, localsWrittenBy, rootOf, withoutCasts } from "../operands.js";

export type TextOrigin =
  /** Several when `?:` chooses. */
  | { readonly kind: "literal"; readonly texts: readonly string[] }
  /** `input` is chosen by whoever runs the program, `parameter` by the caller. */
  | { readonly kind: "input" | "parameter"; readonly at: Location; readonly message: string };

/** The argument through which each function stores what it reads. */
const READERS = new Map(
  Object.entries({
    fgets: 0,
    gets: 0,
    fread: 0,
    getline: 0,
    getdelim: 0,
    read: 1,
    recv: 1,
    recvfrom: 1,
    scanf: 1,
    fscanf: 2,
  }),
);
/** The argument whose text, or whose translation, each function returns. */
const RETURNS_TEXT = new Map(Object.entries({ strdup: 0, gettext: 0, dgettext: 1 }));
const COPIES_TEXT = /^(str[nl]?cpy|memcpy)$/;
const MOST_STEPS = 8;

export function originOfText(fn: IrFunction, pointer: Expr): TextOrigin | undefined {
  return trace(fn, pointer, MOST_STEPS);
}

function trace(fn: IrFunction, pointer: Expr, steps: number): TextOrigin | undefined {
  const expr = withoutCasts(pointer);
  if (steps === 0 || (expr.kind !== "load" && expr.kind !== "address")) return undefined;
  const { place } = expr;
  if (place.kind === "string") return { kind: "literal", texts: [place.text] };
  if (place.kind === "local") return ofLocal(fn, place.local, steps - 1);
  if (place.kind !== "deref" || fn.name !== "main") return undefined;
  const array = place.pointer.kind === "offset" ? place.pointer.pointer : place.pointer;
  const isArgument = fn.parameters.length > 1 && localReadBy(array) === fn.parameters[1];
  return isArgument
    ? { kind: "input", at: expr.at, message: `\`${describe(expr)}\` comes from the command line` }
    : undefined;
}

function ofLocal(fn: IrFunction, local: Local, steps: number): TextOrigin | undefined {
  const origins = instructionsOf(fn).flatMap((instruction) => writtenBy(fn, instruction, local, steps));
  if (local.role === "parameter") {
    origins.push({ kind: "parameter", at: local.at, message: `\`${local.name}\` comes from the caller` });
  }
  const [first] = origins;
  if (!first || origins.some((origin) => origin?.kind !== first.kind)) return undefined;
  if (first.kind !== "literal") return first;
  const isCertain = !local.addressTaken && (origins.length === 1 || local.role === "temporary");
  const texts = origins.flatMap((origin) => (origin?.kind === "literal" ? origin.texts : []));
  return isCertain ? { kind: "literal", texts } : undefined;
}

/** Empty when the instruction puts no text there; holds undefined when it puts text of unknown origin. */
function writtenBy(fn: IrFunction, instruction: Instruction, local: Local, steps: number): (TextOrigin | undefined)[] {
  if (instruction.kind === "call") return writtenByCall(fn, instruction, local, steps);
  if (instruction.kind !== "assign" || !localsWrittenBy(instruction).includes(local)) return [];
  const value = withoutCasts(instruction.value);
  const isEmpty = (value.kind === "integer" && value.value === 0n) || (value.kind === "load" && isEmptyString(value));
  if (isEmpty) return [];
  return [instruction.place.kind === "local" ? trace(fn, value, steps) : undefined];
}

function isEmptyString({ place }: Expr & { kind: "load" }): boolean {
  return place.kind === "string" && place.text === "";
}

function writtenByCall(fn: IrFunction, call: Call, local: Local, steps: number): (TextOrigin | undefined)[] {
  const name = calleeName(call) ?? "";
  const input: TextOrigin = { kind: "input", at: call.at, message: `\`${name}\` reads text from outside the program` };
  const from = (index: number | undefined): TextOrigin | undefined => {
    const source = index === undefined ? undefined : call.args[index];
    return source && trace(fn, source, steps);
  };
  if (call.result === local) return [/^(secure_)?getenv$/.test(name) ? input : from(RETURNS_TEXT.get(name))];
  return call.args.flatMap((argument, index) => {
    if (!pointsInto(argument, local)) return [];
    if (READERS.get(name) === index) return [input];
    if (COPIES_TEXT.test(name) && index === 0) return [from(1)];
    const parameter = call.signature?.parameters?.[index];
    const onlyReads = parameter ? parameter.kind !== "pointer" || parameter.target.isConst : call.signature?.variadic;
    return onlyReads || name === "memset" || name === "free" ? [] : [undefined];
  });
}

function pointsInto(argument: Expr, local: Local): boolean {
  const expr = withoutCasts(argument);
  const root = expr.kind === "address" ? rootOf(expr.place) : undefined;
  return (root?.kind === "local" ? root.local : localReadBy(expr)) === local;
}
