/** What a call to the library does to one way round a loop. */
import { describe } from "../../../ir/describe.js";
import type { Call } from "../../../ir/ir.js";
import type { LibraryModel } from "../../library/model.js";
import { rangeOfType } from "../range.js";
import { apply, type Formula, type Input } from "./formula.js";
import { cellAt, type Round } from "./round.js";

/** In the C locale. */
const CHARACTER_CLASSES = new Map(
  Object.entries({
    isalnum: /[a-z\d]/i,
    isalpha: /[a-z]/i,
    isblank: /[ \t]/,
    iscntrl: /[^ -~]/,
    isdigit: /\d/,
    isgraph: /[!-~]/,
    islower: /[a-z]/,
    isprint: /[ -~]/,
    ispunct: /[!-/:-@[-`{-~]/,
    isspace: /[ \t-\r]/,
    isupper: /[A-Z]/,
    isxdigit: /[a-f\d]/i,
  }),
);

const SYNCHRONIZES = /^(pthread|sem|mtx|cnd)_/;

/** It neither waits for the outside world nor runs other code, so it cannot be what an event loop is there for. */
export function isSelfContained(call: Call, model: LibraryModel): boolean {
  if (SYNCHRONIZES.test(describe(call.callee))) return false;
  const takesInput = (model.result?.kind === "range" && model.result.input) || model.format?.style === "scanf";
  const meetsSystem = model.failure !== undefined && model.failure.cause !== "memory" && !model.pure;
  return !takesInput && !meetsSystem && !model.callsBack && !model.parameters?.some((each) => each.escapes);
}

/** Undefined when the call's effects cannot be bounded. */
export function callLibrary(
  round: Round,
  call: Call,
  model: LibraryModel,
  args: readonly (Formula | undefined)[],
): { readonly result: Formula | undefined } | undefined {
  if (!isSelfContained(call, model) || (!model.format && args.length > (model.parameters?.length ?? 0)))
    return undefined;
  if (model.pure)
    return { result: args.every((each) => each !== undefined) ? pureResult(round, call, model, args) : undefined };
  for (const [index, { access, handle, releases }] of (model.parameters ?? []).entries()) {
    if (index >= args.length || handle || (!releases && (!access || access === "read"))) continue;
    const pointer = args[index];
    if (!pointer) return undefined;
    round.write(cellAt(pointer, false), undefined);
  }
  return { result: undefined };
}

function pureResult(round: Round, call: Call, model: LibraryModel, args: readonly Formula[]): Formula | undefined {
  const name = describe(call.callee);
  const members = CHARACTER_CLASSES.get(name);
  if (members)
    return apply(name, args, (code) =>
      BigInt(code >= 0n && code < 128n && members.test(String.fromCharCode(Number(code)))),
    );
  if (model.result?.kind === "argument") return args[model.result.index];
  const range = call.result && rangeOfType(call.result.type);
  const cells = args
    .filter((_, index) => call.args[index]!.type.kind === "pointer")
    .map((pointer) => cellAt(pointer, false));
  if (!range || !cells.every((cell) => round.preserves(cell))) return undefined;
  const contents = cells.map((cell): Input => ({ text: "", range, kind: "opaque", cell, sources: cell.inputs }));
  const sources = [...args.flatMap((argument) => argument.inputs), ...contents];
  const key = `${name}(${args.map((argument) => argument.key).join()})`;
  return round.input(key, { text: call.result?.text ?? name, range, kind: "opaque", cell: undefined, sources });
}
