/**
 * Writes requirements as SMT-LIB over bit-vectors. Sums are formed in vectors wide enough never to wrap, since terms
 * are mathematical integers; operations and conversions work at their C width. Unknowns are numbered in the order
 * in which they appear, so that equal questions are equal text.
 */
import type { ComparisonOperator } from "../../ir/ir.js";
import { greatest, rangeOfWidth } from "../values/term.js";
import type { Atom, Range, Term, Width } from "../values/term.js";
import type { Requirement } from "./witness.js";

export interface Query {
  readonly text: string;
  /** Named `x0`, `x1`... as signed vectors. */
  readonly unknowns: readonly Atom[];
}

interface Vector {
  readonly text: string;
  readonly bits: number;
}

const COMPARISONS: Record<ComparisonOperator, string> = {
  "==": "=",
  "!=": "distinct",
  "<": "bvslt",
  "<=": "bvsle",
  ">": "bvsgt",
  ">=": "bvsge",
};
const OPERATIONS = {
  "+": ["bvadd", "bvadd"],
  "-": ["bvsub", "bvsub"],
  "*": ["bvmul", "bvmul"],
  "/": ["bvudiv", "bvsdiv"],
  "%": ["bvurem", "bvsrem"],
  "&": ["bvand", "bvand"],
  "|": ["bvor", "bvor"],
  "^": ["bvxor", "bvxor"],
  "<<": ["bvshl", "bvshl"],
  ">>": ["bvlshr", "bvashr"],
} as const;

function magnitude({ min, max }: Range): bigint {
  return greatest(greatest(max, -min), 1n);
}

function signedBitsFor(limit: bigint): number {
  return limit.toString(2).length + 1;
}

function literal(value: bigint, bits: number): string {
  return `(_ bv${BigInt.asUintN(bits, value)} ${bits})`;
}

function resize({ text, bits }: Vector, wanted: number): string {
  if (wanted === bits) return text;
  return wanted > bits ? `((_ sign_extend ${wanted - bits}) ${text})` : `((_ extract ${wanted - 1} 0) ${text})`;
}

function asSigned(text: string, { bits, signed }: Width): Vector {
  return signed ? { text, bits } : { text: `((_ zero_extend 1) ${text})`, bits: bits + 1 };
}

class Writer {
  readonly lines: string[] = [];
  readonly unknowns: Atom[] = [];
  private readonly vectors = new Map<Atom, Vector>();

  private define(atom: Atom): Vector {
    const { origin } = atom;
    if (origin.kind === "conversion")
      return asSigned(resize(this.term(origin.operand), origin.width.bits), origin.width);
    if (origin.kind === "comparison") {
      const { text, bits } = this.term(origin.difference);
      return { text: `(ite (${COMPARISONS[origin.operator]} ${text} ${literal(0n, bits)}) #b01 #b00)`, bits: 2 };
    }
    if (origin.kind === "operation") {
      const [left, right] = [origin.left, origin.right].map((operand) => resize(this.term(operand), origin.width.bits));
      return asSigned(`(${OPERATIONS[origin.operator][origin.width.signed ? 1 : 0]} ${left} ${right})`, origin.width);
    }
    const vector = { text: `x${this.unknowns.push(atom) - 1}`, bits: signedBitsFor(magnitude(atom)) };
    this.lines.push(`(declare-const ${vector.text} (_ BitVec ${vector.bits}))`);
    this.bound(vector, atom);
    return vector;
  }

  private atom(atom: Atom): Vector {
    let vector = this.vectors.get(atom);
    if (vector) return vector;
    const { text, bits } = this.define(atom);
    vector = { text: `t${this.vectors.size}`, bits };
    this.lines.push(`(define-fun ${vector.text} () (_ BitVec ${bits}) ${text})`);
    this.vectors.set(atom, vector);
    return vector;
  }

  term({ constant, parts }: Term): Vector {
    let limit = magnitude({ min: constant, max: constant });
    for (const { atom, factor } of parts) limit += magnitude({ min: factor, max: factor }) * magnitude(atom);
    const bits = signedBitsFor(limit);
    const summands = parts.map(({ atom, factor }) => {
      const value = resize(this.atom(atom), bits);
      return factor === 1n ? value : factor === -1n ? `(bvneg ${value})` : `(bvmul ${literal(factor, bits)} ${value})`;
    });
    return { text: summands.reduce((sum, summand) => `(bvadd ${sum} ${summand})`, literal(constant, bits)), bits };
  }

  bound({ text, bits }: Vector, { min, max }: Range, excluded: readonly bigint[] = []): void {
    const all = rangeOfWidth({ bits, signed: true });
    if (min > all.max || max < all.min) this.lines.push("(assert false)");
    if (min > all.min) this.lines.push(`(assert (bvsge ${text} ${literal(min, bits)}))`);
    if (max < all.max) this.lines.push(`(assert (bvsle ${text} ${literal(max, bits)}))`);
    for (const gap of excluded) {
      if (all.min <= gap && gap <= all.max) this.lines.push(`(assert (distinct ${text} ${literal(gap, bits)}))`);
    }
  }
}

export function writeQuery(requirements: readonly Requirement[]): Query {
  const writer = new Writer();
  for (const requirement of requirements)
    writer.bound(writer.term(requirement.term), requirement, requirement.excluded);
  return { text: writer.lines.join("\n"), unknowns: writer.unknowns };
}

/** Reads the answer to `(get-value (x0 x1 ...))`. */
export function readValues(reply: string): bigint[] {
  return [...reply.matchAll(/\(x\d+\s+#([bx])([0-9a-f]+)\)/g)].map(([, radix, digits = ""]) => {
    return BigInt.asIntN(digits.length * (radix === "x" ? 4 : 1), BigInt(`0${radix}${digits}`));
  });
}
