import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it, vi } from "vitest";
import { Repositories } from "../../bench/accuracy/repositories.js";
import { collectFactors } from "../../bench/scorer/collect.js";
import { printDraw } from "../../bench/scorer/draw.js";
import { fit, isMet } from "../../bench/scorer/fit.js";
import { LABELS, readLabels, readStaleLabels, writeLabels } from "../../bench/scorer/labels.js";
import { PRIORS } from "../../bench/scorer/priors.js";
import { allRequirements, examplesIn, sourceOf, WEIGHTS } from "../../bench/scorer/refit.js";
import { score } from "../../src/analysis/scoring/scorer.js";
import { temporaryFolder, temporaryRepository } from "../support/repository.js";

const labelled = (factor: "lent" | "escaped", isRight: boolean) =>
  Array.from({ length: 40 }, (_, i) => ({
    project: "a/b",
    file: `${i}.c`,
    rule: "memory-leak",
    factors: [factor],
    isRight,
    isFromHistory: false,
  }));

describe("the fit", () => {
  it("gave the weights that the scorer has", async () => {
    expect(sourceOf(fit(examplesIn(LABELS), await allRequirements()))).toBe(readFileSync(WEIGHTS, "utf8"));
  }, 60_000);

  it("follows the labels against the priors, and leaves a factor with none at its prior", () => {
    const weights = fit([...labelled("lent", false), ...labelled("escaped", true)], []);
    expect([score(["lent"], PRIORS).severity, score(["escaped"], PRIORS).severity]).toEqual(["warning", undefined]);
    expect(score(["lent"], weights).severity).toBeUndefined();
    expect(score(["escaped"], weights).severity).toBeDefined();
    expect(weights.factors.widened).toBe(PRIORS.factors.widened);
  });

  it("meets a requirement against the labels", () => {
    const requirement = { factors: ["lent"], severity: "warning", place: "" } as const;
    expect(isMet(requirement, fit(labelled("lent", false), []))).toBe(false);
    expect(isMet(requirement, fit(labelled("lent", false), [requirement]))).toBe(true);
  });
});

it("draws silent candidates too, and collects their factors again", async () => {
  const repository = temporaryRepository();
  const commit = repository.commit({
    "src/a.c": "#include <stdlib.h>\nvoid keep(char *);\nvoid f(void) {\n  keep(malloc(1));\n}\n",
  });
  const write = vi.spyOn(process.stdout, "write").mockReturnValue(true);
  const quiet = [vi.spyOn(console, "error").mockReturnValue(), vi.spyOn(console, "log").mockReturnValue()];
  await printDraw([{ repo: "a/b", clone: repository.folder, commit, paths: ["src"] }], { seed: 1, size: 5 });
  const drawn = String(write.mock.calls.at(-1)![0]);
  write.mockRestore();
  const table = join(temporaryFolder({ "t.tsv": drawn.replace("\t\tescaped", "\tfalse\tstale-name") }), "t.tsv");
  expect(() => readLabels(table)).toThrow(/run `collect`/);

  const [row] = readStaleLabels(table);
  writeLabels(table, [row!, { ...row!, line: 3 }]);
  const figures = await collectFactors(table, new Repositories([`a/b=${repository.folder}`]));
  for (const spy of quiet) spy.mockRestore();
  expect(figures).toEqual({ rows: 2, changed: 2, gone: 1 });
  expect(readLabels(table).map(({ factors }) => factors)).toEqual(["escaped", "gone"]);
});
