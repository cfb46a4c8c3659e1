import type { Finding } from "../../src/finding/finding.js";
import { analyzeDiff, type DiffOptions } from "../../src/scan/index.js";
import { temporaryFolder, temporaryRepository, type Files } from "../support/repository.js";

/** A repository whose every `push` is reviewed against the commit before it, with one cache. */
export function project(files: Files) {
  const repository = temporaryRepository();
  const cache = { directory: temporaryFolder() };
  const first = repository.commit(files);
  const review = async (options: Partial<DiffOptions> = {}) =>
    (await analyzeDiff({ repository: repository.folder, base: "HEAD^", head: "HEAD", cache, ...options })).report;
  const push = (changes: Files, options: Partial<DiffOptions> = {}) => {
    repository.commit(changes);
    return review(options);
  };
  return { ...repository, first, cache, review, push };
}

export function brief(findings: readonly Finding[] | undefined) {
  return findings?.map(({ rule, file, line }) => `${rule} ${file}:${line}`);
}

/** Six lines, with a division by zero on the fifth unless `divisor` is given. */
export function divide(name: string, divisor: number | string = 0) {
  return `int ${name}(int total)
{
  int parts = ${divisor};
  total = total * 2 + 1;
  return total / parts;
}
`;
}

/** Settings under which `nestedLoops(60)` is not judged to the end. */
export const TIGHT_BUDGET = "analysis: { step-budget: 100 }\n";

/** The heads of that many loops up to `total`, one a line. */
export function nestedLoops(count: number) {
  return Array.from({ length: count }, (_, i) => `  for (int i${i} = 0; i${i} < total; i${i}++)\n`).join("");
}
