/** Each kind of defect, by the rules that report it: cverify's, then Cppcheck's, then the compilers'. */
const RULES = {
  null: [
    /^(null-dereference|unchecked-null)/,
    /^nullPointer|ctunullpointer/,
    /core\.Null|NonNullParam|cstring\.NullArg|analyzer-(possible-)?null-/,
  ],
  uninit: [
    /^(uninitialized-read|wild-pointer)/,
    /[uU]ninit/,
    /UndefinedBinaryOperatorResult|CallAndMessage|core\.NullDereference:undef/,
  ],
  bounds: [
    /^(buffer-overflow|unterminated-string|tainted-input)/,
    /OutOfBounds|^negativeIndex|ctuArrayIndex|terminateStrncpy|invalidScanfFormatWidth$/,
    /ArrayBound|array-bounds|stringop-over|fortify-source/,
  ],
  leak: [/^(memory|resource|reference)-leak/, /^(memleak|resourceLeak|leak[A-Z])/, /:leak$|analyzer-\w+-leak/],
  uaf: [
    /^(use-after-free|stack-escape)/,
    /^(deallocuse|deallocret|invalidLifetime|autoVariables)|DanglingLifetime|useClosedFile/,
    /:uaf$|StackAddressEscape|use-after-free|return-local-addr|stale-stack/,
  ],
  "double-free": [/^double-free/, /^doubleFree/, /:double$|analyzer-double-f/],
  "invalid-free": [/^invalid-free/, /^invalidFree|InvalidDeallocation/, /:invalid$|free-of-non-heap|free-nonheap/],
  "div-zero": [/^(division-by-zero|tainted-input)/, /^zerodiv/, /DivideZero|div(ision)?-by-zero/],
  overflow: [/^integer-overflow/, /^integerOverflow/, /^overflow$/],
  shift: [/^invalid-shift/, /^shift/, /BitwiseShift|analyzer-shift/],
  loop: [/^infinite-loop/],
  lock: [/^lock-/, /PthreadLock/],
  format: [/^format/, /[pP]rintf|[sS]canf/],
} satisfies Record<string, readonly RegExp[]>;

export type Kind = keyof typeof RULES;

export const KINDS = Object.keys(RULES) as Kind[];

export function reportsKind(rule: string, kinds: readonly Kind[]): boolean {
  return kinds.some((kind) => RULES[kind].some((pattern) => pattern.test(rule)));
}
