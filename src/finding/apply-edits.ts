import type { Edit } from "./finding.js";

/** `text` after a fix's edits, which must not overlap. Insertions at one place keep their order. */
export function applyEdits(text: string, edits: readonly Edit[]): string {
  const starts = [0, ...Array.from(text.matchAll(/\r\n?|\n/g), (end) => end.index + end[0].length)];
  const offsetOf = (line: number, column: number): number => {
    const start = starts[line - 1] ?? text.length;
    const characters = Array.from(text.slice(start, starts[line]));
    return start + characters.slice(0, column - 1).join("").length;
  };
  let result = "";
  let copied = 0;
  for (const edit of edits.toSorted((a, b) => a.line - b.line || a.column - b.column)) {
    result += text.slice(copied, offsetOf(edit.line, edit.column)) + edit.text;
    copied = offsetOf(edit.endLine, edit.endColumn);
  }
  return result + text.slice(copied);
}
