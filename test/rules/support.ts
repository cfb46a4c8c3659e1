import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { builtInChecks } from "../../src/checks/index.js";
import { analyzeFiles } from "../../src/scan/index.js";
import { textRules } from "../../src/text/index.js";
import { projectRoot } from "../support/built.js";

export const allRules = [...builtInChecks.map((check) => check.rule), ...textRules];

export const fixtures = new Map(
  readdirSync(join(projectRoot, "fixtures/rules"))
    .filter((name) => name.endsWith(".c"))
    .map((name) => [name.slice(0, -2), readFileSync(join(projectRoot, "fixtures/rules", name), "utf8")]),
);

/** Scans one C file. For the rule that needs a module, the file is one, with all its functions on the boundary. */
export async function findingsIn(text: string, rule: string) {
  const settings = rule === "module-boundary" ? "modules: [{ name: example, headers: example.h }]" : "";
  const heads = text.match(/^(?!static\b)\w[^;{}()#]*\([^;{}]*\)(?=\s*\{)/gm) ?? [];
  const header = heads.map((head) => `int ${/(\w+)\s*\(/.exec(head)![1]}();\n`).join("");
  const { report } = await analyzeFiles({ "example.c": text, "example.h": header, ".github/cverify.yml": settings });
  if (report.skipped.length + report.problems.length > 0)
    throw new Error(JSON.stringify([report.skipped, report.problems]));
  return report.findings;
}
