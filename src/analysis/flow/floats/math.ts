/** What the functions of <math.h> accept and return. */
import { ANY, hasNumbers, isBounded, isPoint, NOT_A_NUMBER, point, roundedTo, step, type Real } from "./real.js";

export interface MathFunction {
  /** The arguments that give a number. */
  readonly domain?: readonly [min: number, max: number];
  /** The ends of the domain give an infinity. */
  readonly hasPoles?: boolean;
  /** Set for a function that never falls. */
  readonly rising?: (value: number) => number;
  /** The library computes it with no error beyond rounding. */
  readonly isExact?: boolean;
  readonly results?: readonly [min: number, max: number];
}

const UNIT = [-1, 1] as const;
const LOGARITHM = { domain: [0, Infinity], hasPoles: true } as const;

const FUNCTIONS = new Map<string, MathFunction>(
  Object.entries({
    sqrt: { domain: [0, Infinity], rising: Math.sqrt, isExact: true },
    log: { ...LOGARITHM, rising: Math.log },
    log2: { ...LOGARITHM, rising: Math.log2 },
    log10: { ...LOGARITHM, rising: Math.log10 },
    log1p: { domain: [-1, Infinity], hasPoles: true, rising: Math.log1p },
    asin: { domain: UNIT, rising: Math.asin },
    acos: { domain: UNIT, results: [0, 4] },
    acosh: { domain: [1, Infinity], rising: Math.acosh },
    atanh: { domain: UNIT, hasPoles: true, rising: Math.atanh },
    exp: { rising: Math.exp },
    exp2: { rising: (value) => 2 ** value },
    sinh: { rising: Math.sinh },
    floor: { rising: Math.floor, isExact: true },
    ceil: { rising: Math.ceil, isExact: true },
    trunc: { rising: Math.trunc, isExact: true },
    sin: { results: UNIT },
    cos: { results: UNIT },
    fabs: { results: [0, Infinity] },
  } satisfies Record<string, MathFunction>),
);

/** `sqrtf` and `__builtin_sqrt` are `sqrt`. */
export function baseName(name: string): string {
  const plain = name.replace(/^__builtin_/, "");
  return /^(inf|modf|erf)$/.test(plain) ? plain : plain.replace(/f$/, "");
}

export function mathFunction(name: string): MathFunction | undefined {
  return FUNCTIONS.get(baseName(name));
}

/** The answer of a classifying function of <math.h> or verification.h, where its arguments settle it. */
export function answerOf(name: string, [value = ANY, other = ANY]: readonly Real[]): boolean | undefined {
  const isFinite = isBounded(value) && hasNumbers(value) && !value.nan;
  const kind = isFinite ? "finite" : !hasNumbers(value) ? "nan" : isPoint(value) ? "inf" : undefined;
  const asked = /^is_?(finite|nan|inf)(inity)?$/.exec(name)?.[1];
  // glibc's `isinf` gives -1 for the negative infinity, so only its "no" is a known number.
  if (asked)
    return kind === undefined || (name === "isinf" && kind === "inf" && value.min < 0) ? undefined : kind === asked;
  if (!isPoint(value) || !isPoint(other)) return undefined;
  const [a, b] = [value.min, other.min];
  if (name === "will_multiply_overflow") return Number.isFinite(a) && Number.isFinite(b) && !Number.isFinite(a * b);
  return name === "will_lose_precision" ? b !== 0 && a + b === a : undefined;
}

export function resultOf(name: string, [argument = ANY]: readonly Real[], size: number): Real {
  const base = baseName(name);
  if (base === "nan") return NOT_A_NUMBER;
  if (base === "inf" || base === "huge_val") return point(Infinity);
  if (base === "drand48") return { min: 0, max: step(1, -1), nan: false, attained: true };
  const { domain = [-Infinity, Infinity], rising, isExact, results } = mathFunction(name) ?? {};
  const inside = { min: Math.max(argument.min, domain[0]), max: Math.min(argument.max, domain[1]), nan: false };
  if (results) return { min: results[0], max: results[1], nan: true };
  // After a domain error nothing is claimed, so that one mistake gives one finding.
  if (!rising || !hasNumbers(inside)) return ANY;
  // Libraries differ in the last digits.
  const slack = (value: number, sign: number): number =>
    isExact ? value : value * (1 + sign * Math.sign(value) * 1e-6);
  const [min, max] = [roundedTo(size, slack(rising(inside.min), -1)), roundedTo(size, slack(rising(inside.max), 1))];
  return { min, max, nan: argument.nan || inside.min !== argument.min || inside.max !== argument.max };
}
