import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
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
