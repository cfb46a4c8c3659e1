import { writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { isWeighed, type Weights } from "../../src/analysis/scoring/factors.js";
import { score } from "../../src/analysis/scoring/scorer.js";
import { groupBy } from "../../src/common/collections.js";
import { InputError } from "../../src/source/input-error.js";
import { percent } from "../accuracy/figures.js";
import { fit, isMet, type Example } from "./fit.js";
import { fixtureRequirements } from "./fixtures.js";
import { factorsOf, readLabels } from "./labels.js";
import { POLICY, type Requirement } from "./priors.js";

export const WEIGHTS = fileURLToPath(new URL("../../src/analysis/scoring/weights.ts", import.meta.url));

/** A row teaches nothing if it is unsettled, or if no weight decides it. */
export function examplesIn(table: string): Example[] {
  return readLabels(table).flatMap((row) => {
    const { repo: project, file, rule, label } = row;
    const factors = factorsOf(row);
    if (label === "unsure" || !factors?.every(isWeighed)) return [];
    return [{ project, file, rule, factors, isRight: label !== "false", isFromHistory: label === "fixed" }];
  });
}

export async function allRequirements(): Promise<Requirement[]> {
  return [...POLICY, ...(await fixtureRequirements())];
}

export function sourceOf({ base, factors }: Weights): string {
  const lines = Object.entries(factors).map(
    ([name, weight]) => `    ${name.includes("-") ? `"${name}"` : name}: ${weight},\n`,
  );
  return `// Written by \`npm run scorer -- refit\`. Change the labels or the fixtures, not these numbers.
import type { Weights } from "./factors.js";

export const FITTED: Weights = {
  base: ${base},
  factors: {
${lines.join("")}  },
};
`;
}

function rowOf(title: string, judged: readonly (Example & { readonly severity: string | undefined })[]): string {
  const cells = ["error", "warning", undefined].map((severity) => {
    const band = judged.filter((example) => !example.isFromHistory && example.severity === severity);
    const right = band.filter((example) => example.isRight).length;
    return `${right} of ${band.length} (${percent(right, band.length).toFixed(0)}%)`;
  });
  const fixed = judged.filter(({ isFromHistory }) => isFromHistory);
  cells.push(`${fixed.filter(({ severity }) => severity).length} of ${fixed.length}`);
  return `| ${[title, ...cells].join(" | ")} |`;
}

/** Writes the weights, and returns a table of how they do, also on each project when it is left out of the fit. */
export async function refit(table: string, output: string): Promise<string> {
  const [examples, requirements] = [examplesIn(table), await allRequirements()];
  const weights = fit(examples, requirements);
  const unmet = requirements.filter((requirement) => !isMet(requirement, weights));
  if (unmet.length > 0) {
    const alike = groupBy(unmet, ({ severity, factors }) => `${severity} for [${factors.join(" ")}]`);
    const lines = Array.from(alike, ([demand, [first]]) => `  ${first!.place}: ${demand}`);
    throw new InputError(
      `no weights meet all expectations, so none were written. These conflict with others:\n${lines.join("\n")}`,
    );
  }
  writeFileSync(output, sourceOf(weights));
  const judge = (some: readonly Example[], by: Weights): Parameters<typeof rowOf>[1] =>
    some.map((example) => ({ ...example, severity: score(example.factors, by).severity }));
  const leftOut = [...groupBy(examples, ({ project }) => project)].flatMap(([project, own]) =>
    judge(
      own,
      fit(
        examples.filter((example) => example.project !== project),
        requirements,
      ),
    ),
  );
  return [
    "| Weights | Errors right | Warnings right | Silent but right | Fixed bugs reported |",
    "| --- | --- | --- | --- | --- |",
    rowOf("Fitted to all projects", judge(examples, weights)),
    rowOf("Fitted without the project judged", leftOut),
  ].join("\n");
}
