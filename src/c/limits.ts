/** Past one of these, the function or file is skipped with the limit named. */
export const limits = {
  fileBytes: 32 * 1024 * 1024,
  includeDepth: 200,
  /** Directives and stretches of code in one unit, counting a header each time that it is included. */
  unitSteps: 4_000_000,
  /** Tokens that macros produce for one function, declaration or directive. */
  expansionTokens: 2_000_000,
  /** Brackets, statements, operators or macro arguments inside one another. */
  nesting: 1000,
} as const;

/** C that cannot be read. The message is the reason that the user sees. */
export class Unreadable extends Error {}

/** A limit was passed. Unlike other unreadable C, no guess may stand in for the result. */
export class LimitExceeded extends Unreadable {}

export function nestingExceeded(): LimitExceeded {
  return new LimitExceeded(`nesting is deeper than the limit of ${limits.nesting} levels`);
}

/** The reason behind a failure to read C. Anything else is our own fault, and is thrown on. */
export function reasonOf(error: unknown): string {
  if (error instanceof Unreadable) return error.message;
  if (error instanceof RangeError && error.message.includes("call stack")) return nestingExceeded().message;
  throw error;
}

/** The result of `read`, or undefined when it meets C that cannot be read. */
export function ifReadable<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof Unreadable && !(error instanceof LimitExceeded)) return undefined;
    throw error;
  }
}
