import { existsSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import type { Report } from "../../src/finding/report.js";
import { InputError, systemReason } from "../../src/source/input-error.js";
import { AnalyzerFailure, DEFAULT_LIMIT_SECONDS, runAnalyzer } from "./run-analyzer.js";

const THIS_CHECKOUT = fileURLToPath(new URL("../..", import.meta.url));

/** Two revisions of one repository, to be reviewed as a pull request. */
export interface Change {
  readonly repo: string;
  readonly clone: string;
  readonly base: string;
  readonly head: string;
}

/** The command line of a built checkout. Its reports come without notes, which no measure counts. */
export class Build {
  private readonly entry: string;

  constructor(
    checkout: string = THIS_CHECKOUT,
    private readonly limitSeconds: number = DEFAULT_LIMIT_SECONDS,
  ) {
    this.entry = entryOf(checkout);
  }

  /** `args` are paths under `root`, and any further options. */
  scan(root: string, args: readonly string[]): Report {
    return this.run(["scan", ...args], root);
  }

  review({ clone, base, head }: Omit<Change, "repo">): Report {
    return this.run(["diff", "--repo", clone, "--base", base, "--head", head]);
  }

  private run(args: readonly string[], cwd?: string): Report {
    const whole = [this.entry, ...args, "--no-cache", "--format", "json"];
    const { status, output, errors } = runAnalyzer(process.execPath, whole, this.limitSeconds, cwd);
    // Node too exits with 1, when the program throws.
    if ((status !== 0 && status !== 1) || !output.startsWith("{")) {
      throw new AnalyzerFailure(errors.trim().slice(-300) || `no report, and exit status ${status}`);
    }
    const report: Report = JSON.parse(output);
    return { ...report, findings: report.findings.filter(({ severity }) => severity !== "note") };
  }
}

function entryOf(checkout: string): string {
  let bin: unknown;
  try {
    bin = JSON.parse(readFileSync(join(checkout, "package.json"), "utf8")).bin?.cverify;
  } catch (error) {
    throw new InputError(`${checkout} is not a checkout of cverify: package.json: ${systemReason(error)}`);
  }
  if (typeof bin !== "string") throw new InputError(`${checkout} is not a checkout of cverify: it has no bin.cverify`);
  const entry = resolve(checkout, bin);
  if (!existsSync(entry)) throw new InputError(`${checkout} is not built: run \`npm ci\` there`);
  return entry;
}
