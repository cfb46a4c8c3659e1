/** The job cannot be done because of what the user gave. The message names the cause and is fit to show as it is. */
export class InputError extends Error {
  override readonly name = "InputError";
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** "no such file or directory", out of "ENOENT: no such file or directory, open 'x'". */
export function systemReason(error: unknown): string {
  const message = messageOf(error);
  return /^E[A-Z]+: ([^,]+)/.exec(message)?.[1] ?? message;
}
