import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { findingLinesUsing, namesChangedBy, spreadThroughHeaders } from "../../src/scan/diff/header-impact.js";
import { project } from "./review.js";

/** The lines of `source` that changing the header affects. */
function affected(before: string, after: string, ...source: string[]) {
  const names = namesChangedBy({ before, after });
  return names ? findingLinesUsing([spreadThroughHeaders([names], [after])])(source.join("\n")) : [];
}

describe("a changed header affects", () => {
  it("uses of a macro, through other macros, variables, members and the file's own", () => {
    const header = (size: number) =>
      `#define N ${size}\n#define LAST (N - 1)\n#define OTHER 1\nextern char name[N];\nstruct s { char text[N]; int n; };`;
    expect(
      affected(
        header(4),
        header(2),
        "#define MINE LAST",
        "int a(void) { return MINE; }",
        "int b(void) { return OTHER; }",
        "int c(void) { return name[3]; }",
        "int d(struct s *p) { return p->text[3]; }",
        "int e(struct s *p) { return p->n; }",
      ),
    ).toEqual([2, 4, 5]);
  });

  it("those who measure or hold a struct that grew, but not those who point to it", () => {
    const header = (extra: string) => `typedef struct s { int n; ${extra} } s_t;\nstruct outer { s_t inner; };`;
    expect(
      affected(
        header(""),
        header("long more;"),
        "int a(s_t *p) { return p->n; }",
        "int b(s_t *p) { return sizeof *p; }",
        "int c(void) { return sizeof(struct outer); }",
        "int d(void) { struct s local; return 0; }",
      ),
    ).toEqual([2, 3, 4]);
  });

  it("uses of a member whose type changed, but not of one that is new or has only moved", () => {
    const before = "struct s { int first; int flags; int size; };";
    const after = "struct s { int first; struct t *next; int flags; char size; };\nstruct t { struct t *link; };";
    const uses = ["next", "flags", "link", "size"].map((name) => `int f(struct other *p) { return !p->${name}; }`);
    expect(affected(before, after, ...uses)).toEqual([4]);
  });

  it("only the files that include it, although another header changes with it", async () => {
    const headers = (type: string) => ({
      "rare.h": `struct rare { ${type} flags; };\n`,
      "common.h": `typedef ${type} id;\n`,
    });
    const user = (header: string, tag: string) =>
      `#include "${header}"\nint f(struct ${tag} *p) { return p->flags; }\n`;
    const { push } = project({ ...headers("int"), "a.c": user("rare.h", "rare"), "b.c": user("common.h", "other") });
    const read = new Set<string>();
    await push(headers("char"), { onProgress: ({ file }) => void read.add(file) });
    expect([...read].filter((file) => file.endsWith(".c"))).toEqual(["a.c"]);
  });

  it("enumerators whose value moved", () => {
    const uses = ["A", "B", "C"].map((name) => `int f${name}(void) { return ${name}; }`);
    expect(affected("enum { A, B, C = 9 };", "enum { A, NEW, B, C = 9 };", ...uses)).toEqual([2]);
  });

  it("what a changed condition guards", () => {
    const header = (on: number) => `#define ON ${on}\n#if ON\ntypedef int count;\n#else\ntypedef char count;\n#endif`;
    expect(affected(header(1), header(0), "int f(void) { count n; }", "int g(void) { int n; }")).toEqual([1]);
  });

  it('callers of a changed prototype, behind macros and inside extern "C"', () => {
    const header = (type: string) =>
      `extern "C" {\nAPI(int) f(${type} n) CHECKED(1);\nAPI(int) g(int n) CHECKED(1);\n}`;
    expect(affected(header("int"), header("char"), "void a(void) { f(1); }", "void b(void) { g(1); }")).toEqual([1]);
  });

  it("nothing, when only comments and spacing change", () => {
    const change = { before: "#define N 1\nint f(int);", after: "/* new */\n#define  N  1\nint\nf(int); // why" };
    expect(namesChangedBy(change)).toBeUndefined();
  });

  it("only lines that exist, whatever the text", () => {
    const words = '#if #else #endif #define \n \n { } ( ) ; , = * struct enum typedef sizeof a b . extern "C"'.split(
      " ",
    );
    const text = fc.array(fc.constantFrom(...words), { maxLength: 40, size: "max" }).map((parts) => parts.join(" "));
    fc.assert(
      fc.property(text, text, text, (before, after, source) =>
        affected(before, after, source).every((line) => line >= 1 && line <= source.split("\n").length),
      ),
      { seed: 7, numRuns: 1000 },
    );
  });
});
