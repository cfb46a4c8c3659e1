import { createHash } from "node:crypto";
import { compareText, groupBy } from "../../src/common/collections.js";
import { isWeighed } from "../../src/analysis/scoring/factors.js";
import type { Draw } from "../accuracy/sample.js";
import type { ScanTarget } from "../accuracy/scan-target.js";
import { formatTable } from "../accuracy/table.js";
import { candidatesIn, factorNames, withTreeAt, type PlacedCandidate } from "./candidates.js";
import { COLUMNS, subjectHash } from "./labels.js";

/** One of each combination of factors comes before a second of any, so that the rare ones get labels too. */
function spread(candidates: readonly PlacedCandidate[], { seed, size }: Draw): PlacedCandidate[] {
  const lotOf = ({ file, line, rule }: PlacedCandidate): string =>
    createHash("sha256").update([seed, file, line, rule].join("\0")).digest("hex");
  const shuffled = candidates.toSorted((a, b) => compareText(lotOf(a), lotOf(b)));
  return [...groupBy(shuffled, (candidate) => factorNames(candidate).join()).values()]
    .flatMap((alike) => alike.map((candidate, round) => ({ candidate, round })))
    .toSorted((a, b) => a.round - b.round)
    .slice(0, size)
    .map(({ candidate }) => candidate);
}

/** Up to `size` each of errors, warnings and silent candidates. As with `sample`, only the table goes to standard output. */
export async function printDraw(targets: readonly ScanTarget[], draw: Draw): Promise<void> {
  const rows = [];
  for (const { repo, clone, commit, paths } of targets) {
    const isWanted = (file: string): boolean =>
      file.endsWith(".c") && paths.some((path) => path === "." || `${file}/`.startsWith(`${path.replace(/\/$/, "")}/`));
    const all = await withTreeAt(clone, commit, (tree) => candidatesIn(tree, tree.paths().filter(isWanted)));
    const open = all.filter((candidate) =>
      factorNames(candidate).every((name) => isWeighed(name) && name !== "untested-allocation"),
    );
    for (const candidate of [...groupBy(open, ({ severity }) => severity).values()].flatMap((band) =>
      spread(band, draw),
    )) {
      console.error(`${candidate.file}:${candidate.line} ${candidate.rule} ${candidate.message}`);
      for (const { file, line, message } of candidate.trace) console.error(`    ${file}:${line} ${message}`);
      const [subject, factors] = [subjectHash(candidate.subject), factorNames(candidate).join(" ")];
      rows.push({ ...candidate, repo, commit, subject, factors, label: "", note: "" });
    }
  }
  process.stdout.write(formatTable(COLUMNS, rows));
}
