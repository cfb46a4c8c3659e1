import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { lex } from "../../src/c/index.js";
import { cases, expand, gcc, hasGcc } from "./support.js";

const OBJECTS = ["A", "B", "C"];
const FUNCTIONS = { f: "a", g: "a, b", h: "", v: "a, ...", w: "..." };

/** Text with balanced parentheses, in which macros are mostly called with the right number of arguments. */
function text(parameters: string[], depth: number): fc.Arbitrary<string> {
  const word = fc.constantFrom(
    "x",
    "y",
    "1",
    "+",
    '"s\\n"',
    "'\"'",
    ...OBJECTS,
    ...Object.keys(FUNCTIONS),
    ...parameters,
    ...parameters,
  );
  const choices = [word, word];
  const pastable = fc.constantFrom("x", "f", "A", ...parameters);
  if (parameters.length > 0) {
    choices.push(fc.constantFrom(...parameters).map((name) => `#${name}`));
    choices.push(fc.array(pastable, { minLength: 2, maxLength: 3 }).map((parts) => parts.join(" ## ")));
  }
  if (depth > 0) {
    const inner = text(parameters, depth - 1);
    const call = (name: string, count: number) =>
      fc.array(inner, { minLength: count, maxLength: count }).map((args) => `${name}(${args.join(",")})`);
    choices.push(
      fc.oneof(call("f", 1), call("g", 2), call("h", 0), call("v", 1), call("v", 3), call("w", 2), call("", 1)),
    );
    if (parameters.includes("__VA_ARGS__") && depth === 1) {
      choices.push(
        fc.oneof(
          inner.map((body) => `__VA_OPT__(${body})`),
          fc.constant("w(x , ## __VA_ARGS__)"),
        ),
      );
    }
  }
  return fc.array(fc.oneof(...choices), { maxLength: 3 }).map((parts) => parts.join(" "));
}

const macroProgram = fc
  .tuple(
    ...OBJECTS.map((name) => text([], 1).map((body) => `#define ${name} ${body}`)),
    ...Object.entries(FUNCTIONS).map(([name, list]) =>
      text(list.replace("...", "__VA_ARGS__").split(", ").filter(Boolean), 1).map(
        (body) => `#define ${name}(${list}) ${body}`,
      ),
    ),
    fc.array(text([], 2), { minLength: 3, maxLength: 3 }).map((uses) => `${uses.join(" ; ")} ;`),
  )
  .map((lines) => lines.join("\n"));

const { condition } = fc.letrec<{ condition: string }>((tie) => ({
  condition: fc.oneof(
    { maxDepth: 4, depthSize: "xlarge" },
    fc.constantFrom(
      "0",
      "1",
      "2u",
      "-1",
      "63",
      "0x7fffffffffffffff",
      "0xffffffffffffffff",
      "'a'",
      "'\\377'",
      "010",
      "N",
      "U",
      "defined N",
      "defined(U)",
    ),
    fc.tuple(fc.constantFrom("!", "~", "- ", "+ "), tie("condition")).map((parts) => parts.join("")),
    fc
      .tuple(
        tie("condition"),
        fc.constantFrom(..."+ - * / % << >> < <= > >= == != & ^ | && ||".split(" ")),
        tie("condition"),
      )
      .map((parts) => parts.join(" ")),
    fc.tuple(tie("condition"), tie("condition"), tie("condition")).map(([a, b, c]) => `(${a} ? ${b} : ${c})`),
  ),
}));

/** C leaves open whether `#` keeps a space where a macro expanded to nothing, so spaces in strings are not compared. */
const loosely = (tokens: string) =>
  lex(tokens)
    .map((token) => token.text.replaceAll(" ", ""))
    .join(" ");

/** Runs GCC once for all the programs, leaving out those that it rejects. */
function compareWithGcc(programs: string[]) {
  const reset = [...OBJECTS, ...Object.keys(FUNCTIONS)].map((name) => `#undef ${name}\n`).join("");
  const { stdout, stderr } = gcc(
    ["-E", "-P"],
    programs.map((program, index) => `${reset}#line 1 "case${index}"\n${program}\n@\n`).join(""),
  );
  const rejected = new Set(Array.from(stderr.matchAll(/^case(\d+):.*error/gm), (match) => Number(match[1])));
  const outputs = stdout.split("@");
  expect(outputs).toHaveLength(programs.length + 1);
  expect(rejected.size).toBeLessThan(programs.length / 2);
  programs.forEach((program, index) => {
    const theirs = lex(outputs[index]!).map((token) => token.text);
    if (!rejected.has(index)) expect(loosely(expand(program)), program).toBe(loosely(theirs.join(" ")));
  });
}

describe.skipIf(!hasGcc)("against GCC", () => {
  it("expands generated macros to the same tokens", () => {
    compareWithGcc(fc.sample(macroProgram, { seed: 1, numRuns: cases(400) }));
  });

  it("takes the same arm of generated conditions", () => {
    const conditions = fc.sample(condition, { seed: 2, numRuns: cases(400) });
    compareWithGcc(conditions.map((each) => `#define N 3 + 4\n#if ${each}\nyes\n#else\nno\n#endif`));
  });
});
