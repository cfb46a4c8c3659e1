import { z } from "zod";
import { commitHash, lineNumber } from "./bugs.js";
import { repositoryName } from "./repositories.js";

/** A row of a label table. `latent` is a fault that cannot happen today, but whose fix a maintainer would accept. */
export const labelledFinding = z.object({
  repo: repositoryName,
  commit: commitHash,
  file: z.string().min(1),
  function: z.string(),
  line: lineNumber,
  rule: z.string().min(1),
  severity: z.enum(["error", "warning"]),
  label: z.enum(["real", "latent", "false", "unsure"]),
  note: z.string(),
});

export type LabelledFinding = z.output<typeof labelledFinding>;

export const LABEL_COLUMNS = labelledFinding.keyof().options;

export function isRight({ label }: Pick<LabelledFinding, "label">): boolean {
  return label === "real" || label === "latent";
}
