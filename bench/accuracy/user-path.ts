import { resolve } from "node:path";

/** npm runs a script in the project's root, but a path in its arguments is meant from where npm was called. */
export function userPath(path: string): string {
  return resolve(process.env["INIT_CWD"] ?? ".", path);
}
