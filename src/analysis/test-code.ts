import type { IrFunction } from "../ir/ir.js";

/** Code that runs briefly, on inputs of its own choosing. Only folders count: a file named `test.c` may be anything. */
export function isTestCode({ at }: IrFunction): boolean {
  return /(?:^|\/)(?:tests?|examples?)\//.test(at.file);
}
