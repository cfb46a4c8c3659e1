/**
 * A condition compares two sums, such as `length($5) + 1 > size($3)`, where `$3` is the token that the pattern's third
 * element took. A measure that is not known makes its condition false, so that doubt gives no finding.
 */
import { nearest } from "../../finding/nearest.js";
import { PatternError } from "./syntax.js";

export const measures = ["size", "count", "length", "value", "variable"] as const;
export type Measure = (typeof measures)[number];

/** `element` counts from 0. */
export interface Measurement {
  readonly measure: Measure;
  readonly element: number;
}

interface Term {
  readonly sign: bigint;
  readonly factors: readonly (bigint | Measurement)[];
}

export interface Condition {
  readonly left: readonly Term[];
  readonly compare: (left: bigint, right: bigint) => boolean;
  readonly right: readonly Term[];
}

const COMPARISONS = new Map<string, Condition["compare"]>([
  ["==", (left, right) => left === right],
  ["!=", (left, right) => left !== right],
  ["<", (left, right) => left < right],
  ["<=", (left, right) => left <= right],
  [">", (left, right) => left > right],
  [">=", (left, right) => left >= right],
]);

export function parseCondition(source: string, elementCount: number): Condition {
  const words: string[] = source.match(/[<>=!]=|[$\w]+|\S/g) ?? [];
  let at = 0;
  const expected = (what: string): PatternError =>
    new PatternError(`expected ${what} ${at < words.length ? `at \`${words[at]}\`` : "at the end"} in \`${source}\``);
  const accept = (word: string): boolean => words[at] === word && ++at > 0;

  function factor(): bigint | Measurement {
    const word = words[at] ?? "";
    if (/^(?:0x[\da-f]+|0|[1-9]\d*)$/i.test(word)) return BigInt(words[at++]!);
    if (!/^[a-z]/i.test(word)) throw expected("a number, or a measure such as `value($1)`,");
    const measure = measures.find((each) => accept(each));
    if (!measure) throw new PatternError(`\`${word}\` is not a measure; did you mean \`${nearest(word, measures)}\`?`);
    if (!accept("(")) throw expected("`(`");
    if (!/^\$\d+$/.test(words[at] ?? "")) throw expected("an element's number, such as `$1`,");
    const element = Number(words[at++]!.slice(1));
    if (element < 1 || element > elementCount) {
      throw new PatternError(`there is no \`${words[at - 1]}\`: the elements are \`$1\` to \`$${elementCount}\``);
    }
    if (!accept(")")) throw expected("`)`");
    return { measure, element: element - 1 };
  }

  function sum(): Term[] {
    const terms: Term[] = [];
    do {
      const sign = accept("-") ? -1n : 1n;
      const factors = [factor()];
      while (accept("*")) factors.push(factor());
      terms.push({ sign, factors });
    } while (accept("+") || words[at] === "-");
    return terms;
  }

  const left = sum();
  const compare = COMPARISONS.get(words[at] ?? "");
  if (!compare) throw expected(`one of ${[...COMPARISONS.keys()].join(" ")}`);
  at++;
  const right = sum();
  if (at < words.length) throw expected("the condition to end (give each comparison as its own condition)");
  return { left, compare, right };
}

export function holds(condition: Condition, measure: (measurement: Measurement) => bigint | undefined): boolean {
  function total(terms: readonly Term[]): bigint | undefined {
    let sum = 0n;
    for (const { sign, factors } of terms) {
      let product = sign;
      for (const factor of factors) {
        const value = typeof factor === "bigint" ? factor : measure(factor);
        if (value === undefined) return undefined;
        product *= value;
      }
      sum += product;
    }
    return sum;
  }
  const left = total(condition.left);
  const right = left === undefined ? undefined : total(condition.right);
  return left !== undefined && right !== undefined && condition.compare(left, right);
}
