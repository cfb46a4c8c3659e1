/** The insertions, deletions, replacements and swaps of neighbours that turn one word into the other. */
export function editDistance(from: string, to: string): number {
  let beforeLast: number[] = [];
  let last = Array.from({ length: to.length + 1 }, (_, j) => j);
  for (let i = 1; i <= from.length; i++) {
    const row = [i];
    for (let j = 1; j <= to.length; j++) {
      const replaced = last[j - 1]! + (from[i - 1] === to[j - 1] ? 0 : 1);
      const swaps = i > 1 && j > 1 && from[i - 1] === to[j - 2] && from[i - 2] === to[j - 1];
      row.push(Math.min(replaced, last[j]! + 1, row[j - 1]! + 1, swaps ? beforeLast[j - 2]! + 1 : Infinity));
    }
    [beforeLast, last] = [last, row];
  }
  return last[to.length]!;
}

const LONGEST_COMPARED = 80;

/** The candidate most like `word`, for "did you mean". One that holds the word, or that the word holds, is close. */
export function nearest(word: string, candidates: Iterable<string>): string | undefined {
  const typed = word.slice(0, LONGEST_COMPARED).normalize("NFKC").toLowerCase();
  let best: string | undefined;
  let least = Infinity;
  for (const candidate of candidates) {
    const valid = candidate.toLowerCase();
    const overlaps = Math.min(typed.length, valid.length) > 2 && (valid.includes(typed) || typed.includes(valid));
    const cost = editDistance(typed, valid) / Math.max(typed.length, valid.length) / (overlaps ? 3 : 1);
    if (cost < least) [best, least] = [candidate, cost];
  }
  return best;
}
