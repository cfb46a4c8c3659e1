import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { analyzeSource } from "../../src/index.js";
import { expectationsIn } from "../support/analyze.js";
import { projectRoot } from "../support/built.js";

it("the example plugin draws exactly the findings that its fixture expects", async () => {
  const source = readFileSync(join(projectRoot, "fixtures/plugins/locked-mutex.c"), "utf8");
  const { report } = await analyzeSource(source, { plugins: [join(projectRoot, "examples/locked-mutex.js")] });
  expect(report.problems).toEqual([]);
  expect(report.findings.map(({ line, severity, rule }) => `${line} ${severity} ${rule}`)).toEqual(
    expectationsIn(source),
  );
  expect(report.findings[0]?.trace.map(({ line }) => line)).toEqual([10, 11, 12]);
});

it("the manual's check and models find what it says", async () => {
  const manual = readFileSync(join(projectRoot, "docs/plugins.md"), "utf8");
  const folder = mkdtempSync(join(tmpdir(), "cverify-plugin-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const plugin = join(folder, "manual.mjs");
  writeFileSync(plugin, Array.from(manual.matchAll(/```js\n([^]*?)```/g), ([, code]) => code).join(""));
  const source = `#include <unistd.h>
struct session *session_open(const char *name);
void f(void) {
  struct session *session = session_open("a");
  sleep(1);
  sleep(0); // expect: warning sleep-zero
} // expect: error resource-leak
`;
  const { report } = await analyzeSource(source, { plugins: [plugin] });
  expect(report.findings.map(({ line, severity, rule }) => `${line} ${severity} ${rule}`).toSorted()).toEqual(
    expectationsIn(source),
  );
});

it("a plugin's protocol is counted across helpers, and no built-in rule hears of it", async () => {
  const source = readFileSync(join(projectRoot, "fixtures/plugins/open-transaction.c"), "utf8");
  const { report } = await analyzeSource(source, { plugins: [join(projectRoot, "examples/open-transaction.js")] });
  expect(report.problems).toEqual([]);
  expect(report.findings.map(({ line, severity, rule }) => `${line} ${severity} ${rule}`)).toEqual(
    expectationsIn(source),
  );
});
