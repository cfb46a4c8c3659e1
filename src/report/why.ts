import type { ExplainedCandidate, FunctionExplanation, Why } from "../finding/explanation.js";
import { printableJson, printableLine } from "./printable.js";

function candidateLines(file: string, candidate: ExplainedCandidate): string[] {
  const { line, column, severity, confidence, message, rule, factors, trace, override } = candidate;
  const width = Math.max(0, ...factors.map(({ name }) => name.length));
  return [
    "",
    `${file}:${line}:${column}: ${severity}, confidence ${confidence.toFixed(2)}: ${message} [${rule}]`,
    ...(override === undefined ? [] : [`  ${override}`]),
    ...(factors.length === 0 ? ["  no factor counts against it"] : []),
    ...factors.map(
      ({ name, weight, meaning }) => `  ${`-${weight.toFixed(2)}`.padStart(6)}  ${name.padEnd(width)}  ${meaning}`,
    ),
    ...trace.map((step, index) => `    ${index + 1}. ${step.file}:${step.line}: ${step.message}`),
  ];
}

function section(title: string, items: readonly string[]): string[] {
  return items.length === 0 ? [] : ["", `${title}:`, ...items.map((item) => `  ${item}`)];
}

function functionLines(explanation: FunctionExplanation): string[] {
  const { file, firstLine, lastLine, configuration, skipped, candidates, unknownCallees, budgets } = explanation;
  const count = `${candidates.length || "no"} candidate${candidates.length === 1 ? "" : "s"}`;
  const where = `${file}:${firstLine}-${lastLine}${configuration && `, with ${configuration}`}`;
  return [
    `\`${explanation.function}\` (${where}): ${skipped === undefined ? count : `skipped, because ${skipped}`}`,
    ...candidates.flatMap((candidate) => candidateLines(file, candidate)),
    ...section(
      "Unknown callees",
      unknownCallees.map(({ name, reason }) => `\`${name}\`: ${reason}`),
    ),
    ...section("Budgets that ran out", budgets),
    "",
  ];
}

export function renderWhy(why: Why, format: "text" | "json"): string {
  if (format === "json") return printableJson(why);
  const { base, thresholds, functions } = why;
  const legend = [
    `A candidate starts at log-odds ${base.toFixed(2)}, and each factor subtracts its weight.`,
    `It is an error from confidence ${thresholds.error}, a warning from ${thresholds.warning}, and silent below.`,
  ];
  return [...functions.flatMap(functionLines), ...legend].map((line) => `${printableLine(line)}\n`).join("");
}
