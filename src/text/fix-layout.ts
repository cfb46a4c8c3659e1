import type { Edit, Fix } from "../finding/finding.js";

/**
 * Checks see no source text, so they insert a statement as `free(p); `. Where that goes before the first token of a
 * line, this gives it a line of its own with the same indentation.
 */
export function laidOut(fix: Fix, text: string): Fix {
  const onItsOwnLine = (edit: Edit): Edit => {
    const isInsertion = edit.line === edit.endLine && edit.column === edit.endColumn;
    if (!isInsertion || !edit.text.endsWith("; ")) return edit;
    const indentation = (text.split("\n", edit.line).at(-1) ?? "").slice(0, edit.column - 1);
    return /^[ \t]*$/.test(indentation) ? { ...edit, text: `${edit.text.trimEnd()}\n${indentation}` } : edit;
  };
  return { ...fix, edits: fix.edits.map(onItsOwnLine) };
}
