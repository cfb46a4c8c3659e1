/** How the code of a repository uses one name. It is read off the tokens as written, in every `#if` arm. */

/** What is first done with a pointer. An assertion is no test: it says that the pointer is never null. */
export type Treatment = "tested" | "untested" | "passed on" | "unused";

export interface UseSite {
  readonly function: string;
  readonly file: string;
  /** Undefined when the revision under review no longer has it. */
  readonly position: { readonly line: number; readonly column: number } | undefined;
}

export interface LaterCall {
  readonly callee: string;
  readonly index: number;
  /** It stands in more braces than the call that it follows. */
  readonly isNested: boolean;
}

/** What becomes of a variable, from a call to the end of the function. */
export interface Fate {
  readonly treatment: Treatment;
  /** It is returned or stored, or is no variable of the function's own. */
  readonly isKept: boolean;
  readonly givenTo: readonly LaterCall[];
}

export interface ArgumentUse {
  readonly isAddress: boolean;
  /** Undefined unless it is a plain variable, or the address of one. */
  readonly fate: Fate | undefined;
  /** The index of the argument of which this one is the `sizeof`. */
  readonly measures: number | undefined;
}

export interface CallUse extends UseSite {
  readonly result: Fate;
  readonly args: readonly ArgumentUse[];
}

export interface Usage {
  readonly calls: readonly CallUse[];
  /** For a variable, each function that uses it. */
  readonly reads: readonly (UseSite & { readonly treatment: Treatment })[];
  /** For a member, each assignment in a function, with the value if that is a plain name. */
  readonly assignments: readonly (UseSite & { readonly value: string | undefined })[];
  /** For a type, the variables outside functions that have it and an initializer. */
  readonly instances: readonly { readonly file: string; readonly name: string; readonly isStatic: boolean }[];
  /** False when the search stopped at its limit. */
  readonly isComplete: boolean;
}

export const NO_USAGE: Usage = { calls: [], reads: [], assignments: [], instances: [], isComplete: true };

export function joinUsage(parts: readonly Usage[]): Usage {
  return {
    calls: parts.flatMap(({ calls }) => calls),
    reads: parts.flatMap(({ reads }) => reads),
    assignments: parts.flatMap(({ assignments }) => assignments),
    instances: parts.flatMap(({ instances }) => instances),
    isComplete: parts.every(({ isComplete }) => isComplete),
  };
}
