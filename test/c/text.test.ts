import { describe, expect, it } from "vitest";
import { decode, lex, scanDefinitions } from "../../src/c/index.js";
import { programOf } from "../support/program.js";

const bytes = (...parts: (string | number[])[]) => Buffer.concat(parts.map((part) => Buffer.from(part)));

describe("decode", () => {
  const text = "// café\nint a;\n";
  const wide = Buffer.from(text, "utf16le");

  it.each([
    ["UTF-8 with a mark", bytes([0xef, 0xbb, 0xbf], text)],
    ["UTF-16LE", bytes([0xff, 0xfe], [...wide])],
    ["UTF-16BE", bytes([0xfe, 0xff], [...Buffer.from(wide).swap16()])],
    ["UTF-16 without a mark", wide],
    ["Latin-1", Buffer.from(text, "latin1")],
    ["CRLF and CR", bytes("// café\r\nint a;\r")],
  ])("reads %s", (_, file) => expect(decode(file)).toMatchObject({ text }));

  it.each([
    ["Shift-JIS that ends in 0x5C", bytes("// ", [0x88, 0xea, 0x97, 0x97, 0x95, 0x5c], "\n"), "// 一覧表\n"],
    ["GBK", bytes("// ", [0xd6, 0xd0, 0xce, 0xc4, 0xd7, 0xa2, 0xca, 0xcd], "\n"), "// 中文注释\n"],
    ["Latin-1 that is also valid Shift-JIS", Buffer.from("// répéter", "latin1"), "// répéter"],
    ["UTF-8 with a stray byte", bytes("// é ", [0xff], " ü"), "// é \uFFFD ü"],
  ])("reads %s", (_, file, expected) => expect(decode(file)).toMatchObject({ text: expected }));

  it.each([
    ["binary", bytes([0x7f], "ELF", [2, 1, 1, 0, 0, 0, 0, 0])],
    ["LFS", bytes("version https://git-lfs.github.com/spec/v1\noid sha256:0\n")],
    ["C++", bytes("#pragma once\nnamespace a {\nclass B;\n}\n")],
  ])("passes over %s with a reason", (what, file) => {
    expect(decode(file, "a.h")).toEqual({ kind: "skipped", reason: expect.stringContaining(what) });
  });

  it("takes C that only mentions C++ for C", () => {
    expect(decode(bytes("/*\nclass A {\n*/\nint class;\n"), "a.h").kind).toBe("text");
  });

  it("counts a literal's bytes in the encoding of its file", () => {
    const source = 'char s[] = "é";';
    const lengths = [bytes(source), Buffer.from(source, "latin1")].map(
      (file) => programOf({ "a.c": file }).program.findGlobal("s", "a.c")?.type,
    );
    expect(lengths).toMatchObject([{ length: 3 }, { length: 2 }]);
  });
});

describe("lex", () => {
  it("classifies tokens and marks directives", () => {
    const tokens = lex("#include <a.h> // c\nint x = L'a' + 1e-3 >>= u8\"s\" @");
    expect(tokens.map(({ kind, text, inDirective }) => `${inDirective ? "#" : ""}${kind} ${text}`)).toEqual([
      ..."#punctuator #|#identifier include|#header <a.h>|#comment // c|keyword int|identifier x|punctuator =".split(
        "|",
      ),
      ...`character L'a'|punctuator +|number 1e-3|punctuator >>=|string u8"s"|other @`.split("|"),
    ]);
  });

  it("counts columns in code points, and lines as they are written", () => {
    const places = lex("/*😀é*/\ta \\\n\fb\\\nc").map(
      (t) => `${t.text} ${t.line}:${t.column}-${t.endLine}:${t.endColumn}`,
    );
    expect(places).toEqual(["/*😀é*/ 1:1-1:7", "a 1:8-1:9", "bc 2:2-3:2"]);
  });
});

it("scans a file for what it defines", () => {
  const source = `#define M(x) { \\\n int no(void) {
    extern "C" {
    /* int comment(void) { */ int prototype(void); extern int declared; typedef int T; struct s { int member; };
    static PRINTF(1, 2) char *first(const char *format, ...) { return "}"; }
    int old(a, b) int a; char *b; { return '{'; }
    void *(*hook)(size_t) = malloc, *other;
    static struct s table[] = { { 1 } };
    #if A
    int (either)(int a) {
    #else
    int either(void) {
    #endif
    }
    int last(void) {}`;
  const found = scanDefinitions(source).map(
    ({ name, kind, isStatic }) => `${isStatic ? "static " : ""}${kind} ${name}`,
  );
  expect(found).toEqual(
    expect.arrayContaining([
      "static function first",
      "function old",
      "global hook",
      "global other",
      "static global table",
      "function either",
      "function last",
    ]),
  );
  expect(found.join(" ")).not.toMatch(/no|comment|prototype|declared|member|PRINTF|\bT\b/);
});
