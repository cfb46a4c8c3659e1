/** Which differences between two contracts can break a caller. It reads their clauses as `cverify contract` spells them. */
import type { Contract, ContractCase } from "../../finding/contract.js";

/** Of a case, what can break a caller that used to be right. Other differences between cases come and go with any edit. */
function hazardsOf({ cases = [], effects }: Contract): Set<string> {
  const common = (part: "needs" | "writes"): readonly string[] =>
    cases[0]?.[part].filter((item) => cases.every((each) => each[part].includes(item))) ?? [];
  const isShallow = (item: string): boolean => /^\*?arg\d+(?: |$)/.test(item);
  const isOfArguments = (need: string): boolean => isShallow(need) || /holds .*arg\d/.test(need);
  const outcomeOf = ({ returns = "" }: ContractCase): string =>
    /^-|negative/.test(returns) ? "failure" : /^(?:NULL|0)$/.test(returns) ? returns : "other";
  return new Set([
    ...effects.filter((effect) => !/^(?:may write|only reads|lends|may keep or release)/.test(effect)),
    ...cases.flatMap((each) => [
      `returns ${outcomeOf(each)}`,
      // A bound on what leads to an access is what makes it safe.
      ...(each.needs.some((item) => /holds .*arg\d|trusted/.test(item))
        ? each.when.filter((item) => /^arg\d+ [<>]=/.test(item))
        : []),
      ...(each.returns?.endsWith("or NULL") ? ["returns NULL"] : []),
      ...[
        ...each.releases.map((item) => `releases ${item}`),
        ...each.acquires,
        ...each.writes.filter(isShallow).map((item) => `writes ${item}`),
      ].map((item) => `${outcomeOf(each)}: ${item}`),
      ...each.needs.filter(isOfArguments),
      ...each.untrusted,
    ]),
    ...common("needs")
      .filter(isOfArguments)
      .map((item) => `always ${item}`),
    ...common("writes")
      .filter(isShallow)
      .map((item) => `always writes ${item}`),
  ]);
}

export function differInHazards(now: Contract, before: Contract): boolean {
  const [hazards, earlier] = [hazardsOf(now), hazardsOf(before)];
  return hazards.size !== earlier.size || [...hazards].some((hazard) => !earlier.has(hazard));
}
