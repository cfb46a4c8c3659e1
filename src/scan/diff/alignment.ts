/** Which statement of a function at the base became which at the head. */
import { diffArrays } from "diff";
import { isUnder, type Statement } from "../../text/index.js";

/** Myers' algorithm is quadratic in the edit's length. Past this, the whole function counts as edited in place. */
const LONGEST_EDIT = 1500;

export class Alignment {
  /** Both ways, for the statements that both sides have. */
  private readonly twins = new Map<Statement, Statement>();
  /** For the others, the number of the change that removes or adds them. */
  private readonly changes = new Map<Statement, number>();
  /** At the head: kept, and directly after the statement that it followed before. */
  private readonly undisturbed = new Set<Statement>();

  constructor(before: readonly Statement[], after: readonly Statement[]) {
    // With its guard, one `return -1` does not pass for another.
    const keyOf = ({ text, guard }: Statement): string => `${text}\n${guard?.text}`;
    const parts = diffArrays(before.map(keyOf), after.map(keyOf), { maxEditLength: LONGEST_EDIT }) ?? [
      { removed: true, added: false, count: before.length },
      { removed: false, added: true, count: after.length },
    ];
    let [passed, reached, change] = [0, 0, 0];
    for (const { removed, added, count } of parts) {
      const old = added ? [] : before.slice(passed, (passed += count));
      const now = removed ? [] : after.slice(reached, (reached += count));
      if (removed || added) {
        for (const statement of [...old, ...now]) this.changes.set(statement, change);
        continue;
      }
      change++;
      for (const [i, statement] of now.entries()) {
        this.twins.set(statement, old[i]!).set(old[i]!, statement);
        if (i > 0) this.undisturbed.add(statement);
      }
    }
  }

  twinOf(statement: Statement): Statement | undefined {
    return this.twins.get(statement);
  }

  isUndisturbed(now: Statement): boolean {
    return this.undisturbed.has(now);
  }

  /** One change takes out the one and puts in the other, under the same condition if that is still there. */
  isEditedInto(old: Statement, now: Statement): boolean {
    const guard = old.guard && this.twinOf(old.guard);
    return this.changes.has(old) && this.changes.get(old) === this.changes.get(now) && (!guard || isUnder(now, guard));
  }
}
