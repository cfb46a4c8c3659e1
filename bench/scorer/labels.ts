import { createHash } from "node:crypto";
import { writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { z } from "zod";
import { isFactor, type Factor } from "../../src/analysis/scoring/factors.js";
import { labelledFinding } from "../accuracy/labels.js";
import { formatTable, readTable } from "../accuracy/table.js";

export const LABELS = fileURLToPath(new URL("labels.tsv", import.meta.url));

/** In place of the factors, where the engine no longer suspects anything there. */
export const GONE = "gone";

const factorList = z
  .string()
  .refine(
    (text) => text === GONE || namesIn(text).every(isFactor),
    "names a factor that the scorer lacks: run `collect`",
  );

const labelledCandidate = labelledFinding.omit({ severity: true }).extend({
  /** Tells candidates of one rule on one line apart. Left empty, it means the likeliest of them. */
  subject: z.string(),
  /** `fixed` is a bug that the project's history shows, which no scan drew. */
  label: z.enum([...labelledFinding.shape.label.options, "fixed"]),
  factors: factorList,
});

export type LabelledCandidate = z.output<typeof labelledCandidate>;

export const COLUMNS = [
  "repo",
  "commit",
  "file",
  "function",
  "line",
  "rule",
  "subject",
  "label",
  "factors",
  "note",
] as const;

function namesIn(text: string): string[] {
  return text.split(" ").filter(Boolean);
}

export function factorsOf({ factors }: LabelledCandidate): Factor[] | undefined {
  return factors === GONE ? undefined : namesIn(factors).filter(isFactor);
}

/** A subject quotes the project's code, which stays out of the table. */
export function subjectHash(subject: string): string {
  return createHash("sha256").update(subject).digest("hex").slice(0, 6);
}

export function readLabels(path: string): LabelledCandidate[] {
  return readTable(path, labelledCandidate);
}

/** For rows whose factors are about to be replaced. */
export function readStaleLabels(path: string): LabelledCandidate[] {
  return readTable(path, labelledCandidate.extend({ factors: z.string() }));
}

export function writeLabels(path: string, rows: readonly LabelledCandidate[]): void {
  writeFileSync(path, formatTable(COLUMNS, rows));
}
