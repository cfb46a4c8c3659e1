import { checkText, type PatternRule } from "../../src/text/index.js";
import { treeOf } from "../support/program.js";

/** Checks `main.c`, beside the other files given. */
export function check(text: string, patterns: PatternRule[] = [], others: Record<string, string> = {}) {
  const files = { ...others, "main.c": text };
  const tree = treeOf(files);
  const unit = (line: number) => tree.unitsCovering("main.c", [line]).find((each) => each.activates(line))!;
  const file = { path: "main.c", text, unit, paths: () => Object.keys(files) };
  return checkText(file, patterns, ["memory-leak", "double-free"]);
}

export function matches(match: string, text: string, where: string[] = [], others: Record<string, string> = {}) {
  return check(text, [{ id: "mine", match, where, message: "$0", severity: "note" }], others).findings;
}
