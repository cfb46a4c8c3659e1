import { describe as suite, expect, it } from "vitest";
import { spellType, type DataModel } from "../../src/c/index.js";
import { describe, printFunction, validateFunction, type Call } from "../../src/ir/index.js";
import { programOf, treeOf } from "../support/program.js";

const PRELUDE = `#include <stddef.h>
typedef int T; struct s { int v; unsigned b : 3; struct s *next; char name[8]; }; int g(int); void done(int *);`;

function lower(body: string) {
  const source = `${PRELUDE}\nvoid f(int a, int b, char c, unsigned u, struct s *p, int *q) {\n${body}\n}`;
  const ir = programOf({ "a.c": source }).functionsOf("a.c").at(-1)!;
  expect(validateFunction(ir)).toEqual([]);
  return ir;
}

/** The printed blocks on one line, without the first label and the final return. */
function code(body: string): string {
  const text = printFunction(lower(body));
  return text
    .slice(text.indexOf("b0:\n") + 4, -3)
    .trim()
    .replace(/:\n\s*/g, ": ")
    .replace(/\n\s*/g, "; ")
    .replace(/(; )?(b\d+: )?return$/, "");
}

suite("code that depends on what a name is", () => {
  it.each([
    ["a = (T)-1;", "a = -1"],
    ["a = (T)(c);", "a = (T)c"],
    ["a = (T)*q;", "a = (T)(*q)"],
    ["a = (a)-b*a;", "a = a - (b * a)"],
    ["u = sizeof(int)-1;", "u = 3"],
    ["a * b;", "discard a * b"],
    ["T * b2;", "declare b2"],
    ["T (*fp)(int) = g;", "declare fp; fp = g"],
    ["{ int T = 1; a = (T)-1; } a = (T)-1;", "declare T; T = 1; a = T - 1; end T; a = -1"],
    ["a = -b++;", "%6 = b; b = b + 1; a = -%6"],
  ])("%s", (body, expected) => expect(code(body)).toBe(expected));
});

suite("conversions and constants", () => {
  it.each([
    ["c += a;", "c = (char)(((int)c) + a)"],
    ["a = a < u;", "a = ((unsigned int)a) < u"],
    ["a = p->b - 1;", "a = ((int)(*p).b) - 1"],
    ["q = 0; p = NULL;", "q = null; p = null"],
    ["a = q[1] + p->name[a];", "a = (*(q + 1)) + ((int)(*p).name[a])"],
    ["(&*p)->v = *&a;", "(*p).v = a"],
    ["l: __attribute__((unused)) a++;", "jump b1; b1: a = a + 1"],
    ["u &= ~3;", "u = u & 4294967292"],
    [
      "c = 300; a = 1 / 0; a = 1 << 32; a = 2147483647 + 1;",
      "c = (char)300; a = 1 / 0; a = 1 << 32; a = 2147483647 + 1",
    ],
    ["a = (size_t)&((struct s *)0)->name[1] + offsetof(struct s, next);", "a = 25"],
    ["a = (char *)&(p)->next - (char *)(p);", "a = 8"],
    ["a = (size_t)&p->next->name[2] - (size_t)(void *)p->next;", "a = 18"],
    ["a = p[b].name - (char *)&p[b].next;", "a = 8"],
    ["a = (char *)&((typeof(p))0)->next - (char *)0;", "a = 8"],
    ["a = offsetof(typeof(*p), next) + sizeof p->v;", "a = 12"],
    ["struct u *x; a = (char *)&x->m.n - (char *)x;", "declare x; a = (int)unknown(offsetof(struct u, m.n))"],
    ["a = p->name - (char *)p->next;", "a = (int)((&(*p).name) - ((char *)(*p).next))"],
    ["a = &p->name[b] - (char *)p;", "a = (int)((&(*p).name[b]) - ((char *)p))"],
    ["a = sizeof g(a++);", "a = 4"],
    ['a = _Generic(p->name, char *: 1, default: 2) + sizeof "a" "b";', "a = 4"],
  ])("%s", (body, expected) => expect(code(body)).toBe(expected));

  it.each([
    ["sizeof *p - offsetof(struct s, next)", true],
    ["(char)-(int)offsetof(struct s, v)", true],
    ["2 * (size_t)&((struct s *)0)->next", true],
    ["sizeof *p - 8", undefined],
  ])("knows whether %s comes from an offset", (value, expected) => {
    const [assign] = lower(`a = ${value};`).blocks[0]!.instructions;
    expect(assign?.kind === "assign" && assign.value.kind === "integer" && assign.value.fromOffsetOf).toBe(expected);
  });

  it.each<[DataModel, string]>([
    ["LP64", "long, unsigned int, unsigned long, long"],
    ["ILP32", "long long, unsigned int, unsigned long, unsigned long"],
    ["LLP64", "long long, unsigned int, unsigned long, unsigned long"],
  ])("types literals under %s", (model, expected) => {
    const unit = treeOf(
      { "a.c": "typeof(2147483648) a; typeof(0x80000000) b; typeof(1ul) c; typeof(1l + 1u) d;" },
      model,
    ).unit("a.c");
    const types = ["a", "b", "c", "d"].map((name) => unit.describeName(name));
    expect(types.map((each) => each?.kind === "variable" && spellType(each.type)).join(", ")).toBe(expected);
  });
});

suite("control flow", () => {
  it.each([
    ["if (__builtin_expect(!!(a && !q), 0)) g(1);", "branch a, b1, b3; b1: branch q, b3, b2; b2: call g(1); jump b3"],
    ["do g(1); while (0);", "jump b1; b1: call g(1); jump b2; b2: jump b3"],
    ["while (1) g(1);", "jump b1; b1: jump b2; b2: call g(1); jump b1"],
    [
      "if (a) if (b) g(1); else g(2);",
      "branch a, b1, b5; b1: branch b, b2, b3; b2: call g(1); jump b4; b3: call g(2); jump b4; b4: jump b5",
    ],
    [
      "switch (c) { case 1 ... 3: case 'a': g(1); }",
      "switch (int)c, 1...3: b1, 97: b1, else: b2; b1: call g(1); jump b2",
    ],
    ["a = ({ int t = b; t; });", "declare t; t = b; %7 = t; end t; a = %7"],
    ["{ int x __attribute__((cleanup(done))); goto out; } out:;", "declare x; call done(&x); end x; jump b1"],
    ["int x __attribute__((cleanup(done))); return;", "declare x; call done(&x)"],
    ["q = &&l; goto *q; l:;", "q = (int *)unknown(&&l); discard q; jump to one of b1"],
    ["__builtin_trap(); g(1);", "unreachable"],
    ["if (0 && g(1)) g(2); goto in; if (0) { in: g(3); }", "jump b1; b1: jump b2; b2: call g(3); jump b3"],
    [
      '_Static_assert(sizeof(int) == 4, ""); _Static_assert(sizeof(int) == 2, "");',
      "call __builtin_static_assert_failed()",
    ],
  ])("%s", (body, expected) => expect(code(body)).toBe(expected));
});

suite("declarations", () => {
  it.each([
    ['struct s x = { .next = p, "ab" };', 'declare x; zero x; x.next = p; x.name = "ab"'],
    ["int m[][2] = { 1, 2, 3 }; a = sizeof m;", "declare m; zero m; m[0][0] = 1; m[0][1] = 2; m[1][0] = 3; a = 16"],
    ["int r[] = { [1 ... 2] = 7, 8 };", "declare r; zero r; r[2] = 7; r[1] = 7; r[3] = 8"],
    ["struct s x = *p, y[1] = { x };", "declare x; x = *p; declare y; zero y; y[0] = x"],
    ["q = (int[]){ a };", "zero %6; %6[0] = a; q = &%6"],
    ["short v[a]; u = sizeof v;", "%6 = ((size_t)a) * 2; declare v, %6 bytes; u = (unsigned int)%6"],
    ["__builtin_memset(q, 0, 4);", "call memset((void *)q, 0, 4)"],
  ])("%s", (body, expected) => expect(code(body)).toBe(expected));

  it("leaves the terminator out of a literal that fills its array", () => {
    const [, , assign] = lower('char s[2] = "ab";').blocks[0]!.instructions;
    expect(assign).toMatchObject({ value: { type: { length: 2 }, place: { text: "ab" } } });
  });
});

suite("unknown names", () => {
  it.each([
    ["foo_t *x = (foo_t *)p; x->m = (foo_t)a;", "declare x; x = (foo_t *)p; (*x).m = (?)((foo_t)a)"],
    ["a = LIMIT; b = optind;", "a = (int)unknown(LIMIT); b = (int)@optind"],
    ["INIT(a, p->v, b + 1); init(a);", "call INIT(&a, &(*p).v, b + 1); call init(a)"],
    ["entry(q, struct s);", "call entry(&q, unknown())"],
    ["FOREACH(p, q) g(1);", "jump b1; b1: %6 = call FOREACH(&p, &q); branch %6, b2, b3; b2: call g(1); jump b1"],
    ['show("%" FORMAT, a);', "call show(unknown(), a)"],
    ["BEGIN_LOCK\na = 1;\nEND_LOCK", "call BEGIN_LOCK(); a = 1; call END_LOCK()"],
    ["Py_RETURN_NONE; return_void; NULL; a;", "call Py_RETURN_NONE(); call return_void(); discard a"],
    ["if (a) { return_void }", "branch a, b1, b2; b1: call return_void(); jump b2"],
    ["if (a) GIVE_UP\ng(1);", "branch a, b1, b2; b1: call GIVE_UP(); jump b2; b2: call g(1)"],
    ["if (a) RARELY { g(1); }", "branch a, b1, b2; b1: call g(1); jump b2"],
    ["UNUSED int x MAYBE = 1;", "declare x; x = 1"],
    ["auto_free char *s = 0;", "declare s; s = null; call auto_free(&s)"],
    ["u = sizeof(foo_t);", "u = (unsigned int)unknown(sizeof(foo_t))"],
  ])("%s", (body, expected) => expect(code(body)).toBe(expected));

  it.each([
    ["save(a, p->v, q[1], *p, a + 1, &a, p->name, g(a));", ["a", "p->v", "q[1]", "*p", "", "", "", ""]],
    ["SAVE(a);", [""]],
    ["leave;", []],
    ["g(a);", undefined],
    ["__builtin_clz(u);", undefined],
  ])("lists the places that %s may assign if it is a macro", (body, expected) => {
    const { macroOperands } = lower(body).blocks[0]!.instructions.at(-1) as Call;
    expect(macroOperands?.map((place) => (place ? describe(place) : ""))).toEqual(expected);
  });

  it("gives the members of an unknown struct distinct offsets that are marked as guesses", () => {
    const places = lower("struct u *x; x->a = 1; x->b = 1; x->a = 1;").blocks[0]!.instructions.slice(1);
    const [a, b, again] = places.map(
      (each) => each.kind === "assign" && each.place.kind === "field" && each.place.field,
    );
    expect(a).toMatchObject({ guessed: true });
    expect(again).toEqual(a);
    expect(b).not.toMatchObject({ offset: a && a.offset });
  });
});

suite("what the author wrote", () => {
  const callIn = (body: string) =>
    lower(body)
      .blocks.flatMap((block) => block.instructions)
      .findLast((each) => each.kind === "call") as Call;

  it.each([
    "p->next->name[a + 1]",
    "q[c]",
    "*q",
    "&p->v",
    "p->name",
    "(a + b) * 2",
    "NULL",
    "sizeof(struct s) - 1",
    "g(a - 1) + 1",
    "(char)a",
    "'x'",
    "SIZE",
    "MIN(a, b)",
    "a++",
  ])("describes %s", (text) => {
    const macros = "#define SIZE (2 * 4)\n#define MIN(x, y) ((x) < (y) ? (x) : (y))\n";
    expect(describe(callIn(`${macros}use(${text.replaceAll(" + ", "+")});`).args[0]!)).toBe(text);
  });

  it("marks every test that a macro makes as the macro's, also of its argument", () => {
    const { blocks } = lower("#define CHECK(x) if (q && x) g(1)\nCHECK(a > 0);");
    expect(blocks.slice(0, 2).map(({ terminator }) => terminator.at)).toEqual([
      { file: "a.c", line: 5, column: 1, macro: "CHECK" },
      { file: "a.c", line: 5, column: 9, macro: "CHECK" },
    ]);
  });

  it("spans the arguments that are written", () => {
    const columns = (body: string) =>
      callIn(body).argumentSpans.map((span) => span && [span.start.column, span.endColumn]);
    expect(columns("use( a + 1 /**/, NULL);")).toEqual([
      [6, 11],
      [18, 22],
    ]);
    expect(columns("#define USE(x) use(0, x)\nUSE(a);")).toEqual([undefined, [5, 6]]);
  });
});

it("reports IR that breaks its promises", () => {
  const ir = lower("a = 1;");
  const [block] = ir.blocks;
  const looping = { ...block!, terminator: { kind: "jump", target: 0, at: ir.at } } as const;
  expect(validateFunction({ ...ir, locals: [], parameters: [], blocks: [looping, block!] })).toEqual(
    expect.arrayContaining([
      "function: a block cannot be reached",
      "b0: a is not a local of this function",
      "b0: there is a jump to b0",
    ]),
  );
});
