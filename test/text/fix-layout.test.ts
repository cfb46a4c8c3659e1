import { expect, test } from "vitest";
import { applyEdits } from "../../src/finding/apply-edits.js";
import { laidOut } from "../../src/text/index.js";

test.each([
  ["{\n\t  return;", "free(p); ", "{\n\t  free(p);\n\t  return;"],
  ["\n{  return; }", "free(p); ", "\n{  free(p); return; }"],
  ["scanf(f,\n   n);", "&", "scanf(f,\n   &n);"],
])("in %j, %j is laid out as a person would", (source, text, expected) => {
  const fix = { description: "", edits: [{ line: 2, column: 4, endLine: 2, endColumn: 4, text }] };
  expect(applyEdits(source, laidOut(fix, source).edits)).toBe(expected);
});
