/**
 * Where the text behind a pointer comes from. The answer holds for the whole function: it is given only when
 * everything that writes the variable agrees.
 */
import type { Location } from "../../../c/location.js";
import { describe } from "../../../ir/describe.js";
import type { Call, Expr, Instruction, IrFunction, Local } from "../../../ir/ir.js";
import {
  calleeName,
  instructionsOf,
  localReadBy,
  localsIn,
  operandsOf,
  localsWrittenBy,
  rootOf,
  withoutCasts,
} from "../operands.js";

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
const APPENDS_TEXT = /^str[nl]?cat$/;
const MOST_STEPS = 8;

/** Empty when an instruction puts no text there; holds undefined when it puts text of unknown origin. */
type Written = (TextOrigin | undefined)[];

export class TextOrigins {
  private readonly known = new Map<Local, TextOrigin | undefined>();
  private mentions: Map<Local, Instruction[]> | undefined;
  private steps = 0;

  constructor(private readonly fn: IrFunction) {}

  of(pointer: Expr): TextOrigin | undefined {
    const expr = withoutCasts(pointer);
    if (expr.kind !== "load" && expr.kind !== "address") return undefined;
    const { place } = expr;
    if (place.kind === "string") return { kind: "literal", texts: [place.text] };
    if (place.kind === "local") return this.ofLocal(place.local);
    const argv = this.fn.name === "main" ? this.fn.parameters[1] : undefined;
    if (place.kind !== "deref" || !argv) return undefined;
    const array = place.pointer.kind === "offset" ? place.pointer.pointer : place.pointer;
    const message = `\`${describe(expr)}\` comes from the command line`;
    return localReadBy(array) === argv ? { kind: "input", at: expr.at, message } : undefined;
  }

  private ofLocal(local: Local): TextOrigin | undefined {
    if (!this.known.has(local) && this.steps < MOST_STEPS) {
      this.known.set(local, undefined);
      this.steps++;
      this.known.set(
        local,
        agreedOrigin(
          local,
          this.mentioning(local).flatMap((each) => this.writtenBy(each, local)),
        ),
      );
      this.steps--;
    }
    return this.known.get(local);
  }

  private mentioning(local: Local): readonly Instruction[] {
    if (!this.mentions) {
      this.mentions = new Map(this.fn.locals.map((each) => [each, []]));
      for (const instruction of instructionsOf(this.fn)) {
        const locals = [...localsWrittenBy(instruction), ...operandsOf(instruction).flatMap(localsIn)];
        for (const each of new Set(locals)) this.mentions.get(each)!.push(instruction);
      }
    }
    return this.mentions.get(local)!;
  }

  private writtenBy(instruction: Instruction, local: Local): Written {
    if (instruction.kind === "call") return this.writtenByCall(instruction, local);
    if (instruction.kind !== "assign" || !localsWrittenBy(instruction).includes(local)) return [];
    if (isEmpty(withoutCasts(instruction.value))) return [];
    return [instruction.place.kind === "local" ? this.of(instruction.value) : undefined];
  }

  private writtenByCall(call: Call, local: Local): Written {
    const name = calleeName(call) ?? "";
    const input: TextOrigin = {
      kind: "input",
      at: call.at,
      message: `\`${name}\` reads text from outside the program`,
    };
    const from = (index: number | undefined): TextOrigin | undefined => {
      const source = index === undefined ? undefined : call.args[index];
      return source && this.of(source);
    };
    if (call.result === local) return [/^(secure_)?getenv$/.test(name) ? input : from(RETURNS_TEXT.get(name))];
    return call.args.flatMap((argument, index) => {
      if (!pointsInto(argument, local)) return [];
      if (READERS.get(name) === index) return [input];
      if (COPIES_TEXT.test(name) && index === 0) return [from(1)];
      if (APPENDS_TEXT.test(name) && index === 0) return from(1)?.kind === "literal" ? [] : [from(1)];
      const parameter = call.signature?.parameters?.[index];
      const onlyReads = parameter ? parameter.kind !== "pointer" || parameter.target.isConst : call.signature?.variadic;
      return onlyReads || name === "memset" || name === "free" ? [] : [undefined];
    });
  }
}

function agreedOrigin(local: Local, written: Written): TextOrigin | undefined {
  const passed: TextOrigin = { kind: "parameter", at: local.at, message: `\`${local.name}\` comes from the caller` };
  const origins = local.role === "parameter" ? [...written, passed] : written;
  const [first] = origins;
  if (!first || origins.some((origin) => origin?.kind !== first.kind)) return undefined;
  if (first.kind !== "literal") return first;
  const isCertain = !local.addressTaken && (origins.length === 1 || local.role === "temporary");
  const texts = origins.flatMap((origin) => (origin?.kind === "literal" ? origin.texts : []));
  return isCertain ? { kind: "literal", texts } : undefined;
}

/** A null pointer, a terminator or an empty string. */
function isEmpty(value: Expr): boolean {
  if (value.kind === "integer") return value.value === 0n;
  return value.kind === "load" && value.place.kind === "string" && value.place.text === "";
}

function pointsInto(argument: Expr, local: Local): boolean {
  const expr = withoutCasts(argument);
  const root = expr.kind === "address" ? rootOf(expr.place) : undefined;
  return (root?.kind === "local" ? root.local : localReadBy(expr)) === local;
}
