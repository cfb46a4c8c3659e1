import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import { analyzeSource } from "../../src/index.js";

const SOURCE = "int nap(int seconds);\nvoid f(void) {\n  nap(0);\n}\n";

/** A check that suspects every call, with these further fields. */
async function reportWith(fields: string) {
  const folder = mkdtempSync(join(tmpdir(), "cverify-plugin-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const plugin = join(folder, "plugin.mjs");
  writeFileSync(
    plugin,
    `export const checks = [{
      rule: { id: "any-call", summary: "A call", description: "Reports a call.", advice: "Make none." },
      onCall: ({ at }, path) => path.suspect({ at, subject: "call", message: "A call", outcome: "it is made", ${fields} }),
    }];`,
  );
  return (await analyzeSource(SOURCE, { plugins: [plugin] })).report;
}

describe("a plugin's suspicion", () => {
  it.each([
    ["", ["error"]],
    ['factors: ["possible-value"]', ["warning"]],
    ['factors: ["no-evidence"]', []],
    ['factorsGiven: ({ always }) => (always ? ["possible-value"] : [])', ["warning"]],
    ['factors: ["possible-value"], grade: () => "error"', ["error"]],
    ["grade: () => undefined", []],
  ])("with { %s } gives %j", async (fields, severities) => {
    const { findings, problems } = await reportWith(fields);
    expect(problems).toEqual([]);
    expect(findings.map(({ severity }) => severity)).toEqual(severities);
  });

  it.each(['factors: ["posible-value"]', 'factorsGiven: () => ["posible-value"]'])(
    "is a problem of that plugin when it misspells a factor: %s",
    async (fields) => {
      const { problems } = await reportWith(fields);
      expect(JSON.stringify(problems)).toContain("there is no factor named posible-value");
    },
  );
});
