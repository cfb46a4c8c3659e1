import { expect, it } from "vitest";
import { scanDefinitions } from "../../src/c/definitions.js";

it("the index passes over a declaration that nests beyond the limit", () => {
  const deep = `int ${"(".repeat(5000)}a${")".repeat(5000)};\n`;
  expect(scanDefinitions(`${deep}int f(void) {}\n`)).toContainEqual({ name: "f", kind: "function", isStatic: false });
});
