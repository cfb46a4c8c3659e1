/** The form in which library functions are described. Plugins use it too. Indexes count from 0. */

/** A number of bytes. */
export type Extent =
  | number
  | { readonly argument: number }
  /** `count * size`, as for `fread`. */
  | { readonly product: readonly [number, number] }
  /** That many of the parameter's target type, as for `poll`. */
  | { readonly elements: number };

/**
 * What a function does with one argument. With nothing said, it only looks at the value: a pointer may be null,
 * is not kept, and what it points to is neither read nor written.
 */
export interface ParameterModel {
  /** `write` needs no earlier contents; `update` may read and write, and tolerates unset parts. */
  readonly access?: "read" | "write" | "update";
  /** How far the access reaches. Left out when it is one object, or not known. */
  readonly extent?: Extent;
  /** The access may stop short of `extent`, as `strncmp` and `memchr` do. */
  readonly mayStopEarly?: boolean;
  /** It reads, or leaves behind, a string that ends in NUL. */
  readonly string?: boolean;
  /** Null is allowed although there is an `access` or a `releases`. */
  readonly nullable?: boolean;
  /** It must be a resource that is still open, such as a descriptor. */
  readonly handle?: boolean;
  /** The family of resource that the call releases. */
  readonly releases?: string;
  /** On success, a new resource of this family is stored through the pointer; `count` of them, as for `pipe`. */
  readonly acquires?: { readonly family: string; readonly count?: number };
  /** The resource that is acquired or released is the hidden state of the struct that it points to, as for `regcomp`. */
  readonly inside?: boolean;
  /** The library keeps it, takes it over, or hands it to a callback. */
  readonly escapes?: boolean;
  /** It points to a cursor in a string, which the call returns and moves on, or sets to null at the end. */
  readonly advances?: boolean;
  /** It gets a struct whose first member is a clock's seconds. */
  readonly isClock?: boolean;
  /** With `escapes`: a failed call leaves it with the caller, as `fdopen` does its descriptor. */
  readonly keptOnFailure?: boolean;
}

export type ResultModel =
  /** A new resource. The family `memory` is the heap of `malloc` and `free`. */
  | { readonly kind: "resource"; readonly family: string; readonly size?: Extent; readonly contents?: "unset" | "zero" }
  | { readonly kind: "argument"; readonly index: number }
  /** A pointer into what that argument points to, as from `strchr`. */
  | { readonly kind: "within"; readonly index: number }
  /** A pointer to storage that the library owns. */
  | { readonly kind: "borrowed" }
  /** `input` marks a value that the outside world or chance picks, so that any in the range may come. */
  | {
      readonly kind: "range";
      readonly min?: number;
      readonly max?: number | { readonly argument: number };
      readonly input?: boolean;
    };

/** A failed call acquires and writes nothing. */
export interface FailureModel {
  /** 0 is also the null pointer. */
  readonly returns: number | "negative" | "nonzero";
  /** `memory`: only when an allocation fails. `system`: a missing file and the like. `absent`: nothing was found. */
  readonly cause: "memory" | "system" | "absent";
}

/** Effects on contents and string lengths, which the engine computes itself. Arguments are in ISO C's order. */
export type Intrinsic =
  | "memcpy"
  | "memmove"
  | "memset"
  | "bzero"
  | "strlen"
  | "strcpy"
  | "strncpy"
  | "strcat"
  | "strncat"
  | "strdup"
  | "strcmp"
  | "realloc"
  | "alloca"
  | "sprintf"
  | "snprintf"
  /** Returns twice, so that nothing known before it can be trusted. */
  | "setjmp"
  /** Where a failed `assert` ends. */
  | "assert-failure";

export interface LibraryModel {
  /** Arguments past these escape, unless `format` describes them. */
  readonly parameters?: readonly ParameterModel[];
  /** On success. Left out when it can be anything. */
  readonly result?: ResultModel;
  readonly failure?: FailureModel;
  readonly noreturn?: boolean;
  /** The same arguments and memory give the same result. */
  readonly pure?: boolean;
  /** It may run the program's own code, which can change any global. */
  readonly callsBack?: boolean;
  /** `firstArgument` is left out for functions that take a `va_list`. */
  readonly format?: { readonly style: "printf" | "scanf"; readonly index: number; readonly firstArgument?: number };
  readonly intrinsic?: Intrinsic;
  /** A sharper model for calls in which that argument is known to be null, as in `realpath(path, NULL)`. */
  readonly whenNull?: { readonly argument: number; readonly model: LibraryModel };
}

export interface ResourceFamily {
  /** What a message calls one: "file descriptor". */
  readonly noun: string;
  /** The usual way to release one. */
  readonly release: string;
  /** `descriptor` is an integer. Losing `memory` is a memory leak, losing the others a resource leak. */
  readonly kind: "memory" | "handle" | "descriptor";
  /** A release only drops one reference, so later use proves nothing. */
  readonly counted?: boolean;
}

export interface Library {
  readonly families: Readonly<Record<string, ResourceFamily>>;
  readonly functions: Readonly<Record<string, LibraryModel>>;
}
