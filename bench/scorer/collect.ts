import { groupBy } from "../../src/common/collections.js";
import type { Figures } from "../accuracy/figures.js";
import type { Repositories } from "../accuracy/repositories.js";
import { candidatesIn, factorNames, withTreeAt } from "./candidates.js";
import { GONE, readStaleLabels, subjectHash, writeLabels, type LabelledCandidate } from "./labels.js";

async function factorsNow(clone: string, rows: readonly LabelledCandidate[]): Promise<string[]> {
  const files = [...new Set(rows.map(({ file }) => file))];
  const isLabelled = (file: string, name: string): boolean =>
    rows.some((row) => row.file === file && row.function === name);
  const candidates = await withTreeAt(clone, rows[0]!.commit, (tree) => candidatesIn(tree, files, isLabelled));
  return rows.map(({ file, line, rule, subject }) => {
    const there = candidates.filter((each) => each.file === file && each.line === line && each.rule === rule);
    const found = there.find((each) => subject === "" || subjectHash(each.subject) === subject);
    return found ? factorNames(found).join(" ") : GONE;
  });
}

/** Judges each labelled function again, and writes its candidate's factors into the table. */
export async function collectFactors(table: string, repositories: Repositories): Promise<Figures> {
  const rows = readStaleLabels(table);
  const given = repositories.select(rows.map((row, index) => ({ ...row, index })));
  let changed = 0;
  for (const group of groupBy(given, ({ repo, commit }) => `${repo} ${commit}`).values()) {
    const all = await factorsNow(group[0]!.clone, group);
    group.forEach(({ index, repo, file, line, rule, label, factors: before }, at) => {
      const factors = all[at]!;
      if (factors === before) return;
      changed++;
      rows[index] = { ...rows[index]!, factors };
      console.log(`${label} ${rule} ${repo} ${file}:${line}: [${before}] is now [${factors}]`);
    });
  }
  writeLabels(table, rows);
  return { rows: given.length, changed, gone: rows.filter(({ factors }) => factors === GONE).length };
}
