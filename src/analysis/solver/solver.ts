import { rangeOfCondition } from "../values/constraints.js";
import type { Condition } from "../values/constraints.js";
import { leavesOf } from "../values/term.js";
import type { Atom } from "../values/term.js";
import { writeQuery } from "./smt.js";
import { searchModel } from "./witness.js";
import type { Model, Requirement } from "./witness.js";
import { askZ3 } from "./z3.js";
import type { Answer } from "./z3.js";

export type Feasibility =
  { readonly kind: "feasible"; readonly model: Model } | { readonly kind: "infeasible" | "unknown" };

const MOST_ANSWERS = 2000;

export function requirementOf({ operator, difference }: Condition): Requirement {
  return { term: difference, ...rangeOfCondition(operator), excluded: operator === "!=" ? [0n] : [] };
}

/** Groups that share no unknown, and so can be solved apart. */
function independentGroups(requirements: readonly Requirement[]): Requirement[][] {
  let groups: { unknowns: Set<Atom>; members: Requirement[] }[] = [];
  for (const requirement of requirements) {
    const leaves = leavesOf(requirement.term);
    const touched = groups.filter(({ unknowns }) => leaves.some((leaf) => unknowns.has(leaf)));
    const unknowns = new Set([...leaves, ...touched.flatMap((group) => [...group.unknowns])]);
    const members = [...touched.flatMap((group) => group.members), requirement];
    groups = [...groups.filter((group) => !touched.includes(group)), { unknowns, members }];
  }
  return groups.map(({ members }) => members);
}

export class Solver {
  private readonly answers = new Map<string, Answer>();

  async check(requirements: readonly Requirement[]): Promise<Feasibility> {
    const model: Model = new Map();
    let isCertain = true;
    for (const group of independentGroups(requirements)) {
      if (searchModel(group, model)) continue;
      const query = writeQuery(group);
      const answer = this.answers.get(query.text) ?? (await askZ3(query));
      if (this.answers.size < MOST_ANSWERS) this.answers.set(query.text, answer);
      if (answer.kind === "unsat") return { kind: "infeasible" };
      if (answer.kind === "sat")
        query.unknowns.forEach((unknown, index) => model.set(unknown, answer.values[index] ?? 0n));
      else isCertain = false;
    }
    return isCertain ? { kind: "feasible", model } : { kind: "unknown" };
  }
}
