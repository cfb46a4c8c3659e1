import { describe, expect, test } from "vitest";
import { lex } from "../../src/c/index.js";
import { patternMistake } from "../../src/text/index.js";
import { matchesIn } from "../../src/text/patterns/matcher.js";
import { parsePattern } from "../../src/text/patterns/syntax.js";
import { check, matches } from "./support.js";

const found = (...args: Parameters<typeof matches>) => matches(...args).map((finding) => finding.subject);
const inBody = (code: string) => `void f(int a, int b) { ${code} }`;

describe("elements", () => {
  test.each([
    ["strtok (", 'strtok(a); my_strtok(b); /* strtok( */ g("strtok(");', ["strtok ("]],
    ["g ( %any% )", "g(1); g(); g(a, b);", ["g ( 1 )"]],
    ["( %name% )", "g(a); sizeof(int); g(g); g(1);", ["( a )", "( int )", "( g )"]],
    ["( %type% )", "g(a); sizeof(int); g(thing_t);", ["( int )", "( thing_t )"]],
    ["( %var% )", "g(a); sizeof(int); g(g);", ["( a )"]],
    ["%num%|%str%|%char%|%bool%", `g(1.5e+3, "a" L"b", 'c', true, a);`, ["1.5e+3", '"a" L"b"', "'c'", "true"]],
    ["a %assign%", "a = 1; a <<= 1; a == 1; a++;", ["a =", "a <<="]],
    ["a %comp%", "a = 1; a <= 1; a != 1; a && 1;", ["a <=", "a !="]],
    ["a %cop%", "a = 1; a % 1; a < 1; a && 1; a ^ 1; a++;", ["a %", "a <", "a &&", "a ^"]],
    ["a %op%", "a = 1; a % 1; a--; a->b;", ["a =", "a %", "a --"]],
    ["a %or%|%oror% b", "a | b; a || b; a |= b;", ["a | b", "a || b"]],
    ["a || b % 2", "a || b % 2;", ["a || b % 2"]],
    ["[;{}] a [+|] 1", "a + 1; a | 1; a += 1;", ["{ a + 1", "; a | 1"]],
    ["const|volatile| char *", "const char *p; char *q;", ["const char *", "char *"]],
    ["g ( a| a )", "g(a); g(a a);", ["g ( a a )"]],
    ["!!. free ( !!0", "free(a); s.free(b); free(0);", ["free ("]],
    ["%var% = %varid% ;", "a = a; a = b; b = b;", ["a = a ;", "b = b ;"]],
    ["%varid% , %var% , %varid%", "g(a, b, a); g(a, b, b);", ["a , b , a"]],
    ["free ( %var% ) ; { int %var% ; free ( %varid%", "free(a); { int a; free(a); }", []],
  ])("%s", (match, code, expected) => expect(found(match, inBody(code))).toEqual(expected));

  test("only a negation matches the end of input", () => {
    expect(found("; !!else", "int a;")).toEqual([";"]);
    expect(found("; else|", "int a;")).toEqual([]);
  });

  test("directives are matched on their own, and code under #if 0 is not", () => {
    expect(found("# include <conio.h>", "#include <conio.h>\n#include <stdio.h>")).toHaveLength(1);
    const text =
      "#define NEXT strtok(0)\n#define S strtok\n(\n#if 0\nstrtok(\n#elif OTHER\nstrtok\n#undef S\n(\n#endif";
    expect(matches("strtok (", text).map((finding) => finding.line)).toEqual([1, 7]);
  });

  test("a header's variable is one, and its macros and functions are not", () => {
    const header = { "a.h": "extern int level;\nint get(void);\n#define MOST 3\n" };
    expect(found("( %var% )", `#include "a.h"\n${inBody("g(level); g(get); g(MOST);")}`, [], header)).toEqual([
      "( level )",
    ]);
  });

  test("the work grows in step with the tokens", () => {
    const lookUps = (count: number) => {
      let asked = 0;
      const idOf = () => (asked++, 1);
      expect([...matchesIn(lex("a ".repeat(count)), parsePattern(`${"%var%| ".repeat(20)} ;`), idOf)]).toEqual([]);
      return asked;
    };
    expect(lookUps(10_000) / lookUps(1000)).toBeLessThan(10.2);
  });
});

describe("conditions", () => {
  test("strncpy of a literal that fills the whole array", () => {
    const pattern = {
      id: "full-copy",
      match: "strncpy ( %var% , %str% , %any% )",
      where: ["length($5) >= size($3)", "value($7) == size($3)"],
      message: "$1 leaves `$3` with no NUL: $0",
      severity: "error",
    } as const;
    const text = `#include "tag.h"
      char wide[16];
      void f(char *pointer) {
        char name[TAG_SIZE];
        strncpy(name, "abcd", TAG_SIZE);
        strncpy(name, "ab\\x63", 4);
        strncpy(name, "abcd", 3);
        strncpy(pointer, "abcdefgh", 8);
        strncpy(wide, "abcd", 4);
        { char name[5]; strncpy(name, "abcd", 4); }
        strncpy(shared, "é" "ab", 0x4u);
      }`;
    expect(
      check(text, [pattern], { "tag.h": "#define TAG_SIZE (2 + 2)\nextern char shared[4];" }).findings,
    ).toMatchObject([
      {
        line: 5,
        column: 9,
        function: "f",
        message: '`strncpy` leaves `name` with no NUL: `strncpy(name, "abcd", TAG_SIZE)`',
        values: { 'length("abcd")': "4", "size(name)": "4", TAG_SIZE: "4" },
      },
      { line: 11 },
    ]);
  });

  const PROGRAM = `enum { FOUR = 4 }; static const int fixed = 4; int changing = 4;
    struct item { int codes[4]; struct item *next; };
    void f(struct item *item, int parameter) {
      int once = 4, twice = 4, lent = 4, numbers[4]; static short kept[4];
      twice++; lend(&lent); parameter = 4;
      g(4); g('\\4'); g(FOUR); g(fixed); g(once); g(numbers); g(kept); g("a\\0b"); g(item->next->codes);
      g(4.0); g(changing); g(twice); g(lent); g(parameter); g(MISSING); g(item);
    #ifdef OTHER_PLATFORM
      long elsewhere[4]; g(elsewhere);
    #endif
    }`;

  test.each([
    ["value($1) == 4", ["4", "'\\4'", "FOUR", "fixed", "once"]],
    ["value($1) != 4", []],
    ["count($1) == 4", ["numbers", "kept", '"a\\0b"', "codes", "elsewhere"]],
    ["size($1) == 4 * count($1)", ["numbers", "codes"]],
    ["-length($1) + 3 > 2 - 1", ['"a\\0b"']],
  ])("%s", (condition, expected) => {
    expect(found("%any% ) ;", PROGRAM, [condition]).map((subject) => subject.replace(" ) ;", ""))).toEqual(expected);
  });

  test("`variable` compares any two variables", () => {
    const code = inBody("p->x = p->x; p->x = q->x; p->x = p->y;");
    expect(found("-> %var% = %any% -> %var%", code, ["variable($2) == variable($6)"])).toEqual(["-> x = p -> x"]);
  });
});

test.each([
  [" ", [], "the pattern is empty"],
  ["a| !!b", [], "needs an element that is neither optional nor negated"],
  ["%vra% = 0", [], "`%vra%` is not a token class; did you mean `%var%`?"],
  ["free(%var%)", [], "did you mean `free ( %var% )`?"],
  ["a||b", [], "has an empty alternative"],
  ["a !!%num%", [], "`!!` must be followed by one plain token"],
  ['puts ( "a b" )', [], '`"a` is not closed'],
  ["a ".repeat(65), [], "more than 64 elements"],
  ["a b", ["size($3) > 1"], "there is no `$3`: the elements are `$1` to `$2`"],
  ["a", ["size($1) = 1"], "expected one of == != < <= > >= at `=`"],
  ["a", ["$1 > 1"], "expected a number, or a measure such as `value($1)`, at `$1`"],
  ["a", ["1 < 2 && 2 < 3"], "give each comparison as its own condition"],
])("the mistake in %j where %j is named", (match, where, message) => {
  expect(patternMistake({ match, where })).toContain(message);
});
