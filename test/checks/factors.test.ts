import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { WEIGHED_FACTORS } from "../../src/analysis/scoring/factors.js";
import { explainFiles } from "../../src/scan/why.js";
import { memoryTree } from "../../src/source/memory.js";

const root = new URL("../../fixtures/factors/", import.meta.url);
const fixtures = readdirSync(root, { recursive: true, encoding: "utf8" })
  .filter((name) => name.endsWith(".c"))
  .map((name) => ({ name, source: readFileSync(new URL(name, root), "utf8") }));
const tree = memoryTree(Object.fromEntries(fixtures.map(({ name, source }) => [name, source])));

/** `// factors: a !b` says that a candidate on that line has the factor `a`, and lacks `b`. `none` says that there is no candidate. */
function claimsIn(source: string) {
  return source.split("\n").flatMap((text, index) => {
    const names = /\/\/ factors: (.*)$/.exec(text)?.[1]?.split(" ");
    return names ? [{ line: index + 1, names }] : [];
  });
}

describe("fixtures/factors", () => {
  it.each(fixtures)("$name draws the factors that it names", async ({ name, source }) => {
    const candidates = (await explainFiles(tree, [name])).flatMap((each) => each.candidates);
    const unmet = claimsIn(source).flatMap(({ line, names }) => {
      const found = candidates
        .filter((each) => each.line === line)
        .map(({ factors }) => factors.map((each) => each.name));
      const fits = (has: string[]) =>
        names.every((each) => has.includes(each.replace("!", "")) !== each.startsWith("!"));
      return (names[0] === "none" ? found.length === 0 : found.some(fits)) ? [] : [{ line, names, found }];
    });
    expect(unmet).toEqual([]);
  });

  it("show each factor, and a twin without it", () => {
    const named = new Set(fixtures.flatMap(({ source }) => claimsIn(source).flatMap(({ names }) => names)));
    const wanted = [...WEIGHED_FACTORS, "refuted", "callers-rule-out", "repeat"].flatMap((factor) => [
      factor,
      `!${factor}`,
    ]);
    expect(wanted.filter((name) => !named.has(name))).toEqual([]);
  });
});
