import { applyEdits } from "../finding/apply-edits.js";
import type { Fix } from "../finding/finding.js";

/** The lines that a fix takes out and puts in, without those that it leaves as they are. */
export interface FixPreview {
  readonly removed: readonly string[];
  readonly added: readonly string[];
}

/** The files of a report, each split into lines once. */
export class Sources {
  private readonly split = new Map<string, readonly string[]>();

  constructor(private readonly texts: Readonly<Record<string, string>> = {}) {}

  /** Empty for a file whose text was not given. */
  textOf(file: string): string {
    return Object.hasOwn(this.texts, file) ? this.texts[file]! : "";
  }

  linesOf(file: string): readonly string[] {
    let lines = this.split.get(file);
    if (!lines) {
      const text = this.textOf(file);
      lines = text === "" ? [] : text.replace(/\n$/, "").split("\n");
      this.split.set(file, lines);
    }
    return lines;
  }

  preview(file: string, { edits }: Fix): FixPreview {
    const first = Math.min(...edits.map((edit) => edit.line));
    const removed = this.linesOf(file).slice(first - 1, Math.max(...edits.map((edit) => edit.endLine)));
    if (removed.length === 0) return { removed, added: [] };
    const shifted = edits.map((edit) => ({ ...edit, line: edit.line - first + 1, endLine: edit.endLine - first + 1 }));
    const added = applyEdits(removed.join("\n"), shifted).split("\n");
    while (removed.length > 0 && removed.at(-1) === added.at(-1)) for (const lines of [removed, added]) lines.pop();
    while (removed.length > 0 && removed[0] === added[0]) for (const lines of [removed, added]) lines.shift();
    return { removed, added };
  }
}
