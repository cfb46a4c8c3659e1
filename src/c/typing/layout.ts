/**
 * Places the members of a struct or union as GCC does on x86: by the System V rules, or by Microsoft's for bit-fields
 * under LLP64. Positions are counted in bits. A member of unknown size is given a great deal of room, so that the
 * members after it, and those guessed inside it, do not overlap; their offsets are marked as guesses.
 */
import { sizeOf, type CType, type Field, type Layout } from "../types.js";
import { unknownType, type Target } from "./target.js";

export interface Member {
  /** Empty for an anonymous struct or union, and for a bit-field that only pads. */
  readonly name: string;
  readonly type: CType;
  readonly width?: number;
  /** Declared with `[]`. */
  readonly isFlexible?: boolean;
  readonly isPacked?: boolean;
  readonly alignment?: number;
}

export interface RecordShape {
  readonly isUnion: boolean;
  readonly members: readonly Member[];
  readonly isPacked: boolean;
  readonly alignment: number | undefined;
  /** From `#pragma pack`. */
  readonly mostAlignment: number | undefined;
  /** An unknown macro may have changed the layout. */
  readonly isDoubtful: boolean;
}

const NOMINAL_SIZE = 2 ** 30;

/** A member of a struct that we cannot see. Its offset depends on the name alone, so every function agrees on it. */
export function guessField(name: string): Field {
  let hash = 0x811c9dc5;
  for (let index = 0; index < name.length; index++) hash = Math.imul(hash ^ name.charCodeAt(index), 0x01000193);
  return { name, type: unknownType(), offset: ((hash >>> 10) + 1) * 64, guessed: true };
}

function roundUp(value: number, step: number): number {
  return Math.ceil(value / step) * step;
}

export function layOut(shape: RecordShape, target: Target): Layout {
  const members: Field[] = [];
  const { isUnion, mostAlignment = Infinity } = shape;
  let [next, end, alignment] = [0, 0, 1];
  let exact = true;
  /** Microsoft's rules: the storage unit that bit-fields are filling. */
  let unit: { start: number; bits: number } | undefined;
  for (const member of shape.members) {
    const { name, type, width } = member;
    const size = member.isFlexible ? 0 : sizeOf(type);
    const natural = target.alignmentOf(type) ?? 8;
    const isPacked = shape.isPacked || member.isPacked === true;
    const own = Math.min(Math.max(isPacked ? 1 : natural, member.alignment ?? 1), mostAlignment);
    const guessed = exact || isUnion ? {} : { guessed: true };
    if (isUnion) [next, unit] = [0, undefined];
    if (width === undefined || size === undefined) {
      next = roundUp(unit ? unit.start + unit.bits : next, own * 8);
      unit = undefined;
      members.push({ name, type, offset: next / 8, ...guessed });
      next += (size ?? nominalSize(type)) * 8;
      exact &&= size !== undefined;
      alignment = Math.max(alignment, own);
    } else if (target.model === "LLP64") {
      const continues = width > 0 && unit?.bits === size * 8 && next + width <= unit.start + unit.bits;
      if (!continues && (width > 0 || unit)) {
        next = roundUp(unit ? unit.start + unit.bits : next, own * 8);
        unit = width > 0 ? { start: next, bits: size * 8 } : undefined;
        alignment = Math.max(alignment, own);
      }
      if (name && unit)
        members.push({ name, type, offset: unit.start / 8, bits: { offset: next - unit.start, width }, ...guessed });
      next += width;
    } else {
      const mayStraddle = isPacked || shape.mostAlignment !== undefined;
      if (member.alignment) next = roundUp(next, Math.min(member.alignment, mostAlignment) * 8);
      if (width === 0 || (!mayStraddle && (next % (natural * 8)) + width > size * 8)) next = roundUp(next, natural * 8);
      const step = mayStraddle ? 1 : natural;
      const offset = Math.floor(next / 8 / step) * step;
      if (name) members.push({ name, type, offset, bits: { offset: next - offset * 8, width }, ...guessed });
      if (name)
        alignment = Math.max(alignment, shape.mostAlignment ? Math.max(own, Math.min(natural, mostAlignment)) : own);
      next += width;
    }
    end = Math.max(end, unit && !isUnion ? unit.start + unit.bits : next);
  }
  alignment = Math.max(alignment, shape.alignment ?? 1);
  const size = roundUp(Math.ceil(end / 8), alignment);
  return { fields: members.flatMap(flatten), members, size, alignment, exact: exact && !shape.isDoubtful };
}

function nominalSize(type: CType): number {
  return (type.kind === "record" ? type.layout()?.size : undefined) ?? NOMINAL_SIZE;
}

function flatten(member: Field): Field[] {
  if (member.name) return [member];
  const inner = member.type.kind === "record" ? (member.type.layout()?.fields ?? []) : [];
  return inner.map((field) => ({
    ...field,
    offset: member.offset + field.offset,
    ...(member.guessed && { guessed: true }),
  }));
}
