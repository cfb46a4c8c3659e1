/**
 * Which of one exploration's values and bytes come from outside the program. Taint says only where something came from.
 * Whether a use is safe is a matter for the constraints of the path, so nothing is ever cleared here, and the record need
 * not follow paths apart. Bytes are marked by their object and stretch, so that the mark outlasts merges and loops.
 */

import type { Location } from "../../c/location.js";
import { remember } from "../../common/collections.js";
import { FROM_WIRE_ORDER, type Channel } from "../library/untrusted.js";
import type { Window } from "../memory/memory.js";
import { tell, type Story } from "../values/story.js";
import {
  baseOf,
  holderOf,
  isConstant,
  leavesOf,
  operandsOf as operandsOfAtom,
  termOf,
  type Atom,
  type Term,
} from "../values/term.js";

export interface TaintSource {
  readonly channel: Channel;
  readonly time: number;
  readonly story: Story;
  /** What the path knew of it was lost on the way: in a merge, a loop, or a write by unknown code. */
  readonly isBlurred?: boolean;
}

interface Stretch extends Window {
  readonly source: TaintSource;
}

export interface Copy {
  readonly from: Atom;
  readonly story: Story;
}

export function continued(source: TaintSource, story: Story): TaintSource {
  return { ...source, story: () => [...source.story(), ...story()] };
}

function isByte({ origin }: Atom): boolean {
  return origin.kind === "content" && origin.slot.size === 1;
}

/** As `p[0] << 8 | p[1]` is. */
function isAssembled(term: Term): boolean {
  const shifts = (inner: Term): boolean =>
    inner.parts.some(({ atom, factor }) => {
      const { origin } = atom;
      const isShift =
        origin.kind === "operation" &&
        origin.operator === "<<" &&
        isConstant(origin.right) &&
        origin.right.constant % 8n === 0n;
      return (
        (factor >= 256n &&
          (factor & (factor - 1n)) === 0n &&
          factor.toString(2).length % 8 === 1 &&
          leavesOf(termOf(atom)).some(isByte)) ||
        isShift ||
        operandsOfAtom(atom).some(shifts)
      );
    });
  const bytes = leavesOf(term).filter(isByte);
  return bytes.length >= 2 && holderOf(bytes[0]!) === holderOf(bytes[1]!) && shifts(term);
}

export class Taint {
  readonly values = new Map<Atom, TaintSource>();
  readonly stretches = new Map<Atom, Stretch[]>();
  /** For each object, those whose text was copied into it. */
  readonly copies = new Map<Atom, Copy[]>();
  /** For a value that was swapped or parsed, what from. */
  readonly derivations = new Map<Atom, Term>();

  markValue(value: Term, source: TaintSource): void {
    for (const atom of leavesOf(value)) if (!atom.isPointer && !this.values.has(atom)) this.values.set(atom, source);
  }

  markBytes(base: Atom, { low, high }: Window, source: TaintSource): void {
    const known = remember(this.stretches, base, () => []);
    if (!known.some((each) => each.low <= low && high <= each.high)) known.push({ low, high, source });
  }

  markCopy(into: Atom, copy: Copy): void {
    const known = remember(this.copies, into, () => []);
    if (into !== copy.from && !known.some(({ from }) => from === copy.from)) known.push(copy);
  }

  /** The object, and all whose text it holds, each with the way from there. */
  originsOf(base: Atom): Copy[] {
    const found: Copy[] = [{ from: base, story: () => [] }];
    for (const { from, story } of found) {
      for (const inner of this.copies.get(from) ?? [])
        if (!found.some((each) => each.from === inner.from))
          found.push({ from: inner.from, story: () => [...inner.story(), ...story()] });
    }
    return found;
  }

  ofBytes(base: Atom | undefined, window?: Window): TaintSource | undefined {
    for (const { from, story } of base && this.stretches.size > 0 ? this.originsOf(base) : []) {
      const stretch = this.stretches
        .get(from)
        ?.find(({ low, high }) => from !== base || !window || (low < window.high && window.low < high));
      // The strings of `argv` are input, as is the line that `getline` leaves behind a pointer.
      const holder = from.isPointer ? holderOf(from) : undefined;
      const source =
        stretch?.source ?? (holder && this.stretches.get(holder)?.find(({ low }) => low === Infinity)?.source);
      if (source) return continued(source, story);
    }
    return undefined;
  }

  /** Marks what the pointers in the object point to. */
  markPointees(base: Atom, source: TaintSource): void {
    remember(this.stretches, base, () => []).push({ low: Infinity, high: Infinity, source });
  }

  ofAtom(atom: Atom): TaintSource | undefined {
    const { origin } = atom;
    if (origin.kind === "length") return this.ofBytes(baseOf(origin.address));
    if (origin.kind !== "content" || atom.isPointer || this.values.has(atom)) return this.values.get(atom);
    const { address, size } = origin.slot;
    const low = Number(address.constant);
    const source = this.ofBytes(holderOf(atom), address.parts.length === 1 ? { low, high: low + size } : undefined);
    return source && origin.version > source.time + 1 ? { ...source, isBlurred: true } : source;
  }

  get isEmpty(): boolean {
    return this.values.size + this.stretches.size === 0;
  }

  /** Of the value itself, or of the bytes that it points to. */
  ofValueOrPointee(value: Term): TaintSource | undefined {
    return this.ofValue(value) ?? this.ofBytes(baseOf(value));
  }

  ofValue(value: Term): TaintSource | undefined {
    if (this.isEmpty) return undefined;
    for (const atom of leavesOf(value)) {
      const source = this.ofAtom(atom);
      if (source) return source;
    }
    return undefined;
  }

  /** A conversion from wire byte order is often a macro of shifts, or a mere cast. Gives the value back. */
  noteMacro(value: Term, time: number, at: Location): Term {
    if (at.macro === undefined || !FROM_WIRE_ORDER.test(at.macro) || this.ofValue(value)) return value;
    const story = tell(
      at,
      () => `\`${at.macro}\` converts a number from the byte order in which it was sent or stored`,
    );
    this.markValue(value, { channel: "byte order", time, story });
    return value;
  }

  /** Called for what an operator gives. A number that is put together from bytes was stored in some outside format. */
  noteAssembly(value: Term, time: number, at: Location): void {
    if (!isAssembled(value) || this.ofValue(value)) return;
    const source: TaintSource = {
      channel: "byte order",
      time,
      story: tell(at, () => "a number is put together from bytes"),
    };
    for (const atom of leavesOf(value).filter(isByte)) this.values.set(atom, source);
  }
}
