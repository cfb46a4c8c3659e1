/**
 * The symbolic heap of one path. Objects are named by their base atoms and assumed not to overlap. Memory that
 * the path has not written reads as a `content` atom, the same one each time, until unknown code may have changed
 * it. Whenever precision is given up, whatever could then no longer be followed is marked as escaped first, so
 * that a lost fact can hide a bug but never invent one.
 */
import { copyOf } from "../../common/collections.js";
import { Arithmetic } from "../values/arithmetic.js";
import { referencesIn, type Atoms, type Shape } from "../values/atoms.js";
import type { Constraints } from "../values/constraints.js";
import {
  baseOf,
  constant,
  contains,
  holderOf,
  isConstant,
  keyOf,
  offsetFrom,
  plus,
  slotAt,
  withSource,
  wrap,
  type Atom,
  type Range,
  type Slot,
  type Term,
  type Width,
} from "../values/term.js";
import {
  between,
  cellAt,
  clip,
  covers,
  EVERYWHERE,
  FAR,
  mayOverlap,
  newestOverlapping,
  samePosition,
  UNKNOWN,
  type Cell,
  type Contents,
  type Position,
  type Unset,
} from "./cells.js";
import {
  aliasesOf,
  blankLocal,
  UNTOUCHED,
  changed,
  isFresh,
  isOutOfReach,
  rootOf,
  inexactHolderOf,
  type MemoryObject,
} from "./objects.js";

export interface Surroundings {
  readonly atoms: Atoms;
  /** Rises with each instruction. */
  readonly time: number;
  readonly writtenGlobals: Set<string>;
  /** By id. */
  readonly blankLocals: MemoryObject[];
  /** What a global that never changes holds there. */
  fixedContent(base: Atom, offset: number, size: number): Term | undefined;
  rangeOfTable(base: Atom, size: number): Range | undefined;
}

/** The array or member that an access stays within, as offsets from its object's start. */
export interface Window {
  readonly low: number;
  readonly high: number;
}

const MOST_CELLS = 96;
const LIMITS: Range = { min: BigInt(-FAR), max: BigInt(FAR) };

function clamp(value: bigint): number {
  return Number(value < LIMITS.min ? LIMITS.min : value > LIMITS.max ? LIMITS.max : value);
}

export class Memory {
  private shared = false;
  readonly arithmetic: Arithmetic;

  constructor(
    private readonly world: Surroundings,
    readonly constraints: Constraints,
    private table = new Map<Atom, MemoryObject>(),
    public globalsClobberedAt = 0,
  ) {
    this.arithmetic = new Arithmetic(world.atoms, constraints);
  }

  copy(): Memory {
    const copy = new Memory(this.world, this.constraints.copy(), this.table, this.globalsClobberedAt);
    copy.shared = this.shared = true;
    return copy;
  }

  get objects(): ReadonlyMap<Atom, MemoryObject> {
    return this.table;
  }

  object(base: Atom): MemoryObject {
    const object = this.table.get(base);
    if (object) return object;
    const { origin } = base;
    return origin.kind === "local" ? (this.world.blankLocals[origin.local.id] ??= blankLocal(origin.local)) : UNTOUCHED;
  }

  private own(): Map<Atom, MemoryObject> {
    if (this.shared) this.table = copyOf(this.table);
    this.shared = false;
    return this.table;
  }

  update(base: Atom, change: Partial<MemoryObject>): void {
    this.own().set(base, changed(this.object(base), change));
  }

  forget(base: Atom): void {
    if (this.table.has(base)) this.own().delete(base);
  }

  /** When unknown code last could have changed the parts of the object that no cell describes. */
  versionOf(base: Atom): number {
    const holder = holderOf(base);
    const own = this.table.get(base)?.clobberedAt ?? 0;
    if (holder) return Math.max(own, this.versionOf(holder));
    return base.origin.kind === "global" ? Math.max(own, this.globalsClobberedAt) : own;
  }

  positionOf(offset: Term, size: number, window?: Window, skip = 0): Position {
    const start = clamp(offset.constant) + skip;
    if (isConstant(offset)) return between(start, start + size);
    const { min, max } = this.constraints.bounds(offset);
    const low = Math.max(clamp(min), window?.low ?? -FAR);
    const high = Math.min(clamp(max) + skip + size, window?.high ?? FAR, FAR);
    return { lane: offset.parts, start, size, low, high: Math.max(high, low + 1) };
  }

  read(wanted: Slot, shape: Shape, window?: Window): Term | Unset {
    const slot = isSimple(wanted.address) ? wanted : slotAt(this.arithmetic.pin(wanted.address), wanted);
    const base = baseOf(slot.address);
    if (!base) return this.world.atoms.opaque(`${this.world.time}@${keyOf(slot.address)}`, shape.sort);
    const position = this.positionOf(offsetFrom(slot.address, base), slot.size, window, slot.skip);
    const cell = newestOverlapping(this.object(base).cells, position);
    if (!cell) return this.unwritten(slot, this.versionOf(base), shape);
    const known = covers(cell, position) ? this.within(cell, position, slot, shape) : undefined;
    if (!known && cell.lane.length > 0 && shape.sort.isPointer) this.escapeStored(cell.contents);
    return known ?? this.world.atoms.content(slot, cell.time, shape.width, shape.sort);
  }

  private within(cell: Cell, position: Position, slot: Slot, shape: Shape): Term | Unset | undefined {
    const { contents } = cell;
    if (contents.kind === "unset") return contents;
    if (contents.kind === "zero") return withSource(constant(0n), contents.by);
    if (cell.lane.length !== position.lane.length) return undefined;
    const distance = position.start - cell.start;
    if (contents.kind === "mirror") {
      const address = plus(contents.address, Math.round(distance - (slot.skip ?? 0)));
      return this.unwritten(slotAt(address, slot), contents.version, shape);
    }
    if (contents.kind === "string" && slot.size === 1) {
      if (contents.text !== undefined) return characterOf(contents.text, distance, shape.width);
      return this.constraints.valueOf(contents.length) === BigInt(distance) ? constant(0n) : undefined;
    }
    if (contents.kind !== "value") return undefined;
    const { value } = contents;
    if (samePosition(cell, position))
      return shape.sort.isPointer || shape.width.signed === contents.shape.width.signed
        ? value
        : this.arithmetic.convert(value, shape.width);
    return isConstant(value) ? constant(wrap(value.constant >> BigInt(distance * 8), shape.width)) : undefined;
  }

  private unwritten(slot: Slot, version: number, shape: Shape): Term {
    const base = baseOf(slot.address);
    if (base && slot.address.parts.length === 1 && !slot.skip) {
      const offset = Number(slot.address.constant);
      const { origin } = base;
      if (origin.kind === "string" && origin.elementSize === slot.size) {
        const character = characterOf(origin.text, offset / slot.size, shape.width);
        if (character) return character;
      }
      const fixed = origin.kind === "global" ? this.world.fixedContent(base, offset, slot.size) : undefined;
      if (fixed) return fixed;
    }
    const table =
      base?.origin.kind === "global" && !shape.sort.isPointer ? this.world.rangeOfTable(base, slot.size) : undefined;
    if (table && contains(shape.sort, table))
      return this.world.atoms.content(slot, version, shape.width, { ...table, isPointer: false });
    return this.world.atoms.content(slot, version, shape.width, shape.sort);
  }

  /** Writes `size` bytes; a size that the path does not fix fills as far as it might reach. */
  write(address: Term, size: number | Term, contents: Contents, window?: Window, skip = 0): void {
    const target = isSimple(address) ? address : this.arithmetic.pin(address);
    const base = baseOf(target);
    if (!base) {
      for (const reference of referencesIn(target)) this.havoc(reference);
      this.escapeStored(contents);
      return;
    }
    const offset = offsetFrom(target, base);
    if (typeof size === "number") return this.put(base, this.positionOf(offset, size, window, skip), contents);
    const { min, max } = this.constraints.bounds(size);
    if (min === max) return this.put(base, this.positionOf(offset, clamp(max), window), contents);
    // The size of a type that is not known covers all its members, however far out their offsets were guessed.
    const isOfUnknownType = size.parts.some(({ atom }) => atom.origin.kind === "named");
    const { low, high } = this.positionOf(offset, isOfUnknownType ? FAR : clamp(max), window);
    const reach = between(low, Math.max(low + 1, Math.min(high, window?.high ?? FAR)));
    const keepsMeaning = isConstant(offset) && (contents.kind === "string" || contents.kind === "unterminated");
    this.put(base, reach, keepsMeaning ? contents : UNKNOWN);
  }

  /** Makes unknown the bytes from `low` to `high` past `address`, as far as they lie in the window. */
  havocRange(address: Term, low: number, high: number, window?: Window): void {
    const base = baseOf(address);
    if (!base) return this.write(address, 1, UNKNOWN);
    const { min, max } = this.constraints.bounds(offsetFrom(address, base));
    const from = Math.max(clamp(min) + low, window?.low ?? -FAR);
    this.put(base, between(from, Math.min(clamp(max) + high, window?.high ?? FAR)), UNKNOWN);
  }

  put(base: Atom, position: Position, contents: Contents): void {
    if (position.size <= 0) return;
    const object = this.object(base);
    const cells = object.cells.filter((cell) => {
      if (!covers(position, cell)) return true;
      if (contents.kind === "unknown") this.escapeStored(cell.contents);
      return false;
    });
    // What a partly overwritten cell refers to can no longer be read back exactly.
    for (const cell of cells)
      if (cell.contents.kind === "value" && mayOverlap(cell, position)) this.escapeStored(cell.contents);
    cells.push(cellAt(position, contents, this.world.time));
    this.update(base, { cells });
    if (base.origin.kind === "global") this.world.writtenGlobals.add(base.origin.global.key);
    if (cells.length > MOST_CELLS) this.havoc(base);
    for (const alias of aliasesOf(base)) this.havoc(alias);
    if (contents.kind === "value") this.noteUnlinking(base, contents.value);
    const root = rootOf(base);
    const isFollowed = isFresh(base) || (base.isInput && root.origin.kind === "argument");
    if (!isFollowed || object.escaped || object.released?.mayLiveOn) this.escapeStored(contents);
  }

  /**
   * The one case of aliasing that is taken into account. `*e->prev = e->next` takes `e` out of a list, and so may
   * well write the very place that `e` was read from.
   */
  private noteUnlinking(written: Atom, value: Term): void {
    const source = baseOf(value);
    const node = holderOf(written);
    if (!node || !source?.isPointer || holderOf(source) !== node) return;
    this.unlink(node);
  }

  /** Forgets the places in memory from which the object was read, or into which that was copied. */
  unlink(node: Atom): void {
    const { origin } = node;
    if (origin.kind !== "content" && origin.kind !== "opaque") return;
    if (origin.kind === "content") this.write(origin.slot.address, origin.slot.size, UNKNOWN);
    for (const [base, { cells }] of this.table) {
      const isVariable = base.origin.kind === "local" && base.origin.local.type.kind === "pointer";
      const links =
        isFresh(base) && !isVariable
          ? cells.filter(({ contents }) => contents.kind === "value" && baseOf(contents.value) === node)
          : [];
      for (const link of links) this.put(base, link, UNKNOWN);
    }
  }

  /** The contents of `size` bytes, as cells that start at offset 0. */
  extract(address: Term, size: number): Cell[] {
    const source = this.arithmetic.pin(address);
    const base = baseOf(source);
    const { time } = this.world;
    if (!base) return [cellAt(between(0, size), UNKNOWN, time)];
    const position = this.positionOf(offsetFrom(source, base), size);
    const overlapping = this.object(base).cells.filter((cell) => mayOverlap(cell, position));
    const isExact = position.lane.length === 0;
    const version = isExact ? this.versionOf(base) : (overlapping.at(-1)?.time ?? this.versionOf(base));
    const cells: Cell[] = [cellAt(between(0, size), { kind: "mirror", address: source, version }, time)];
    if (!isExact) return cells;
    for (const cell of overlapping) {
      const part = clip(cell, position.low, position.high, -position.low, time);
      if (part.contents.kind !== "unknown") cells.push(part);
      else {
        const from = plus(source, Math.floor(part.start));
        cells.push(cellAt(part, { kind: "mirror", address: from, version: cell.time }, time));
      }
    }
    return cells.filter((cell, index) => !cells.some((later, at) => at > index && covers(later, cell)));
  }

  /** Writes what `extract` gave. */
  insert(address: Term, cells: readonly Cell[], window?: Window): void {
    for (const cell of cells) {
      const whole = Math.floor(cell.start);
      this.write(plus(address, whole), cell.size, cell.contents, window, cell.start - whole);
    }
  }

  /**
   * Makes the object's own contents unknown. Unlike `clobber`, it leaves the objects that they point to as they are.
   */
  havoc(base: Atom): void {
    const { cells } = this.object(base);
    if (cells.length === 1 && cells[0]?.contents === UNKNOWN && cells[0].time === this.world.time) return;
    this.update(base, { cells: [cellAt(EVERYWHERE, UNKNOWN, this.world.time)] });
    for (const cell of cells) this.escapeStored(cell.contents);
    for (const alias of aliasesOf(base)) this.havoc(alias);
  }

  /** What the cell pointed to escapes, because the cell can no longer be read back. */
  escapeStored(contents: Contents): void {
    if (contents.kind === "value") this.escape(contents.value);
    const source = contents.kind === "mirror" ? baseOf(contents.address) : undefined;
    if (source) this.escapeContents(source);
  }

  escape(value: Term): void {
    for (const reference of referencesIn(value)) this.escapeObject(reference);
  }

  escapeObject(base: Atom): void {
    const object = this.object(base);
    if (object.escaped || isOutOfReach(base)) return;

    // Whoever holds it now can write it at any time, from another thread too.
    const cells = object.cells.map((cell) => (cell.contents.kind === "unset" ? this.asUnknown(cell) : cell));
    this.update(base, { escaped: true, cells });
    for (const cell of cells) this.escapeStored(cell.contents);
    if (base.isPointer || aliasesOf(base).length > 0) this.escapeAliases(base);
  }

  private asUnknown(cell: Cell): Cell {
    return cellAt(cell, UNKNOWN, this.world.time);
  }

  /** Something happened to `base`, which may really be one of the objects that it stands for. */
  escapeAliases(base: Atom): void {
    for (const alias of aliasesOf(base)) this.escapeObject(alias);
    const holder = inexactHolderOf(base);
    if (holder) this.escapeContents(holder);
  }

  /** All that the object points to escapes, and the object itself does not. */
  escapeContents(base: Atom): void {
    const object = this.object(base);
    if (isOutOfReach(base)) return;
    const isNew = !object.contentsEscaped;
    if (isNew) this.update(base, { contentsEscaped: true });
    for (const { contents } of object.cells) {
      if (contents.kind === "mirror" && isNew) this.escapeStored(contents);
      if (contents.kind !== "value") continue;
      for (const reference of referencesIn(contents.value)) {
        if (this.object(reference).escaped) continue;
        this.escapeObject(reference);
        if (isFresh(reference) && reference !== base) this.havoc(reference);
      }
    }
    if (!isNew) return;
    for (const alias of aliasesOf(base)) this.escapeContents(alias);
    const holder = inexactHolderOf(base);
    if (holder) this.escapeContents(holder);
  }

  /** Unknown code may have changed the object and everything that it leads to. */
  clobber(base: Atom): void {
    this.clobberOne(base);
    this.clobberDescendants();
  }

  clobberContents(contents: Contents): void {
    this.clobberBehind(contents);
    this.clobberDescendants();
  }

  /** Unknown code has run: it may have changed any global, and anything of ours that has escaped. */
  clobberGlobals(): void {
    this.globalsClobberedAt = this.world.time;
    for (const [base, { cells, escaped }] of this.table) {
      if (cells.length > 0 && (isFresh(base) ? escaped : base.origin.kind === "global")) this.clobberOne(base);
    }
    this.clobberDescendants();
  }

  private clobberOne(base: Atom): void {
    const { time } = this.world;
    const { kind } = base.origin;
    const { cells, clobberedAt } = this.object(base);
    if ((clobberedAt === time && cells.length === 0) || kind === "string" || kind === "function") return;
    this.update(base, { clobberedAt: time, cells: [] });
    for (const cell of cells) this.clobberBehind(cell.contents);
    for (const alias of aliasesOf(base)) this.clobberOne(alias);
  }

  private clobberBehind(contents: Contents): void {
    this.escapeStored(contents);
    if (contents.kind !== "value") return;
    for (const reference of referencesIn(contents.value)) if (reference.isPointer) this.clobberOne(reference);
  }

  /** Objects that were read out of one that has just been clobbered. */
  private clobberDescendants(): void {
    this.table.forEach(({ cells }, base) => {
      const holder = cells.length > 0 ? holderOf(base) : undefined;
      if (holder && this.versionOf(holder) === this.world.time) this.clobberOne(base);
    });
  }

  /** Every object that can still be reached from `roots`. Released objects lead nowhere. */
  reachableFrom(roots: readonly Atom[]): Set<Atom> {
    const reached = new Set<Atom>();
    const reach = (base: Atom): unknown => reached.add(base);
    const follow = ({ contents }: Cell): void => {
      if (contents.kind === "value") referencesIn(contents.value).forEach(reach);
      else if (contents.kind === "mirror" && contents.version > 0) {
        const source = baseOf(contents.address);
        if (source && isFresh(source)) reach(source);
      }
    };
    roots.forEach(reach);
    reached.forEach((base) => {
      aliasesOf(base).forEach(reach);
      const object = this.table.get(base);
      if (object && !object.released) object.cells.forEach(follow);
      const holder = inexactHolderOf(base);
      if (holder) this.object(holder).cells.forEach(follow);
    });
    return reached;
  }
}

function isSimple(address: Term): boolean {
  return address.parts.length <= 1;
}

function characterOf(text: string, index: number, width: Width): Term | undefined {
  if (!Number.isInteger(index) || index < 0 || index > text.length) return undefined;
  return constant(wrap(BigInt(index === text.length ? 0 : text.charCodeAt(index)), width));
}
