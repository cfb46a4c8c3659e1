/**
 * Every reason that the scorer knows for doubting a candidate, with the sentence that `cverify why` shows for it. A
 * candidate with none is a fault that plain code reaches with no guess. Their weights are in weights.ts.
 */

/** What the path has to assume. */
const PATH = {
  conditional: "Other paths come here without the fault",
  correlated: "Two tests must agree, and an invariant might tie them together",
  "same-object": "Those tests read members of one object",
  "implied-safe": "The fault is a use, and what the path doubts may be the very thing that makes it safe",
  contradiction: "The path answers one test in two ways",
  retested: "The path repeats a test that it has passed, and fails it",
  "empty-loop": "The path skips a loop whose count is not known",
  "fruitless-search": "A loop runs to its end without finding what it looks for",
  "unmatched-switch": "No label of a `switch` without `default` matches, or no arm of a chain of `if` without `else`",
  "exhaustive-switch": "That `switch` has a label for each constant of its enumeration",
  "variadic-choice": "The path depends on variadic arguments, which callers write out",
  "after-shortage": "The path needs an allocation to fail",
  "failed-release": "The path is taken because the first release reported failure",
  "tested-outcome": "The path needs one of a callee's outcomes, which the function tests for",
  "ignored-outcome": "The path needs one of a callee's outcomes, which the function never looks at",
  "guessed-outcome": "A callee succeeds, with a result that the path takes for its failure",
  "unexpected-null": "The path needs a pointer to be null that this function does not expect to be",
  refetched: "The cause lies in an earlier round of a loop, which has since fetched what may be another object",
  "in-callee": "The fault happens inside a callee",
} as const;

/** What could not be read, or was lost in the analysis. */
const UNKNOWN = {
  "may-not-return": "The path goes on after an unknown call that ends a branch, as `die()` would",
  "may-not-return-cleanup": "The same, but the call is only given objects, as a clean-up is",
  "unknown-check": "Unknown code is given a condition that this path has settled, as an assertion would be",
  "macro-may-leave":
    "An undeclared name is given a value that matters here, and may be a macro that leaves or resets it",
  "macro-may-write":
    "An undeclared name is given the variable, and may be a macro that writes it or takes only its type",
  "macro-operand": "The fault is in an argument of an undeclared name, which a macro may not evaluate",
  "guessed-loop": "The path skips or repeats the block after an undeclared macro",
  "unknown-name": "The path branches on a name that a missing header would have defined",
  "forced-configuration": "The function was read with macros forced on or off, in a mixture that nobody may build",
  "rejected-configuration": "No arm of an `#if` is on, in a configuration that the file rejects with `#error`",
  merged: "The path branches on a value that merging paths blurred",
  "forgotten-test": "The path answers a test otherwise than it did before other paths merged with it",
  widened: "The path branches on a value that widening a loop blurred",
  unconfirmed: "The solver could neither confirm nor refute the path",
} as const;

/** Where the bad value comes from. */
const EVIDENCE = {
  "no-evidence": "Nothing in the code says that the value occurs",
  "macro-test": "Only a macro's test or `?:` says that the value occurs",
  "callee-test": "Only a callee's own test or loop says that the value occurs",
  "loop-count": "The value counts the rounds of a loop, whose number the path chose",
  "stub-value": "The value comes from a stand-in for a feature that a missing configuration would turn on",
  "initial-value": "The value is a global's initial one, which code that was not read may change",
  "passed-on-null": "A callee only passes on a null that unknown code might give it",
  "dying-allocator": "The allocator ends the program when memory runs out, unless it is asked not to",
  "zero-filled": "The value is a zero in memory that was cleared",
  "zero-filled-earlier": "Choices lie between the clearing and the use, in which the memory may be filled in",
  "inexact-callee": "The value comes from a callee that was followed only in part",
  "callee-outcome": "The value is one of a callee's several outcomes",
  "deep-outcome": "The callee only hands on that outcome from a callee of its own",
  "null-guard": "The callee gives it only when something that it is given is null",
  "state-guard": "The callee gives it only when a test of memory fails, whose contents the caller may know",
  "failed-call": "The value is the one by which a call reports failure",
  "asked-first": "The function has just tested another call on the same arguments",
  "tested-otherwise":
    "In place of the result, the function tests a variable that the call was given to write, or asks a function such as `dlerror`",
  "derived-key": "What the call is asked about is not simply what this function was given",
  "inner-function": "The function is static, so its callers may have seen to the call's success",
  "used-before": "An earlier call in the function was given one of the same arguments",
  "habitually-untested": "Several other callers use that result untested, and fewer test it",
  "sometimes-untested": "More of the other callers use that result untested than test it",
  "no-habit-of-testing": "Too few other callers test that result to say that it needs a test",
  "tested-library": "A test or an example knows what it gives to the library that it calls",
  "null-by-habit": "Only the tests that other calls get say that this one may give null",
  "global-by-habit": "Only the tests of other functions say that the global can be null",
  "tested-on-sibling": "Only a test on another branch, or an annotation, says that the parameter is optional",
  "length-by-habit": "Only the habit of callers, or an annotation, says that this length belongs to this pointer",
  "outside-value": "The fault needs the outside world to send a value that it is not meant to",
  "own-arguments": "It comes from the command line, and a tool may do what its own user says",
  "own-environment": "It comes from the environment, which is often the user's own",
  "presumed-input": "Only its conversion from a wire or file format, or the name of a hook, says that it is input",
  "parsed-text": "Only its being parsed from text says that it is input",
  "blurred-input": "What the path knew of it was lost in a merge, a loop, a callee or a write by unknown code",
  "compared-with-unknown": "A test compares it with something that is not known, which may be the right bound",
  "tested-before": "An earlier reading of it was tested, and the path has lost what that showed",
  "shown-to-unknown": "Code that was not followed was given it, and may have checked it",
  "unknown-capacity": "The buffer's size, or how much of it is in use, is not known",
  "only-wasteful": "A huge value only costs memory or time",
  "possible-value": "The value is only one of those that input or a test allows",
  "edge-of-test": "The value is the last that a test lets through",
  "loose-test": "A test lets the value through, but guards something else",
  "only-some-paths": "This kind of fault is believable only when every path has it",
} as const;

/** What single rules know. */
const RULES = {
  "literal-null": "A literal is followed on the spot, or is not quite zero: an absolute address, or a crash on purpose",
  "null-argument": "A literal null is passed where only a declaration or a model asks for an object",
  "other-name": "The pointer was tested under another name",
  "placeholder-null": "The null is one that the function set itself, as if to be replaced before this use",
  "member-after-call": "A call since the test may have set the member",
  "distant-test": "Further choices lie between the test and the use",
  "late-test": "The only sign is a test after the use, which may be needless",
  "test-for-other-paths": "Other paths come to that test without the use, and may be what it is for",
  reassigned: "The pointer is assigned again, so the test may be of another value",
  "untested-allocation": "The fault needs memory to run out",
  "untested-failure": "The fault needs a call to fail",
  "untested-search": "The fault needs a search of the C library's to find nothing",
  "unset-element": "What is unset is an element, and the path assumes how loops filled the array",
  "index-of-round": "The index follows from how the path chose to run a loop",
  "callee-extent": "How far the callee reads or writes was worked out from merged paths",
  "guarded-access": "The access lies behind a test of data, which may be what bounds it",
  "before-start": "The bound is a lower one, which callers often guarantee",
  "widest-number": "The text is too long only for the largest numbers of a 64-bit type",
  "spans-members": "The size comes from `offsetof`, so the access is meant to cover several members",
  "stale-copy": "The released pointer is only passed on or returned",
  "program-exit": "The program ends here, and the system takes back what is left",
  escaped: "The resource went to code or memory that was not followed, which may keep it",
  "owed-by-sibling": "Only a release on another path says that the function owns it",
  "owed-by-habit": "Only the habit of other callers says that the function owns it",
  "owed-by-attribute":
    "Only the `malloc` attribute says that the function owns it, and an arena's allocator has that too",
  "thin-habit": "That habit rests on few calls, or has exceptions",
  "coarse-contract": "The callee was read with no regard to its paths, which showed that it acquires",
  "out-parameter": "The callee stores it through a pointer, perhaps only in some of its outcomes",
  "named-releaser": "Only its name says that the call on that other path is a release",
  "set-up-struct": "What is owed is the clean-up of a local struct, which may hold nothing yet",
  unlinked: "The function owns it only because it has taken it off a list",
  "released-after-loan": "Code that may keep it was given it, and only a later release says that it does not",
  "returned-after-loan": "Code that may keep it was given it, and only its being returned later says that it does not",
  "last-reference": "The object is gone only if the reference that was dropped is the last",
  "held-elsewhere":
    "That reference was taken by this function or by a look-up, or the object was shared, so another is probably left",
  "owed-by-destructor": "Only a constructor says that the object owns it",
  "released-elsewhere": "Another function releases that member, perhaps before each call of the destructor",
  "named-as-look-up": "The callee is named as a look-up, whose callers may release what it finds without owning it",
  lent: "Unknown code was given the resource as const, or a member of it",
  "inner-node": "The function never names the resource, and its container's releaser may find it",
  "unnoticed-shortage": "Memory runs out in a callee whose result nothing looks at",
  "leak-in-test": "A test or an example runs briefly, on inputs of its own",
  "failed-test": "The path is of a test in which an assertion has already failed",
  "held-for-caller": "No exit gives it back, or only those whose result tells the caller so",
  "never-given-back":
    "No exit gives it back, and only its name and its file say that the function is not meant to keep it",
  "guarded-release": "The release stands under a test of its own, which may be of whether it is held",
  "counted-reference": "Who owns a counted reference is a convention, which no path shows",
  "known-by-name":
    "Only the names of two functions, or their sharing a semaphore, say that one takes what the other gives back",
  "may-be-a-count": "Only its name says that it is a lock, and such a one is often a count of users",
  "may-be-recursive": "The lock may have been made recursive",
  "left-in-member": "The address is left in a member, as scratch pointers often are",
  "left-in-global": "The address is left in a global, which may not be read again",
  "left-unterminated": "The array is not read as a string here",
  "may-be-terminated": "The source may be short enough to leave a NUL",
  "defined-wrap": "The value wraps as C defines, which may be meant",
  "widened-late": "The product overflows only for the larger of the values that input or a test allows",
  "bit-pattern": "The operation looks like a hash, a mask or a count down past zero",
  "in-macro": "The operation is in a macro's body, which serves other types and platforms too",
  "configured-width": "The operand's typedef may be wider in another configuration",
  "asserted-outcome": "The assertion says that a call has its usual outcome",
  "restated-test": "The assertion repeats a test on purpose, to mark its branch as unreachable",
  "distant-assertion": "The assertion lies behind further choices, and states what ties them to the cause",
  "possible-float-fault": "The floating-point fault needs one way in or one end of a range, or only loses precision",
  "harmless-format": "The format's flaw does no harm on this platform",
  "own-formatter": "The project's own code reads the format, and may read it otherwise",
  "trusted-format": "The format may come from a caller who is trusted, or has arguments to go with it",
  "harmless-here": "The standard forbids it, but it does no harm on the common platforms",
  "loop-may-end": "The loop stalls only for certain values, or code that it calls may end it",
} as const;

const MEANINGS = { ...PATH, ...UNKNOWN, ...EVIDENCE, ...RULES };

/** These settle the matter, and so have no weight to fit. */
const DECISIVE = {
  refuted: "The solver shows that no input takes the path",
  "callers-rule-out": "The function is static, and none of its callers passes the arguments that the path needs",
  repeat: "Another finding is about the same mistake",
  "never-tested": "The project has a habit of not testing its allocations, so this is at most a note",
  "plugin-silent": "The plugin's `grade` gave no severity",
} as const;

export type WeighedFactor = keyof typeof MEANINGS;
export type Factor = WeighedFactor | keyof typeof DECISIVE;

export interface Weights {
  /** The log-odds of a candidate with no factor. */
  readonly base: number;
  readonly factors: Readonly<Record<WeighedFactor, number>>;
}

export const WEIGHED_FACTORS = Object.keys(MEANINGS).filter(isWeighed);

export function isWeighed(name: string): name is WeighedFactor {
  return Object.hasOwn(MEANINGS, name);
}

export function isFactor(name: string): name is Factor {
  return isWeighed(name) || Object.hasOwn(DECISIVE, name);
}

export function meaningOf(factor: Factor): string {
  return isWeighed(factor) ? MEANINGS[factor] : DECISIVE[factor];
}

/** The factors whose condition holds, as in `present({ lent: target.lent })`. */
export function present(conditions: Partial<Record<Factor, unknown>>): Factor[] {
  return Object.keys(conditions).filter((name): name is Factor => isFactor(name) && Boolean(conditions[name]));
}
