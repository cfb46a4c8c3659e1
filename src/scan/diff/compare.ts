/**
 * Sorts the head's findings into new and older, and finds the base's that are gone. First each function is traced to
 * the one that it was in the base, through renames and moves. Then findings of one rule are paired in rounds, from
 * the surest evidence that two are the same mistake to the weakest.
 */
import type { Finding, Severity } from "../../finding/finding.js";
import { isAtLeast, type Suppression } from "../../finding/report.js";
import { groupBy, similarity } from "../../common/collections.js";
import { findingOf, Fingerprints, type Home } from "../fingerprint.js";
import type { Candidate, FileResult, JudgedFunction, Side } from "../judge/task.js";

export type LinesOf = (side: Side, path: string) => readonly string[];

export interface Comparison {
  readonly added: Finding[];
  readonly older: Finding[];
  readonly fixed: Finding[];
}

interface Entry {
  readonly candidate: Candidate;
  readonly home: Home;
  /** The text of its line, without spacing. */
  readonly code: string;
  /** At the head: its function, or its file, has no forerunner. */
  readonly inNewCode?: boolean;
  /** At the head: the names that its function's text holds. */
  readonly names?: () => ReadonlySet<string>;
  partner?: Entry;
}

const LEAST_SIMILARITY = 0.6;

export function compare(
  head: readonly FileResult[],
  base: readonly FileResult[],
  linesOf: LinesOf,
  blockOn: Severity | "never",
): Comparison {
  const codeOf = (side: Side, { file, line }: Candidate): string =>
    (linesOf(side, file)[line - 1] ?? "").replaceAll(/\s+/g, "");
  const before = base
    .flatMap(({ candidates }) => candidates)
    .map((candidate): Entry => ({ candidate, home: candidate, code: codeOf("base", candidate) }));
  const forerunners = traceFunctions(head, base, linesOf);
  const newNames = groupBy(
    head.flatMap(({ task, functions }) => (task.counterpart ? [] : functions)),
    ({ name }) => name,
  );
  const after = head.flatMap(({ task, functions, candidates }) =>
    candidates.map((candidate): Entry => {
      const holder = functions.find((one) => holds(one, candidate));
      const forerunner = holder && forerunners.get(holder);
      // A file that the change adds may be renamed by the next push, so its name counts only to tell namesakes apart.
      const file = task.counterpart ?? (newNames.get(candidate.function)?.length === 1 ? "" : task.path);
      return {
        candidate,
        home: forerunner ?? { file, function: candidate.function },
        code: codeOf("head", candidate),
        inNewCode: !forerunner && (task.counterpart === undefined || holder?.hasCounterpart === false),
        names: holder && ((): Set<string> => new Set(wordsOf(textOf(linesOf("head", task.path), holder)))),
      };
    }),
  );

  const place = ({ home }: Pick<Entry, "home">): string => `${home.file}\n${home.function}`;
  pair(before, after, (entry) => [place(entry), entry.candidate.subject, entry.code]);
  pair(before, after, (entry) => [place(entry), entry.candidate.subject]);
  // A variable or callee was renamed: the line has the same shape, and the old name is gone from the function.
  pair(
    before,
    after,
    (entry) => [place(entry), entry.code.replaceAll(/\w+/g, "_")],
    (old, now) => wordsOf(old.candidate.subject).some((word) => isGone(word, old, now, linesOf)),
  );
  // Old code was moved into a new function.
  pair(
    before,
    after,
    (entry) => [entry.candidate.subject, entry.code],
    (_, now) => now.inNewCode === true,
  );

  const unsure = new Set(
    head.flatMap(({ task, functions }) =>
      functions
        .filter(({ isFullyJudged }) => !isFullyJudged)
        .map((fn) => place({ home: forerunners.get(fn) ?? { file: task.counterpart ?? "", function: fn.name } })),
    ),
  );
  const fingerprints = new Fingerprints();
  const result: Comparison = { added: [], older: [], fixed: [] };
  // The base's are numbered first, so that a new finding never takes an older one's fingerprint.
  for (const { candidate, partner } of before) {
    const identity = fingerprints.assign(candidate, candidate);
    const mayRemain = unsure.has(place({ home: candidate }));
    if (!partner && !candidate.silenced && !mayRemain) result.fixed.push(findingOf(candidate, candidate, identity));
    if (!partner || partner.candidate.silenced) continue;
    const rose = isAtLeast(partner.candidate.severity, blockOn) && !isAtLeast(candidate.severity, blockOn);
    (rose ? result.added : result.older).push(findingOf(partner.candidate, partner.home, identity));
  }
  for (const { candidate, home, partner } of after) {
    if (partner) continue;
    const identity = fingerprints.assign(candidate, home);
    if (!candidate.silenced) result.added.push(findingOf(candidate, home, identity));
  }
  return result;
}

function pair(
  before: readonly Entry[],
  after: readonly Entry[],
  evidence: (entry: Entry) => readonly string[],
  accepts: (old: Entry, now: Entry) => boolean = () => true,
): void {
  const keyOf = (entry: Entry): string => JSON.stringify([entry.candidate.rule, ...evidence(entry)]);
  const waiting = groupBy(
    before.filter(({ partner }) => !partner),
    keyOf,
  );
  for (const now of after.filter(({ partner }) => !partner)) {
    const old = waiting.get(keyOf(now))?.find((entry) => !entry.partner && accepts(entry, now));
    if (old) [old.partner, now.partner] = [now, old];
  }
}

/** A subject may also hold words of the check's own, which were never in the code. */
function isGone(word: string, old: Entry, now: Entry, linesOf: LinesOf): boolean {
  const wasThere = linesOf("base", old.candidate.file).some(
    (line) => line.includes(word) && wordsOf(line).includes(word),
  );
  return wasThere && now.names?.().has(word) === false && !wordsOf(now.candidate.subject).includes(word);
}

function holds({ name, firstLine, lastLine }: JudgedFunction, candidate: Candidate): boolean {
  return name === candidate.function && candidate.line >= firstLine && candidate.line <= lastLine;
}

function textOf(lines: readonly string[], { firstLine, lastLine }: JudgedFunction): string {
  return lines.slice(firstLine - 1, lastLine).join("\n");
}

function wordsOf(text: string): string[] {
  return text.match(/\w+/g) ?? [];
}

/** For functions with findings that are new to their file: the base's function that left its own and is most alike. */
function traceFunctions(
  head: readonly FileResult[],
  base: readonly FileResult[],
  linesOf: LinesOf,
): Map<JudgedFunction, Home> {
  const strangers = (results: readonly FileResult[]): { fn: JudgedFunction; file: string; pairs: Set<string> }[] =>
    results.flatMap(({ task: { side, path }, functions, candidates }) =>
      functions
        .filter(
          (fn) =>
            !fn.hasCounterpart &&
            (side === "base" || !fn.isFullyJudged || candidates.some((candidate) => holds(fn, candidate))),
        )
        .map((fn) => {
          const words = wordsOf(textOf(linesOf(side, path), fn)).filter((word) => word !== fn.name);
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

/** The head's suppression comments that the same file did not have in the base. */
export function addedSuppressions(head: readonly FileResult[], base: readonly FileResult[]): Suppression[] {
  const earlier = new Map(base.map(({ task, suppressions }) => [task.path, suppressions]));
  const keyOf = ({ rule, reason }: Suppression): string => `${rule} ${reason}`;
  return head.flatMap(({ task, suppressions }) => {
    const old = groupBy(earlier.get(task.counterpart ?? "") ?? [], keyOf);
    return suppressions.filter((suppression) => !old.get(keyOf(suppression))?.pop());
  });
}
