/**
 * Fits the scorer's weights by logistic regression. Three things pull on them: the labels; a prior for each, which is
 * all that a factor with few labels has; and requirements, each of which holds one combination of factors within its
 * severity's band, as a steep penalty. The loss is convex, and is lowered by projected gradient steps with Adam's
 * scaling, from the priors, so the same input gives the same weights.
 */
import { WEIGHED_FACTORS, type WeighedFactor, type Weights } from "../../src/analysis/scoring/factors.js";
import { score, THRESHOLDS } from "../../src/analysis/scoring/scorer.js";
import { groupBy } from "../../src/common/collections.js";
import { PRIORS, type Requirement } from "./priors.js";

export interface Example {
  readonly project: string;
  readonly file: string;
  readonly rule: string;
  readonly factors: readonly WeighedFactor[];
  readonly isRight: boolean;
  readonly isFromHistory: boolean;
}

/** Examples or requirements with the same factors, as the slope of their loss at given log-odds. */
interface Term {
  readonly indexes: readonly number[];
  readonly slope: (logOdds: number) => number;
}

const STEPS = 2500;
const FIRST_STEP = 0.05;
/** One over the variance of a weight about its prior. */
const PRIOR_STRENGTH = 0.7;
/** A scan finds only the bugs that have survived, where a review meets them fresh. So one from history counts more. */
const FROM_HISTORY = 3;
const REQUIREMENT_STRENGTH = 4000;
/** Keeps a requirement met after rounding. */
const MARGIN = 0.06;

const logit = (probability: number): number => Math.log(probability / (1 - probability));
const [ERROR, WARNING] = [logit(THRESHOLDS.error), logit(THRESHOLDS.warning)];
const BANDS: Record<Requirement["severity"], readonly [number, number]> = {
  error: [ERROR, Infinity],
  warning: [WARNING, ERROR],
  silent: [-Infinity, WARNING],
  "no error": [-Infinity, ERROR],
};

function indexesOf(factors: readonly WeighedFactor[]): number[] {
  return factors.map((factor) => WEIGHED_FACTORS.indexOf(factor));
}

/** A file repeats its idioms, so its examples with one rule and label count as the square root of their number. */
function weighed(examples: readonly Example[]): (Example & { readonly count: number })[] {
  const groups = groupBy(examples, ({ project, file, rule, isRight }) => [project, file, rule, isRight].join());
  return [...groups.values()].flatMap((alike) =>
    alike.map((example) => ({ ...example, count: example.isFromHistory ? FROM_HISTORY : alike.length ** -0.5 })),
  );
}

function termsOf(examples: readonly Example[], requirements: readonly Requirement[]): Term[] {
  const labelled = [...groupBy(weighed(examples), ({ factors }) => factors.join()).values()].map((alike): Term => {
    const all = alike.reduce((sum, { count }) => sum + count, 0);
    const right = alike.reduce((sum, { count, isRight }) => sum + (isRight ? count : 0), 0);
    return { indexes: indexesOf(alike[0]!.factors), slope: (logOdds) => all / (1 + Math.exp(-logOdds)) - right };
  });
  const required = [...groupBy(requirements, ({ factors, severity }) => `${severity} ${factors.join()}`).values()].map(
    ([first]): Term => {
      const [low, high] = BANDS[first!.severity];
      const excess = (logOdds: number): number =>
        Math.min(0, logOdds - low - MARGIN) + Math.max(0, logOdds - high + MARGIN);
      return { indexes: indexesOf(first!.factors), slope: (logOdds) => REQUIREMENT_STRENGTH * excess(logOdds) };
    },
  );
  return [...labelled, ...required];
}

export function fit(examples: readonly Example[], requirements: readonly Requirement[]): Weights {
  const terms = termsOf(examples, requirements);
  const base = WEIGHED_FACTORS.length;
  const priors = Float64Array.from([...WEIGHED_FACTORS.map((factor) => PRIORS.factors[factor]), PRIORS.base]);
  const values = priors.slice();
  const [mean, spread] = [new Float64Array(base + 1), new Float64Array(base + 1)];
  for (let step = 1; step <= STEPS; step++) {
    const gradient = values.map((value, index) => PRIOR_STRENGTH * (value - priors[index]!));
    for (const { indexes, slope } of terms) {
      const pull = slope(indexes.reduce((logOdds, index) => logOdds - values[index]!, values[base]!));
      gradient[base]! += pull;
      for (const index of indexes) gradient[index]! -= pull;
    }
    const length = FIRST_STEP * (1 - step / STEPS) ** 2;
    gradient.forEach((pull, index) => {
      mean[index] = 0.9 * mean[index]! + 0.1 * pull;
      spread[index] = 0.98 * spread[index]! + 0.02 * pull * pull;
      values[index] = Math.max(0, values[index]! - (length * mean[index]) / (Math.sqrt(spread[index]) + 1e-6));
    });
  }
  const rounded = (index: number): number => Number(values[index]!.toFixed(2));
  const factors = { ...PRIORS.factors };
  WEIGHED_FACTORS.forEach((factor, index) => (factors[factor] = rounded(index)));
  return { base: rounded(base), factors };
}

export function isMet({ factors, severity }: Requirement, weights: Weights): boolean {
  const given = score(factors, weights).severity ?? "silent";
  return severity === "no error" ? given !== "error" : given === severity;
}
