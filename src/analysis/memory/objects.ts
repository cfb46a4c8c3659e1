import type { Location } from "../../c/location.js";
import type { Local } from "../../ir/ir.js";
import type { Factor } from "../scoring/factors.js";
import { referencesIn } from "../values/atoms.js";
import { tell, type Story } from "../values/story.js";
import { holderOf, termOf, type Atom, type Term } from "../values/term.js";
import type { Text } from "../values/text.js";
import { cellAt, EVERYWHERE, type Cell } from "./cells.js";

export interface Overwriting {
  readonly at: Location;
  readonly place: string;
  readonly time: number;
  /** The assignment that first stored it has run again, in a branch that not every round of its loop takes. */
  readonly isBranchRepeated: boolean;
}

export interface Acquisition {
  readonly family: string;
  readonly time: number;
  readonly story: Story;
  /** The call, in this function, that gave it. */
  readonly callee: string;
  /** That call is to a library, rather than to a function that calls one. */
  readonly isDirect?: boolean;
  /** It is counted, and others hold references to it too. */
  readonly isShared?: boolean | undefined;
  /** The descriptor that it closes when it is released. */
  readonly descriptor?: Term;
  /** Why it may not be the function's to release after all. */
  readonly doubts?: readonly Factor[];
  /** The calls, as `callee index`, that are known by habit not to take it over. */
  readonly borrowers?: readonly string[];
  /** The local struct whose set-up it stands for. No pointer leads to it. */
  readonly setUpIn?: Local;
  /** The first place that it was stored in. */
  readonly name?: Text | undefined;
  /** What the callee that made it last stored it in. */
  readonly innerName?: Text | undefined;
  /** When the last variable that held it went out of scope. */
  readonly lostAt?: number;
  /** The assignment that last overwrote a reference to it. */
  readonly overwritten?: Overwriting | undefined;
}

export interface Release {
  readonly family: string;
  readonly time: number;
  readonly story: Story;
  readonly name: Text;
  readonly callee: string;
  /** The exact value that was released. */
  readonly value: Term;
  /** `realloc` moved its contents elsewhere. */
  readonly moved?: boolean;
  /** Only this function's reference has gone, and others keep the object alive. */
  readonly mayLiveOn?: boolean;
}

/** What a path knows about the thing that one atom points to or, for a descriptor, names. */
export interface MemoryObject {
  readonly cells: readonly Cell[];
  /** When unknown code last had it, and with it all that it leads to. */
  readonly clobberedAt: number;
  /** Someone else may hold it now. */
  readonly escaped: boolean;
  /** Someone else may hold, or have changed, what its contents point to. */
  readonly contentsEscaped: boolean;
  /** Unknown code was handed it as const, and might still have kept it. */
  readonly lent?: boolean | undefined;
  readonly size?: Term | undefined;
  readonly acquired?: Acquisition | undefined;
  readonly released?: Release | undefined;
  /** From `alloca`. */
  readonly onStack?: boolean | undefined;
  /** For a local whose block has been left. */
  readonly ended?: { readonly time: number; readonly story: Story } | undefined;
}

export const UNTOUCHED: MemoryObject = {
  cells: [],
  clobberedAt: 0,
  escaped: false,
  contentsEscaped: false,
  lent: undefined,
  size: undefined,
  acquired: undefined,
  released: undefined,
  onStack: undefined,
  ended: undefined,
};

/** Spreading both would give objects of many shapes, and make every use of one slow. */
export function changed(object: MemoryObject, change: Partial<MemoryObject>): MemoryObject {
  const { cells, clobberedAt, escaped, contentsEscaped, lent, size, acquired, released, onStack, ended } = object;
  return Object.assign(
    { cells, clobberedAt, escaped, contentsEscaped, lent, size, acquired, released, onStack, ended },
    change,
  );
}

/** A local on which the path has had no effect yet. It can be reached so by jumping over its declaration. */
export function blankLocal(local: Local): MemoryObject {
  const story = tell(local.at, () => `\`${local.name}\` is declared without a value`);
  return changed(UNTOUCHED, { cells: [cellAt(EVERYWHERE, { kind: "unset", time: 0, story }, 0)] });
}

/** Acquired on this path, and still this function's to release. */
export function isHeld(object: MemoryObject): boolean {
  return object.acquired !== undefined && !object.released && !object.escaped;
}

const NO_ALIASES: readonly Atom[] = [];

/** Objects that the atom may be another name for. */
export function aliasesOf(atom: Atom): readonly Atom[] {
  const { origin } = atom;
  if (origin.kind === "opaque") return origin.aliases;
  return origin.kind === "operation" || origin.kind === "conversion" ? referencesIn(termOf(atom)) : NO_ALIASES;
}

/** The holder of an atom that was read from no exact place, and so may be any of the holder's contents. */
export function inexactHolderOf(atom: Atom): Atom | undefined {
  const { origin } = atom;
  // What an unknown write replaced was let go at the time.
  const isReplacement = origin.kind === "content" && origin.version > 0 && origin.slot.address.parts.length === 1;
  return atom.isInput || isReplacement ? undefined : holderOf(atom);
}

export function rootOf(atom: Atom): Atom {
  const holder = holderOf(atom);
  return holder ? rootOf(holder) : atom;
}

/** Created by this function or its callees, so that nothing older can point to it. */
export function isFresh({ origin }: Atom): boolean {
  return origin.kind === "local" || origin.kind === "resource";
}

/** Whatever is stored there has escaped already, so there is nothing of this function's or its caller's to lose. */
export function isOutOfReach(base: Atom): boolean {
  const root = rootOf(base);
  return root.origin.kind !== "argument" && !isFresh(root) && aliasesOf(root).length === 0;
}

/** An argument, or something that one leads to. */
export function isFromCaller(atom: Atom | undefined): atom is Atom {
  return atom !== undefined && atom.isInput && rootOf(atom).origin.kind === "argument";
}
