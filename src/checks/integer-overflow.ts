import type { Check } from "../analysis/check.js";
import type { ConversionEvent, Path } from "../analysis/events.js";
import { instructionsOf, withoutCasts } from "../analysis/flow/operands.js";
import { present } from "../analysis/scoring/factors.js";
import { shapeOf } from "../analysis/values/atoms.js";
import type { Evidence } from "../analysis/values/story.js";
import { isConstant, plus, rangeOfWidth, scale, type Range, type Term } from "../analysis/values/term.js";
import { describe } from "../ir/describe.js";
import type { Instruction } from "../ir/ir.js";
import { factorsOfValue, unlessOnEveryPath } from "./common-factors.js";

interface Overflow {
  readonly excess: Term;
  readonly isCertain: boolean;
  readonly cause: Evidence | undefined;
}

/** How the value leaves the range, if it must or if input can make it. */
function overflowOf(path: Path, value: Term, { min, max }: Range): Overflow | undefined {
  for (const excess of [plus(value, -max), plus(scale(value, -1n), min)]) {
    const bounds = path.bounds(excess);
    if (bounds.min > 0n) return { excess, isCertain: true, cause: bounds.minBy };
    if (bounds.max > 0n && bounds.maxBy?.kind === "input") return { excess, isCertain: false, cause: bounds.maxBy };
  }
  return undefined;
}

/** Input or a test says how large the value gets. */
function hasRange(bound: Evidence | undefined): bound is Evidence {
  return bound?.kind === "input" || bound?.kind === "test";
}

/** A test that is there to make the value fit lets one too many through. */
function suspectNarrowing({ at, text, value, operand }: ConversionEvent, limit: bigint, path: Path): void {
  const { max, maxBy: cause } = path.bounds(value);
  if (max !== limit + 1n || cause?.kind !== "test" || withoutCasts(operand).kind !== "load") return;
  path.suspect({
    at,
    subject: `overflow ${describe(withoutCasts(operand))}`,
    message: `\`${describe(withoutCasts(operand))}\` can be ${max}, which does not fit \`${text()}\``,
    cause,
    outcome: "the value is cut down to fit",
    requires: [{ operator: ">", difference: plus(value, -limit) }],
    cwe: 197,
    evidence: cause,
    factors: ["possible-value"],
  });
}

/** A member of one of the project's own wide types, which states the range, gets a variable of that type through a narrower one. */
function isCutOnTheWay({ place, value }: Extract<Instruction, { kind: "assign" }>): boolean {
  const narrowed = value.kind === "cast" && !value.explicit ? value.operand : undefined;
  if (place.kind !== "field" || narrowed?.kind !== "cast" || !narrowed.explicit || narrowed.operand.kind !== "load")
    return false;
  const [wide, narrow] = [place.type, narrowed.type];
  const isOwn =
    wide.alias !== undefined && wide.alias === narrowed.operand.type.alias && !/int|^_*[su]\d+$|size/i.test(wide.alias);
  return (
    isOwn &&
    wide.kind === "integer" &&
    narrow.kind === "integer" &&
    narrow.size < wide.size &&
    narrow.signed === wide.signed
  );
}

export const integerOverflow: Check = {
  rule: {
    id: "integer-overflow",
    summary: "A result does not fit its type",
    description: `Reports signed arithmetic on known values that overflows. These are warnings: a size computed from input that
can wrap before it reaches an allocator, a known value that does not fit the variable it is assigned to without a
cast, and a known unsigned variable stepped past either end of its range.

So are a product that input, a clock or a test lets overflow before it is widened, a test that lets one value too many into a
narrower type, and a cast that cuts down a value of the project's own wide type on its way to a member of that type.

Unknown values are taken not to overflow. Hashes, masks and \`-1\` as "all bits set" are left alone.`,
    advice: "Use a wider type, or test the operands against the type's limits first.",
    cwe: 190,
    examples: {
      bad: `long long microseconds_in_a_day(void) {
  int seconds = 24 * 60 * 60;
  return seconds * 1000000;
}
`,
      good: `long long microseconds_in_a_day(void) {
  long long seconds = 24 * 60 * 60;
  return seconds * 1000000;
}
`,
    },
  },

  onArithmetic({ at, exact, type, expr, operator, inLoop, left }, path) {
    if (!exact || type.kind !== "integer") return;
    const overflow = overflowOf(path, exact, shapeOf(type).sort);
    if (!overflow?.isCertain) return;
    // Unsigned arithmetic wraps by definition, and counting down past zero or hashing relies on it.
    const isStep =
      expr.kind === "binary" &&
      withoutCasts(expr.left).kind === "load" &&
      operator !== "*" &&
      !inLoop &&
      isConstant(left);
    const isJustOver = operator === "*" && isConstant(exact) && path.bounds(overflow.excess).max <= 2n;
    path.suspect({
      at,
      subject: `overflow ${describe(expr)}`,
      message: `\`${describe(expr)}\` ${type.signed ? "overflows" : "wraps around"} \`${type.name}\``,
      cause: overflow.cause,
      outcome: "the result does not fit",
      show: [{ text: () => describe(expr), value: exact }],
      evidence: overflow.cause,
      factors: [
        ...factorsOfValue(overflow.cause),
        ...present({
          "defined-wrap": !type.signed,
          "bit-pattern": !type.signed && !isStep && !isJustOver,
          "in-macro": at.macro,
        }),
      ],
      factorsGiven: type.signed ? undefined : unlessOnEveryPath,
    });
  },

  onConversion(event, path) {
    const { at, text, value, operand, to, bits } = event;
    if (to.kind !== "integer" || to.enumerators) return;
    const { sort, width } = shapeOf(to, bits);
    const written = withoutCasts(operand);
    const isCounted = written.kind === "binary" && "+-*".includes(written.operator);
    // A literal or a mask that fits as a pattern of bits is meant as one.
    const half = 1n << BigInt(width.bits - 1);
    const overflow = overflowOf(path, value, isCounted ? sort : { min: -half, max: 2n * half - 1n });
    const isBitwise = written.kind === "unary" || (written.kind === "binary" && !isCounted);
    if (!overflow?.isCertain) return isBitwise ? undefined : suspectNarrowing(event, sort.max, path);
    path.suspect({
      at,
      subject: `overflow ${describe(written)}`,
      message: `\`${describe(written)}\` does not fit \`${text()}\`, which holds ${sort.min} to ${sort.max}`,
      cause: overflow.cause,
      outcome: "the value is cut down to fit",
      show: [{ text: () => describe(written), value }],
      cwe: 197,
      evidence: overflow.cause,
      factors: [
        "defined-wrap",
        ...factorsOfValue(overflow.cause),
        ...present({ "bit-pattern": isBitwise, "in-macro": at.macro }),
      ],
      factorsGiven: unlessOnEveryPath,
    });
  },

  onWidening({ at, text, exact, from, to }, path) {
    const isNarrowHere = from.size < to.size;
    const { max } = rangeOfWidth({ bits: isNarrowHere ? from.size * 8 : 32, signed: from.signed });
    const { min, max: most, maxBy: cause } = path.bounds(exact);
    // A certain overflow is the arithmetic's, and a difference is no larger for having a large first term.
    if (most <= max || (isNarrowHere && min > max) || exact.parts.length !== 1 || !hasRange(cause)) return;
    path.suspect({
      at,
      subject: `overflow ${text()}`,
      message: `\`${text()}\` can overflow \`${from.name}\`${isNarrowHere ? "" : ", where that has 32 bits,"} before it is widened to \`${to.name}\``,
      cause,
      outcome: "the product does not fit",
      requires: [{ operator: ">", difference: plus(exact, -max) }],
      advice: `Cast an operand to \`${to.name}\` before multiplying.`,
      evidence: cause,
      factors: present({
        "widened-late": true,
        "in-macro": at.macro,
        "loose-test": cause.kind === "test" && from.size > 2 && most / exact.parts[0]!.factor >= max / 2n,
      }),
    });
  },

  onFunction(context) {
    for (const step of instructionsOf(context.fn)) {
      if (step.kind !== "assign" || !isCutOnTheWay(step)) continue;
      const [value, place] = [describe(withoutCasts(step.value)), describe(step.place)];
      const message = `\`${value}\` is cut down by a cast, although it and \`${place}\` are both \`${step.place.type.alias}\``;
      context.suspect({
        at: step.at,
        subject: `overflow ${value}`,
        message,
        trace: [{ at: step.at, message: "the upper bits are lost" }],
        advice: "Drop the cast, or write a mask if that is what is meant.",
        cwe: 197,
        factors: present({ "possible-value": true, "in-macro": step.at.macro }),
      });
    }
  },

  onAllocation({ at, size, exact, via }, path) {
    const { max } = shapeOf(size.type).sort;
    const { minBy, maxBy, ...range } = path.bounds(exact);
    const cause = range.min > max ? minBy : maxBy;
    const isWideInput = range.max > max && cause?.kind === "input" && exact.parts.some(({ factor }) => factor > 1n);
    if (size.type.kind !== "integer" || !(isWideInput || range.min > max)) return;
    path.suspect({
      at,
      subject: `overflow ${describe(size)}`,
      mistake: "allocation",
      message: `The size \`${describe(size)}\` can wrap around, so that \`${via?.callee}\` allocates too little`,
      cause,
      outcome: "the size wraps around",
      requires: [{ operator: ">", difference: plus(exact, -max) }],
      advice: "Bound the count before multiplying, or use `calloc`, which checks the product.",
      cwe: 680,
      evidence: cause,
      factors: [isWideInput ? "possible-value" : "defined-wrap"],
    });
  },
};
