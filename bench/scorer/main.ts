// Keeps the scorer's labelled candidates, and fits its weights to them. docs/scoring.md says how.
import { Command, Option } from "commander";
import { collect } from "../../src/cli/options.js";
import { InputError } from "../../src/source/input-error.js";
import { formatFigures } from "../accuracy/figures.js";
import { wholeNumber } from "../accuracy/options.js";
import { Repositories } from "../accuracy/repositories.js";
import type { Draw } from "../accuracy/sample.js";
import { parseScanTarget, TARGET_SYNTAX } from "../accuracy/scan-target.js";
import { userPath } from "../accuracy/user-path.js";
import { collectFactors } from "./collect.js";
import { printDraw } from "./draw.js";
import { LABELS } from "./labels.js";
import { refit, WEIGHTS } from "./refit.js";

const REPOSITORIES = ["<repositories...>", "each is owner/name=PATH, or a folder of clones"] as const;
const tableOption = (): Option =>
  new Option("--table <file>", "the labelled candidates")
    .argParser(userPath)
    .default(LABELS, "bench/scorer/labels.tsv");

const program = new Command("npm run scorer --");

program
  .command("refit")
  .description("fit the weights, and judge the fit on projects left out of it")
  .addOption(tableOption())
  .addOption(
    new Option("--output <file>", "where the weights go").argParser(userPath).default(WEIGHTS, "the scorer's own"),
  )
  .action(async ({ table, output }: { table: string; output: string }) => console.log(await refit(table, output)));

program
  .command("draw")
  .description("draw candidates of a whole scan, silent ones too, as rows to be labelled")
  .argument(...REPOSITORIES)
  .requiredOption("--scan <target>", `what to scan whole, as ${TARGET_SYNTAX}; may be repeated`, collect)
  .option("--seed <n>", "decides the draw", wholeNumber(0), 1)
  .option("--size <n>", "the most to draw of each severity, from each target", wholeNumber(1), 20)
  .action(async (args: string[], flags: Draw & { scan: string[] }) => {
    const repositories = new Repositories(args);
    await printDraw(
      flags.scan.map((text) => parseScanTarget(text, repositories)),
      flags,
    );
  });

program
  .command("collect")
  .description("bring the labelled candidates' factors up to date with the engine")
  .argument(...REPOSITORIES)
  .addOption(tableOption())
  .action(async (args: string[], { table }: { table: string }) => {
    console.log(formatFigures(await collectFactors(table, new Repositories(args))));
  });

try {
  await program.parseAsync();
} catch (error) {
  if (!(error instanceof InputError)) throw error;
  program.error(`error: ${error.message}`);
}
