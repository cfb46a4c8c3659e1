/** The two sides' code, in the forms in which it is compared. */
import { remember } from "../../common/collections.js";
import { Outline, type Statement } from "../../text/index.js";
import type { JudgedFunction, Side } from "../judge/task.js";

export function wordsOf(text: string): string[] {
  return text.match(/\w+/g) ?? [];
}

export class Texts {
  private readonly outlines = new Map<string, Outline>();

  constructor(readonly linesOf: (side: Side, path: string) => readonly string[]) {}

  outlineOf(side: Side, path: string): Outline {
    return remember(this.outlines, `${side} ${path}`, () => new Outline(this.linesOf(side, path).join("\n")));
  }

  wordsIn(side: Side, path: string, { firstLine, lastLine }: JudgedFunction): string[] {
    return this.linesOf(side, path)
      .slice(firstLine - 1, lastLine)
      .flatMap(wordsOf);
  }

  statementsIn(side: Side, path: string, { firstLine, lastLine }: JudgedFunction): Statement[] {
    return this.outlineOf(side, path).statements.filter(({ line }) => line >= firstLine && line <= lastLine);
  }
}
