import { describe, expect, it } from "vitest";
import { usageIn } from "../../src/c/usage/scan.js";

const callIn = (body: string) =>
  usageIn("a.c", `int before(void) {\n}\n\nint f(struct s *s)\n{\n  ${body}\n}\n`, "get", true).calls[0]!;

describe("the use of a result, read off the tokens", () => {
  it.each([
    ["char *p = get(); if (!p) return 0; return *p;", "tested"],
    ["char *p; if ((p = (char *)get()) == NULL) return 0;", "tested"],
    ["s->name = get(); if (s->name) use(s->name);", "tested"],
    ["char *p = get(); if (IS_ERR(p)) return 0;", "tested"],
    ["char *p = get(); assert(p != NULL); return *p;", "untested"],
    ["char *p = get(); p[0] = 0; if (p) use(p);", "untested"],
    ["char *p = get(); use(p); /* if (p) */", "untested"],
    ["use(get());", "untested"],
    ["return get();", "passed on"],
    ["begin(); get(); end();", "unused"],
    ["return get() == &usual;", "unused"],
  ])("in `%s` is %s", (body, treatment) => {
    expect(callIn(body).result.treatment).toBe(treatment);
  });

  it("has its function, its place, and the calls that get it until it is assigned again", () => {
    expect(callIn("char *p = get(); use(1, p); p = other(p); drop(p);")).toMatchObject({
      function: "f",
      position: { line: 6, column: 13 },
      result: { isKept: true, givenTo: [{ callee: "use", index: 1 }] },
    });
  });
});
