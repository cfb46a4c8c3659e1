/** The form in which library functions are described. Plugins use it too. Indexes count from 0. */

/** A number of bytes. */
export type Extent =
  | number
  | { readonly argument: number }
  /** `count * size`, as for `fread`. */
  | { readonly product: readonly [number, number] }
  /** That many of the parameter's target type, as for `poll`. */
  | { readonly elements: number }
  /** A fixed number of the parameter's target type, as for `stat` or `pipe`. */
  | { readonly objects: number };

/** The values that a function is defined for. */
export interface Domain {
  readonly min?: number;
  readonly max?: number;
  readonly except?: readonly number[];
  readonly isPowerOfTwo?: boolean;
  /** Of a string: a regular expression that it must match, and that in words. */
  readonly text?: readonly [pattern: string, described: string];
}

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
  readonly acquires?: {
    readonly family: string;
    readonly count?: number;
    /** A result of 0 stores null instead. */ readonly noneIfEmpty?: boolean;
  };
  /** The resource that is acquired or released is the hidden state of the struct that it points to, as for `regcomp`. */
  readonly inside?: boolean;
  /** The library keeps it, takes it over, or hands it to a callback. */
  readonly escapes?: boolean;
  /** It points to a cursor in a string, which the call returns and moves on, or sets to null at the end. */
  readonly advances?: boolean;
  /** It gets a struct whose first member is a clock's seconds. */
  readonly isClock?: boolean;
  /** With `escapes` or a theft: a failed call leaves it with the caller, as `fdopen` does its descriptor. */
  readonly keptOnFailure?: boolean;
  /** With `acquires`: a failed call stores null. */
  readonly isNullOnFailure?: boolean;
  /** With `escapes`: the result takes it over and releases it in the end, as a stream does its descriptor. */
  readonly isOwnedByResult?: boolean;
  /** With `escapes`: the library goes on using it after the caller has returned, as `putenv` does. */
  readonly outlivesCaller?: boolean;
  /** With `releases`: what is released is the pointer that it points to, as by a cleanup function. */
  readonly isIndirect?: boolean;
  /** With `releases`: a resource of another family is as welcome. */
  readonly takesAnyFamily?: boolean;
  /** Of a counted object: the library takes a reference of its own, takes the caller's over, or gives the caller another. */
  readonly reference?: "shares" | "steals" | "adds";
  /** What is written holds no NUL at its end, or holds one only if the data does. */
  readonly unterminated?: "always" | "perhaps";
  readonly domain?: Domain;
}

export type ResultModel =
  /** A new resource. The family `memory` is the heap of `malloc` and `free`. */
  | {
      readonly kind: "resource";
      readonly family: string;
      readonly size?: Extent;
      readonly contents?: "unset" | "zero";
      /** `managed`: something else releases it in the end. `shared`: it is one reference to an object that has others. */
      readonly ownership?: "managed" | "shared";
    }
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
  /** 0 is also the null pointer, and -1 a pointer such as `MAP_FAILED`. An error pointer is the Linux kernel's. */
  readonly returns: number | "negative" | "nonzero" | "error pointer";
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
  | "wcscpy"
  | "strncpy"
  | "strcat"
  | "strncat"
  | "strdup"
  | "strcmp"
  | "realloc"
  | "alloca"
  | "sprintf"
  | "snprintf"
  | "getline"
  /** Returns twice, so that nothing known before it can be trusted. */
  | "setjmp"
  /** Where a failed `assert` ends. */
  | "assert-failure";

export interface Locking {
  /** A `take` that has a `failure` holds the lock only on success. `unknown` may leave it either way. */
  readonly change: "take" | "drop" | "unknown";
  /** The argument that points to it, or the name of one that the whole system has. */
  readonly lock: number | string;
  /** It may be taken while held. */
  readonly isShared?: boolean;
  /** It is as often a count or a signal, which one function takes and another gives. */
  readonly isSemaphore?: boolean;
}

export interface LibraryModel {
  /** Arguments past these escape, unless `format` or `rest` describes them. */
  readonly parameters?: readonly ParameterModel[];
  /** For each further argument. With `unlessIn`, only if the last of `parameters` is a literal with none of those letters. */
  readonly rest?: ParameterModel & { readonly unlessIn?: string };
  readonly locking?: Locking;
  /** It does not return unless that argument is zero, as `error`. */
  readonly exitsUnlessZero?: number;
  /** That argument lists option letters, as for `getopt`. */
  readonly optionList?: number;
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
  /** With `counted`: the models tell of every reference, so that the one which a function made can be followed to its end. */
  readonly isExact?: boolean;
}

export interface Library {
  readonly families: Readonly<Record<string, ResourceFamily>>;
  readonly functions: Readonly<Record<string, LibraryModel>>;
}
