import type { IrFunction } from "../ir/ir.js";

const FOLDER = /(?:^|\/)(?:(?:unit_?)?tests?|testing|testsuite|regress|examples?|samples?|demos?|fuzz(?:ing|ers?)?)\//i;
/** A file named `test.c` may be anything. */
const FILE = /(?:^|\/)test_[^/]+$|[-_](?:unit)?tests?\.[ch]$/;

/** Code that runs briefly, on inputs of its own choosing. */
export function isTestCode({ at }: IrFunction): boolean {
  return FOLDER.test(at.file) || FILE.test(at.file);
}
