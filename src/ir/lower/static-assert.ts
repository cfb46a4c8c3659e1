import { stringValue } from "../../c/literals.js";
import { split, type Range } from "../../c/syntax/range.js";
import type { Scope } from "../../c/typing/scope.js";
import type { TypeBuilder } from "../../c/typing/type-builder.js";

/** The message of a `_Static_assert` that is known to be false. */
export function failedAssertion(types: TypeBuilder, operands: Range, scope: Scope): string | undefined {
  const [condition, message] = split(operands, ",");
  if (!condition || types.evaluator.constant(condition, scope) !== 0n) return undefined;
  // With a header missing, sizes may be wrong, and a bare `0` is the `#else` that a real build never reaches.
  const words = condition.tokens.slice(condition.start, condition.end);
  if (!types.isCertain && (words.length === 1 || words.some(({ text }) => /sizeof|offsetof|alignof/i.test(text))))
    return undefined;
  const parts = message?.tokens.slice(message.start, message.end).filter((token) => token.kind === "string");
  return Buffer.from(stringValue(parts ?? [], 1), "latin1").toString();
}
