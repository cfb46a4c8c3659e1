import { describe as suite, expect, it } from "vitest";
import { treeOf } from "../support/program.js";

const definitionOf = (header: string, source: string, configuration?: string) =>
  treeOf({
    "a.h": `#ifndef A_H\n#define A_H\n${header}\n#endif\n`,
    "a.c": `#include <stddef.h>\n#include "a.h"\n${source}`,
  })
    .unit("a.c", configuration)
    .findFunction("f")!;

const either = (condition: string, real: string, otherwise: string) =>
  `#if ${condition}\n${real}\n#else\n${otherwise}\n#endif\n`;

suite("a macro's constant", () => {
  const isStub = (header: string, value = "user(c)", configuration?: string) => {
    const lowered = definitionOf(header, `void f(int c) { use(${value}); }`, configuration).lower();
    return JSON.stringify(lowered, (_, each: unknown) => (typeof each === "bigint" ? "" : each)).includes('"isStub"');
  };
  const [real, stub] = ["char *user(int);", "#define user(c) NULL"];

  it.each([
    either("defined HAVE_USERS", real, stub),
    either("USERS", "#define user(c) lookup(c)", "#define user(c) (-1)"),
    either("USERS", "#include <users.h>", "#define user(c) ((void)(c), 0)"),
    either("USERS", real, "#define NOBODY(c) ((char *)0)\n#define user(c) NOBODY(c)"),
    either("USERS", "#define ID(c) c", "#define ID(c) 0") + "#define user(c) (long)ID(c)",
    `#ifndef USERS\n#define USERS 0\n#endif\n${either("USERS", real, stub)}`,
    `#define ON (USERS > 1)\n${either("ON && defined __linux__", real, stub)}`,
  ])("is a stub in %j", (header) => expect(isStub(header)).toBe(true));

  it.each([
    stub,
    `#ifndef user\n${stub}\n#endif`,
    `#define USERS 0\n${either("USERS", real, stub)}`,
    either("USERS && !defined __linux__", real, stub),
    either("defined __cplusplus", real, stub),
    either("USERS", stub, stub),
    either("USERS", "static void g(void) { user(1); }", stub),
    either("USERS", real, "#define user(c) find(c, 0)"),
    either("USERS", real, "#define user(c) (c + 1)"),
  ])("is no stub in %j", (header) => expect(isStub(header)).toBe(false));

  it("is judged by where it is defined, however it is spelled", () => {
    expect(isStub(either("USERS", "enum { LAST = 9 };", "#define LAST 0"), "LAST")).toBe(true);
    expect(isStub("#define last_slot 8", "last_slot")).toBe(false);
  });

  it("is a stub where the feature is forced off", () =>
    expect(isStub(`#define USERS 1\n${either("USERS", real, stub)}`, "user(c)", "-UUSERS")).toBe(true));

  it("changes the hash of its user by becoming a stub", () => {
    const [before, after] = ["", real].map((other) =>
      definitionOf("", `${either("USERS", other, stub)}void f(int c) { use(user(c)); }`),
    );
    expect(before!.hash()).not.toBe(after!.hash());
  });
});

suite("a function", () => {
  const [real, stub] = ["int f(void);", "static int f(void) { return 0; }"];
  const guarded = (condition: string) => `int f(void) {\n#if ${condition}\nreturn g();\n#endif\nreturn 0; }`;

  it.each([
    [either("USERS", real, stub), "", true],
    ["", `#ifndef USERS\n${stub}\n#endif`, true],
    ["", guarded("USERS"), true],
    [stub, "", false],
    [`#ifndef USERS\n${stub}\n#endif`, "", true],
    ["#define USERS 0", either("USERS", real, stub), false],
    ["", guarded("0"), false],
    ["", `/*\n#if USERS\n*/\n${stub}`, false],
  ])("in %j or %j has another form: %j", (header, source, expected) =>
    expect(definitionOf(header, source).hasOtherForm()).toBe(expected),
  );
});
