import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readSettings } from "../../src/settings/index.js";
import { settingsJsonSchema, type SchemaNode } from "../../src/settings/schema.js";
import { projectRoot } from "../support/built.js";
import { allRules } from "./support.js";

const manual = ["settings", "patterns"]
  .map((page) => readFileSync(join(projectRoot, `docs/${page}.md`), "utf8"))
  .join("");

test("the manual's settings are valid", async () => {
  const examples = Array.from(manual.matchAll(/```yaml\n([^]*?)```/g), (match) => Buffer.from(match[1]!));
  const ruleIds = allRules.map((rule) => rule.id);
  expect(examples.length).toBeGreaterThan(4);
  for (const example of examples) await expect(readSettings(example, ruleIds)).resolves.toBeDefined();
});

test("the manual names every key", () => {
  const keysOf = ({ properties = {}, items }: SchemaNode): string[] =>
    items ? keysOf(items) : Object.entries(properties).flatMap(([key, node]) => [key, ...keysOf(node)]);
  expect(keysOf(settingsJsonSchema()).filter((key) => !new RegExp(`\`${key}\`| ${key}: `).test(manual))).toEqual([]);
});
