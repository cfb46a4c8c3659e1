/** The rule pages and the settings' JSON Schema are generated here. `npm run docs` writes them afresh. */
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { format, resolveConfig } from "prettier";
import { expect, test } from "vitest";
import { renderRuleIndex, renderRulePage } from "../../src/report/rule-pages.js";
import { settingsJsonSchema } from "../../src/settings/schema.js";
import { projectRoot } from "../support/built.js";
import { allRules } from "./support.js";

const generated: [string, string][] = [
  ["schema/cverify.schema.json", JSON.stringify(settingsJsonSchema(), undefined, 2)],
  ["docs/rules/README.md", renderRuleIndex(allRules)],
  ...allRules.map((rule): [string, string] => [`docs/rules/${rule.id}.md`, renderRulePage(rule)]),
];

test.each(generated)("%s is current (if not, run `npm run docs`)", async (name, text) => {
  const filepath = join(projectRoot, name);
  await expect(await format(text, { ...(await resolveConfig(filepath)), filepath })).toMatchFileSnapshot(filepath);
});

test("no page outlives its rule", () => {
  const pages = readdirSync(join(projectRoot, "docs/rules")).map((name) => `docs/rules/${name}`);
  expect(pages.filter((page) => !generated.some(([name]) => name === page))).toEqual([]);
});
