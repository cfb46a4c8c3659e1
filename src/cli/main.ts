import { CommanderError } from "commander";
import { messageOf } from "../source/input-error.js";
import { createProgram } from "./commands.js";

const COULD_NOT_DO_THE_JOB = 2;

async function fail(error: unknown): Promise<void> {
  // Commander has printed its own message, or the help that was asked for.
  const isUsage = error instanceof CommanderError;
  process.exitCode = isUsage && error.exitCode === 0 ? 0 : COULD_NOT_DO_THE_JOB;
  if (isUsage) return;
  const { printable } = await import("../report/index.js");
  const message = process.env["CVERIFY_DEBUG"] && error instanceof Error ? String(error.stack) : messageOf(error);
  process.stderr.write(
    `cverify: ${message
      .split("\n")
      .map((line) => printable(line))
      .join("\n")}\n`,
  );
}

/** Ends once the output is out, rather than when the solver's threads or a plugin's timers are. */
function exit(): void {
  process.stderr.write("", () => process.stdout.write("", () => process.exit()));
}

// A reader such as `head` may leave early. That changes no verdict.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") void fail(error).then(() => process.exit());
});
// Node's own status for a crash is 1, which would read as a blocking finding.
process.on("uncaughtException", (error) => void fail(error).then(exit));

void createProgram().parseAsync().catch(fail).then(exit);
