/** Traces each function to the one that it was in the base, through renames and moves. */
import { similarity } from "../../common/collections.js";
import type { Home } from "../fingerprint.js";
import type { Candidate, FileResult, JudgedFunction } from "../judge/task.js";
import type { Texts } from "./texts.js";

const LEAST_SIMILARITY = 0.6;

export function holds({ name, firstLine, lastLine }: JudgedFunction, candidate: Candidate): boolean {
  return name === candidate.function && candidate.line >= firstLine && candidate.line <= lastLine;
}

/** For functions that are new to their file and may have findings: the base's function that left its own and is most alike. */
export function traceFunctions(
  head: readonly FileResult[],
  base: readonly FileResult[],
  texts: Texts,
): Map<JudgedFunction, Home> {
  const strangers = (results: readonly FileResult[]): { fn: JudgedFunction; file: string; pairs: Set<string> }[] =>
    results.flatMap(({ task: { side, path }, functions, candidates }) =>
      functions
        .filter((fn) => !fn.hasCounterpart)
        .filter((fn) => side === "base" || !fn.isFullyJudged || candidates.some((candidate) => holds(fn, candidate)))
        .map((fn) => {
          const words = texts.wordsIn(side, path, fn).filter((word) => word !== fn.name);
          return { fn, file: path, pairs: new Set(words.map((word, i) => `${words[i - 1]} ${word}`)) };
        }),
    );
  const arrived = strangers(head);
  const left = arrived.length > 0 ? strangers(base) : [];
  const likely = arrived.flatMap((now) =>
    left
      .map((old) => ({ now, old, score: similarity(now.pairs, old.pairs) + (now.fn.name === old.fn.name ? 1 : 0) }))
      .filter(({ score }) => score >= LEAST_SIMILARITY),
  );
  const forerunners = new Map<JudgedFunction, Home>();
  const taken = new Set<JudgedFunction>();
  for (const { now, old } of likely.toSorted((a, b) => b.score - a.score)) {
    if (forerunners.has(now.fn) || taken.has(old.fn)) continue;
    forerunners.set(now.fn, { file: old.file, function: old.fn.name });
    taken.add(old.fn);
  }
  return forerunners;
}
