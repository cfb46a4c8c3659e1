import { expect, test, vi } from "vitest";
import { createModuleFinder, createPathFilter, readSettings } from "../../src/settings/index.js";

const loaded = vi.hoisted(() => new Set<string>());
vi.mock("zod", (original) => (loaded.add("zod"), original()));
vi.mock("yaml", (original) => (loaded.add("yaml"), original()));
vi.mock("picomatch", (original) => (loaded.add("picomatch"), original()));

async function setUp(text?: string) {
  const settings = await readSettings(text === undefined ? undefined : Buffer.from(text), []);
  await createPathFilter(settings, new Map([[".gitattributes", Buffer.from("* text=auto")]]));
  await createModuleFinder(settings, ["ring/ring.h"]);
  return [...loaded].toSorted();
}

test("libraries load only when there are settings that need them", async () => {
  expect(await setUp()).toEqual([]);
  expect(await setUp("block-on: note")).toEqual(["yaml", "zod"]);
  expect(await setUp("ignore: tests")).toEqual(["picomatch", "yaml", "zod"]);
});
