import fc from "fast-check";
import { expect, test } from "vitest";
import { patternMistake } from "../../src/text/index.js";
import { tokenClasses } from "../../src/text/patterns/syntax.js";
import { FileTokens } from "../../src/text/tokens/file-tokens.js";
import { check, matches } from "./support.js";

function soupOf(words: string[], separators: string[], maxLength: number) {
  const word = fc.oneof(
    { arbitrary: fc.constantFrom(...words), weight: 30 },
    fc.string({ unit: "binary", maxLength: 2 }),
  );
  const parts = fc.array(fc.tuple(word, fc.constantFrom(...separators)), { maxLength, size: "max" });
  return parts.map((pairs) => pairs.flat().join(""));
}

const C_WORDS = `( ) [ ] { } ; , : = * . -> a b T MACRO int struct enum typedef static extern for if else do while case
  __attribute__ asm 1 "s" 'c' " // /* */ cverify-ignore memory-leak`.split(/\s+/);
const code = soupOf(
  [...C_WORDS, "\n#if 0\n", "\n#if A\n", "\n#else\n", "\n#endif\n", "\n#define M(a)"],
  [" ", " ", "\n"],
  80,
);

test("any pattern is either refused with a reason or runs", () => {
  const pattern = soupOf(
    [...tokenClasses.map((name) => `%${name}%`), ...`a ( = ; | !! [ ] % " 1`.split(" ")],
    [" ", " ", "|", ""],
    4,
  );
  const condition = soupOf("size($1) value($2) length count ( ) $1 $0 4 09 0x + - * == < =".split(" "), [" ", ""], 4);
  const outcomes = { refused: 0, ran: 0, matched: 0 };
  const property = fc.property(pattern, fc.array(condition, { maxLength: 1 }), (match, where) => {
    const isValid = patternMistake({ match, where }) === undefined;
    outcomes[isValid ? "ran" : "refused"]++;
    if (isValid && matches(match, 'void f(void) { char a[4] = "abc"; a[1] |= 1; }', where).length > 0)
      outcomes.matched++;
  });
  fc.assert(property, { seed: 1, numRuns: 4000 });
  expect(Math.min(...Object.values(outcomes))).toBeGreaterThan(40);
});

test("any text is resolved, and every finding lies within it", () => {
  const property = fc.property(code, (text) => {
    const tokens = new FileTokens(text);
    expect(tokens.functionAt(0)).toBe("");
    const lines = text.split("\n").length;
    const { findings } = check(text, [{ id: "mine", match: "a|b|;", message: "$0", severity: "note" }]);
    expect(findings.filter(({ line }) => line < 1 || line > lines)).toEqual([]);
  });
  fc.assert(property, { seed: 2, numRuns: 1500 });
});

test.each([
  "{",
  "(",
  "({",
  "struct {",
  "int f(",
  "a->",
  "a[",
  "for (;;)",
  "else if (a)",
  "case",
  "f(a) x",
  "/**/",
  "\n#if A\n#else\n",
])("20,000 times %j neither overflows the stack nor hides what follows", (piece) =>
  expect(matches("strtok (", `${`${piece} `.repeat(20_000)} strtok(`)).toHaveLength(1),
);
