import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { changedLines } from "../../src/source/changed-lines.js";

const seeded = { seed: 20, numRuns: 500 };
const lines = fc.array(fc.constantFrom("a", "b", "c", "}", ""), { minLength: 1, maxLength: 30 });

function isSubsequence(part: string[], whole: string[]) {
  return whole.reduce((matched, line) => (part[matched] === line ? matched + 1 : matched), 0) === part.length;
}

describe("changed lines", () => {
  it.each([
    ["an edit", "a\nb\nc", "a\nx\nc", [2]],
    ["an insertion", "a\nc", "a\nx\ny\nc", [2, 3]],
    ["a deletion, by its neighbours", "a\nb\nc\nd", "a\nc\nd", [1, 2]],
    ["a deletion at the end", "a\nb", "a", [1]],
    ["nothing for spacing", "a  b\n\tc", "a b\n    c ", []],
  ])("show %s", (_, before, after, expected) => {
    expect(changedLines(before, after)).toEqual(expected);
  });

  it("leave only lines that the old text had, in order, and are empty only when nothing changed", () => {
    fc.assert(
      fc.property(lines, lines, (before, after) => {
        const changed = changedLines(before.join("\n"), after.join("\n"));
        expect(changed.every((line) => line >= 1 && line <= after.length)).toBe(true);
        expect(
          isSubsequence(
            after.filter((_, i) => !changed.includes(i + 1)),
            before,
          ),
        ).toBe(true);
        expect(changed.length === 0).toBe(before.join("\n") === after.join("\n"));
      }),
      seeded,
    );
  });

  it("are exactly the inserted ones", () => {
    fc.assert(
      fc.property(lines, fc.array(fc.nat(), { maxLength: 5 }), (before, places) => {
        const after = [...before];
        for (const place of places) after.splice(place % (after.length + 1), 0, "new");
        const inserted = after.flatMap((line, i) => (line === "new" ? [i + 1] : []));
        expect(changedLines(before.join("\n"), after.join("\n"))).toEqual(inserted);
      }),
      seeded,
    );
  });

  it("cover the whole of a rewrite too long to align", () => {
    const text = (prefix: string) => ["top", ...Array.from({ length: 2000 }, (_, i) => prefix + i), "end"].join("\n");
    expect(changedLines(text("a"), text("b"))).toEqual(Array.from({ length: 2000 }, (_, i) => i + 2));
  });
});
