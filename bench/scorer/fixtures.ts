import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { isFactor, isWeighed } from "../../src/analysis/scoring/factors.js";
import { candidatesIn, factorNames } from "./candidates.js";
import type { Requirement } from "./priors.js";
import { memoryTree } from "../../src/source/memory.js";
import { textRules } from "../../src/text/index.js";

const ROOT = fileURLToPath(new URL("../../fixtures", import.meta.url));

async function requirementsOf(path: string): Promise<Requirement[]> {
  const bytes = readFileSync(join(ROOT, path));
  const expected = bytes
    .toString()
    .split("\n")
    .map((line) => /\/\/ expect: (.*)$/.exec(line)?.[1]?.split(/,\s*/) ?? []);
  const candidates = await candidatesIn(memoryTree({ "fixture.c": bytes }), ["fixture.c"]);
  return candidates.flatMap((candidate): Requirement[] => {
    const factors = factorNames(candidate).filter(isFactor);
    if (!factors.every(isWeighed)) return [];
    const left = expected[candidate.line - 1] ?? [];
    const index = left.findIndex((each) => each.endsWith(` ${candidate.rule}`));
    const severity = index < 0 ? "silent" : left.splice(index, 1)[0]!.split(" ")[0];
    if (severity !== "error" && severity !== "warning" && severity !== "silent") return [];
    return [{ factors, severity, place: `fixtures/${path}:${candidate.line}` }];
  });
}

/** The fixtures say what the rules promise, so any fit must keep each of their candidates where it is expected. */
export async function fixtureRequirements(): Promise<Requirement[]> {
  const requirements: Requirement[] = [];
  for (const folder of ["rules", "engine"]) {
    for (const name of readdirSync(join(ROOT, folder)).toSorted())
      if (name.endsWith(".c") && !textRules.some(({ id }) => name === `${id}.c`))
        requirements.push(...(await requirementsOf(`${folder}/${name}`)));
  }
  return requirements;
}
