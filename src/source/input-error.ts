/** The job cannot be done because of what the user gave. The message names the cause and is fit to show as it is. */
export class InputError extends Error {
  override readonly name = "InputError";
}
