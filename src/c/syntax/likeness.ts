/**
 * A shortcut for the commonest change, one that edits only functions. If two units have the same headers, macros and
 * other declarations, a function whose text is the same in both has the same hash, and neither need be expanded.
 */
import type { Preprocessed } from "../preprocess/directives.js";
import { isShippedPath } from "../preprocess/includes.js";
import { Macro } from "../preprocess/macro.js";
import type { Extent } from "../token.js";
import { textOf } from "./fingerprint.js";
import { declaresFunctions, type Item } from "./item.js";
import type { TopLevel } from "./top-level.js";

export interface Compared {
  readonly configuration: string;
  readonly preprocessed: Preprocessed;
  readonly topLevel: TopLevel;
}

const written = ({ source, start, end }: Extent): string => source.text.slice(start, end);

function equalLists<T>(ours: readonly T[], theirs: readonly T[]): boolean {
  return ours.length === theirs.length && ours.every((each, index) => each === theirs[index]);
}

/** An item's tokens and the text of its holes, with the point in the sequence of definitions at which each is read. */
function fullText({ preprocessed, topLevel }: Compared, item: Item): string {
  const first = topLevel.batches.get(item.batch)!;
  let text = textOf(item.tokens);
  for (const { from, to } of item.holes) {
    for (let index = from.run; index <= to.run; index++) {
      const run = preprocessed.runs[first + index]!;
      const code = run.source.text.slice(
        index === from.run ? from.offset : run.start,
        index === to.run ? to.offset : run.end,
      );
      text += `\0${preprocessed.epochs[first + index]}\0${code}`;
    }
  }
  return text;
}

/** What is in the batches that `other` does not share. */
function differences(unit: Compared, other: Compared): { heads: Map<string, string>; rest: string[] } {
  const heads = new Map<string, string>();
  const rest: string[] = [];
  for (const batch of unit.topLevel.batches.keys()) {
    for (const item of other.topLevel.batches.has(batch) ? [] : batch.items) {
      const names = declaresFunctions(item);
      if (names.length === 0) rest.push(fullText(unit, item));
      for (const name of names) heads.set(name, (heads.get(name) ?? "") + textOf(item.tokens));
    }
  }
  return { heads, rest };
}

/** The functions declared differently, if nothing else outside bodies differs and no macro can name them. */
function changedFunctions(ours: Compared, theirs: Compared): string[] | undefined {
  const headersOf = ({ preprocessed }: Compared): Extent["source"][] =>
    [...preprocessed.files].filter((outline) => outline !== preprocessed.main).map(({ source }) => source);
  const directivesOf = ({ preprocessed }: Compared): string[] =>
    preprocessed.ownDirectives.map((each) => {
      // Whether a macro is a stub depends on arms that were not run.
      const isStub = each.name === "define" && preprocessed.guesses.isStub(Macro.definedBy(each));
      return `${isStub ? "?" : ""}${each.name}${written(each)}`;
    });
  const [headers, directives] = [headersOf(ours), directivesOf(ours)];
  const agree = ours.configuration === theirs.configuration && equalLists(headers, headersOf(theirs));
  if (!agree || !equalLists(directives, directivesOf(theirs))) return undefined;
  const [a, b] = [differences(ours, theirs), differences(theirs, ours)];
  if (!equalLists(a.rest, b.rest)) return undefined;
  const changed = [...new Set([...a.heads.keys(), ...b.heads.keys()])].filter(
    (name) => a.heads.get(name) !== b.heads.get(name),
  );
  const macroTexts = [...directives, ...headers.flatMap(({ path, text }) => (isShippedPath(path) ? [] : [text]))];
  return changed.length > 32 || changed.some((name) => macroTexts.some((text) => text.includes(name)))
    ? undefined
    : changed;
}

/** A test that is true only of items with equal hashes. */
export function likeness(ours: Compared, theirs: Compared): (our: Item, their: Item) => boolean {
  const changed = changedFunctions(ours, theirs);
  return (our, their) => {
    if (!changed) return false;
    const text = fullText(ours, our);
    return text === fullText(theirs, their) && !changed.some((name) => text.includes(name));
  };
}
