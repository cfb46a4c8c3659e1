import { expect, test } from "vitest";
import { check } from "./support.js";

test("a header that the tree holds, or builds from a template, is no typo", () => {
  const text = "#include <stdoi.h>\n#include <stdlb.h>\n#include <strng.h>\n";
  const { findings } = check(text, [], { "compat/STDOI.H": "", "include/stdlb.h.in": "", "lib/mystrng.h": "" });
  expect(findings.map((finding) => finding.subject)).toEqual(["<strng.h>"]);
});

test("the fix replaces just the name", () => {
  expect(check("/* é */ #  include <stdoi.h> // io\n").findings[0]!.fix!.edits).toEqual([
    { line: 1, column: 20, endLine: 1, endColumn: 29, text: "<stdio.h>" },
  ]);
});
