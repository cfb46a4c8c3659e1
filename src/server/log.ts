import { pino, type DestinationStream, type Logger } from "pino";
import { statusOf } from "../github/api/errors.js";

export type { Logger };

// Tokens have no fixed length, and newer ones are shaped like a JWT.
const SECRETS =
  /\b(?:gh[pousr]_|github_pat_|eyJ)[\w.-]+|(?<=\b(?:basic|bearer) )[\w+/=.-]{16,}|(?<=:\/\/)[^\s/@"]+(?=@)/gi;

export function redact(text: string): string {
  return text.replace(SECRETS, "[redacted]");
}

/** Octokit's and Probot's errors carry whole requests and payloads, which have no place in a log. */
function describeError(error: unknown): object {
  if (!(error instanceof Error)) return { message: String(error) };
  return { type: error.name, message: error.message, status: statusOf(error), stack: error.stack };
}

/** One JSON object a line. */
export function createLog(level: string, destination?: DestinationStream): Logger {
  return pino(
    {
      level,
      serializers: { err: describeError },
      formatters: { level: (label) => ({ level: label }) },
      hooks: { streamWrite: redact },
    },
    destination,
  );
}
