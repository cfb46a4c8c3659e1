import { describe, expect, it } from "vitest";
import { parseFormat } from "../../../src/analysis/library/format.js";

describe("parseFormat", () => {
  it("splits a format into literal runs and directives", () => {
    expect(parseFormat("5%% of %-*.3lu\0%s", "printf")).toMatchObject({
      parts: [
        { kind: "literal", start: 0, end: 7, text: "5% of " },
        {
          start: 7,
          end: 14,
          flags: "-",
          width: { argument: 0 },
          precision: 3,
          length: "l",
          conversion: "u",
          argument: 1,
        },
      ],
      argumentCount: 2,
      understood: true,
    });
  });

  it.each([
    ["printf", "%m %s %.s", [undefined, 0, 1], 2],
    ["printf", "%3$s %1$*2$d", [2, 0], 3],
    ["printf", "%I64d %hhn", [0, 1], 2],
    ["scanf", "%*d %5[^]%] %ms %n", [undefined, 0, 1, 2], 3],
  ] as const)("numbers the arguments of %s(%j)", (style, text, indexes, count) => {
    const { directives, argumentCount, understood } = parseFormat(text, style);
    expect([directives.map(({ argument }) => argument), argumentCount, understood]).toEqual([indexes, count, true]);
  });

  it.each([
    ["printf", "100%"],
    ["printf", "%V"],
    ["printf", "%[a]"],
    ["scanf", "%[abc"],
    ["scanf", "%.2f"],
  ] as const)("does not understand %s(%j)", (style, text) => {
    expect(parseFormat(text, style).understood).toBe(false);
  });
});
