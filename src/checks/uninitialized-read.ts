import type { Check } from "../analysis/check.js";
import type { Path, UnsetReadEvent } from "../analysis/events.js";
import {
  instructionsOf,
  isPrivate,
  localReadBy,
  localsWrittenBy,
  someNode,
  withoutCasts,
} from "../analysis/flow/operands.js";
import { present } from "../analysis/scoring/factors.js";
import { spelledBy, type Text } from "../analysis/values/text.js";
import type { IrFunction } from "../ir/ir.js";
import { factorsOfValue } from "./common-factors.js";
import { happens } from "./wording.js";

/** A flag that is only ever given one value is tested to learn whether it was. */
function isFlag(fn: IrFunction, text: Text): boolean {
  const used = spelledBy(text);
  const flag = used?.kind === "load" ? localReadBy(used) : undefined;
  if (flag?.type.kind !== "integer" || !isPrivate(flag)) return false;
  const values = instructionsOf(fn).flatMap((step) =>
    step.kind === "assign" && localsWrittenBy(step).includes(flag) ? [withoutCasts(step.value)] : [],
  );
  const isTested = fn.blocks.some(
    ({ terminator: end }) => end.kind === "branch" && someNode(end.condition, (node) => node === used),
  );
  return (
    isTested &&
    new Set(values.map((value) => (value.kind === "integer" ? value.value : undefined))).size === 1 &&
    values[0]?.kind === "integer"
  );
}

export function suspectUnset({ at, text, via, cause, address }: UnsetReadEvent, path: Path, verb: string): void {
  const outcome = happens(text(), via, verb);
  const message = via ? `${outcome}, which reads it before it has a value` : `${outcome} before it has a value`;
  const isIndexed = text.operand && someNode(text.operand, ({ kind }) => kind === "element" || kind === "offset");
  const isArray = text.operand && someNode(text.operand, ({ type }) => type.kind === "array");
  const isElement = isIndexed || isArray || (address && path.targetOf(address)?.storage === "acquired");
  path.suspect({
    at,
    subject: text(),
    message,
    cause,
    outcome,
    sequel: via?.story,
    about: address,
    operand: text,
    isMeantToHappen: isFlag(path.fn, text),
    factors: factorsOfValue(undefined, via),
    factorsGiven: ({ doubts, choosesInLoop, inMacroOperand }) =>
      present({
        // Code that fills an array in a loop and then reads it knows how far the loop got.
        "unset-element": isElement && (choosesInLoop || doubts.has("merged")),
        "macro-may-write": inMacroOperand,
      }),
  });
}

export const uninitializedRead: Check = {
  rule: {
    id: "uninitialized-read",
    summary: "A variable, member, element or heap byte is read before it is written",
    description: `Reports a read of memory that nothing on that path has written: also after a \`goto\` past the assignment,
and after a callee that writes its out-parameter only on success.

It is at most a warning when the path skips a loop, matches no \`case\`, needs two tests to agree, or needs a callee
to fail. Memory whose address went to unknown code counts as written, a loop that fills an array is taken to run, and
copying a struct that is partly unset is not a read.`,
    advice: "Give it a value on every path that reaches this read, or initialize it where it is declared.",
    cwe: 457,
    examples: {
      bad: `int sign(int number) {
  int result;
  if (number > 0)
    result = 1;
  else if (number < 0)
    result = -1;
  return result;
}
`,
      good: `int sign(int number) {
  int result = 0;
  if (number > 0)
    result = 1;
  else if (number < 0)
    result = -1;
  return result;
}
`,
    },
  },

  onUnsetRead(event, path) {
    if (!event.asPointer) suspectUnset(event, path, "is read");
  },
};
