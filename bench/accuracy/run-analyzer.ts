import { InputError } from "../../src/source/input-error.js";
import { timed, type Run } from "../speed/measure.js";

export const DEFAULT_LIMIT_SECONDS = 300;

/** An analyzer crashed, ran out of time or could not read its input. */
export class AnalyzerFailure extends InputError {}

export function runAnalyzer(command: string, args: readonly string[], limitSeconds: number, cwd?: string): Run {
  const run = timed(command, args, cwd, limitSeconds);
  if (run.status !== null) return run;
  throw new AnalyzerFailure(run.seconds >= limitSeconds ? `no answer in ${limitSeconds} s` : `${command} was killed`);
}

/** One case that fails must not cost a long measure the others: it is printed, and its result is undefined. */
export function unlessFailing<Result>(name: string, run: () => Result): Result | undefined {
  try {
    return run();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    console.log(`FAILED ${name} ${error.message}`);
    return undefined;
  }
}
