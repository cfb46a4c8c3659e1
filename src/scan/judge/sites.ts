/** Names the places of a file's findings, and of their causes, by the code that stands there. */
import { remember } from "../../common/collections.js";
import { operandAt, Outline, type Position } from "../../text/index.js";
import type { Candidate, Draft, Surroundings } from "./task.js";

export class Sites {
  private made: Outline | undefined;
  /** For each function and statement, the places with that text that are a cause. */
  private readonly causes = new Map<string, string[]>();

  constructor(private readonly text: string) {}

  /** Causes that read alike are numbered in the order in which they are asked for. */
  describe(draft: Draft): Pick<Candidate, "surroundings" | "localCause"> {
    return { surroundings: this.surroundingsOf(draft), localCause: this.causeOf(draft) };
  }

  private get outline(): Outline {
    return (this.made ??= new Outline(this.text));
  }

  private surroundingsOf(at: Position): Surroundings {
    const statement = this.outline.statementAt(at);
    return {
      statement: statement?.text ?? "",
      operand: statement ? operandAt(statement, at) : "",
      guard: statement?.guard?.text ?? "",
      leadIn: (statement && this.outline.leadInOf(statement))?.text ?? "",
    };
  }

  private causeOf({ causeAt, function: name }: Draft): string | undefined {
    if (!causeAt) return undefined;
    const { statement, operand } = this.surroundingsOf(causeAt);
    const alike = remember(this.causes, JSON.stringify([name, statement, operand]), () => []);
    const place = `${causeAt.line}:${causeAt.column}`;
    if (!alike.includes(place)) alike.push(place);
    return JSON.stringify([statement, operand, alike.indexOf(place)]);
  }
}
