/**
 * Flattens an initializer into the scalars that it sets. A stack of open aggregates tracks the member that comes
 * next: a designator rebuilds the stack, and a value that does not fit the next member opens that member, which is
 * how C lets inner braces be left out.
 */
import type { Location } from "../../c/location.js";
import { isEmpty } from "../../c/syntax/range.js";
import type { Declarator, Designator, Expression, Initializer, InitializerList } from "../../c/syntax/tree.js";
import { locationOf } from "../../c/token.js";
import type { CType, Field } from "../../c/types.js";
import { sameType } from "../../c/typing/conversions.js";
import type { Expr, Place } from "../ir.js";
import { integer } from "./constants.js";
import type { Context } from "./context.js";
import { convert, load } from "./operators.js";

/** A member or an index. */
type Step = Field | number;

export interface Flattened {
  /** With an array's length filled in. */
  readonly type: CType;
  readonly entries: readonly { readonly path: readonly Step[]; readonly value: Expr }[];
  /** Values for which no place is known, because a type or an index is unknown. */
  readonly strays: readonly Expr[];
}

interface Level {
  readonly type: CType;
  readonly path: readonly Step[];
  next: number;
}

/** Ranges such as `[0 ... 255]` are written out only up to this many entries. */
const MOST_REPEATED = 8192;

function isAggregate(type: CType): boolean {
  return type.kind === "array" || type.kind === "record";
}

function membersOf(type: CType): readonly Field[] {
  return (type.kind === "record" ? type.layout()?.members : undefined) ?? [];
}

function childOf({ type, path, next }: Level): Level | undefined {
  if (type.kind === "array")
    return next < (type.length ?? Infinity) ? { type: type.element, path: [...path, next], next: 0 } : undefined;
  const field = membersOf(type)[next];
  return field && { type: field.type, path: [...path, field], next: 0 };
}

function advance(level: Level): void {
  level.next = level.type.kind === "record" && level.type.isUnion ? Infinity : level.next + 1;
}

/** A length that is written is not the initializer's to set, even when an unknown macro gives it. */
export function statesLength({ derivations: [outermost] }: Declarator): boolean {
  return outermost?.kind === "array" && !isEmpty(outermost.length);
}

export function flatten(context: Context, type: CType, initializer: Initializer): Flattened {
  const flattener = new Flattener(context);
  flattener.fill({ type, path: [], next: 0 }, initializer);
  const { entries, strays, length } = flattener;
  const isOpen = type.kind === "array" && type.length === undefined && strays.length === 0;
  return { type: isOpen ? { ...type, length } : type, entries, strays };
}

class Flattener {
  readonly entries: { path: readonly Step[]; value: Expr }[] = [];
  readonly strays: Expr[] = [];
  /** Of the outermost array. */
  length = 0;

  constructor(private readonly context: Context) {}

  fill(target: Level, initializer: Initializer): void {
    if (initializer.kind !== "list") return this.set(target, this.context.operand(initializer));
    const [first] = initializer.items;
    const { type } = target;
    const isBracedString = first?.value.kind === "string" && type.kind === "array" && type.element.kind === "integer";
    if (isAggregate(type) && !isBracedString) this.fillAggregate(target, initializer);
    else if (type.kind === "unknown") this.stray(initializer);
    else if (first) this.fill(target, first.value);
    else this.set(target, integer(0, this.context.target.int, locationOf(initializer.token)));
  }

  private set({ type, path }: Level, operand: Expr): void {
    if (type.kind !== "array") this.entries.push({ path, value: convert(this.context.decay(operand), type) });
    else if (operand.kind === "load" && operand.type.kind === "array") {
      this.entries.push({ path, value: operand });
      if (path.length === 0) this.length = operand.type.length ?? 0;
    } else this.strays.push(operand);
  }

  private stray(initializer: Initializer): void {
    if (initializer.kind !== "list") this.strays.push(this.context.value(initializer));
    else if (initializer.items.length > 0) for (const { value } of initializer.items) this.stray(value);
    else this.strays.push(integer(0, this.context.target.int, locationOf(initializer.token)));
  }

  private fillAggregate(root: Level, list: InitializerList): void {
    let open: Level[] = [{ ...root, next: 0 }];
    let isLost = false;
    for (const { designators, value } of list.items) {
      let repeat: { level: Level; first: number } | undefined;
      if (designators.length > 0) {
        open = [{ ...root, next: 0 }];
        const found = this.designate(open, designators);
        isLost = !found;
        repeat = found?.repeat;
      }
      const start = this.entries.length;
      if (isLost || !this.fillNext(open, value)) this.stray(value);
      else if (repeat) this.repeat(repeat.level, repeat.first, start);
      if (root.path.length === 0 && !isLost)
        this.length = Math.max(this.length, open[0]!.next + (open.length > 1 ? 1 : 0));
    }
  }

  /** False when the aggregate is full. */
  private fillNext(open: Level[], value: Initializer): boolean {
    const operand = value.kind === "list" ? undefined : this.context.operand(value);
    for (;;) {
      const level = open.at(-1)!;
      const child = childOf(level);
      if (!child) {
        if (open.length === 1) {
          if (operand) this.strays.push(this.context.decay(operand));
          return operand !== undefined;
        }
        open.pop();
        advance(open.at(-1)!);
      } else if (operand && opens(child.type, operand, value as Expression)) {
        // An aggregate with no members would take no value, and be opened for ever in an array of no set length.
        if (!childOf(child)) return this.strays.push(this.context.decay(operand)) > 0;
        open.push(child);
      } else {
        if (operand) this.set(child, operand);
        else this.fill(child, value);
        advance(level);
        return true;
      }
    }
  }

  /** Leaves the designated member next. Undefined when it cannot be found. */
  private designate(
    open: Level[],
    designators: readonly Designator[],
  ): { repeat?: { level: Level; first: number } } | undefined {
    const { types, scope } = this.context;
    let repeat: { level: Level; first: number } | undefined;
    for (const [position, designator] of designators.entries()) {
      if (position > 0) open.push(childOf(open.at(-1)!)!);
      const level = open.at(-1)!;
      if (designator.kind === "member") {
        if (!findMember(open, designator.name)) return undefined;
        continue;
      }
      const low = types.evaluator.constant(designator.low, scope);
      const high = designator.high ? types.evaluator.constant(designator.high, scope) : low;
      if (level.type.kind !== "array" || low === undefined || high === undefined) return undefined;
      if (low < 0n || high < low || high >= (level.type.length ?? 2 ** 40)) return undefined;
      if (high > low && repeat) return undefined;
      level.next = Number(high);
      if (high > low) repeat = { level, first: Number(low) };
    }
    return { repeat };
  }

  /** Copies the entries from `start` on, made for the last index of a range, down to index `first`. */
  private repeat(level: Level, first: number, start: number): void {
    const made = this.entries.slice(start);
    const depth = level.path.length;
    const isTooMany = made.length > 0 && start + made.length * (Number(made[0]!.path[depth]) - first) > MOST_REPEATED;
    if (isTooMany) this.strays.push(made[0]!.value);
    for (const { path, value } of isTooMany ? [] : made) {
      for (let index = first; index < Number(path[depth]); index++)
        this.entries.push({ path: path.with(depth, index), value });
    }
  }
}

/** Whether a value goes to the first member of `type` rather than to the whole of it. */
function opens(type: CType, operand: Expr, node: Expression): boolean {
  if (type.kind === "array") return node.kind !== "string" || type.element.kind !== "integer";
  return type.kind === "record" && !sameType(type, operand.type) && operand.type.kind !== "unknown";
}

/** Opens the anonymous members on the way to `name`. */
function findMember(open: Level[], name: string): boolean {
  const level = open.at(-1)!;
  const holds = ({ type }: Field): boolean =>
    type.kind === "record" && type.layout()?.fields.some((field) => field.name === name) === true;
  const members = membersOf(level.type);
  level.next = members.findIndex((member) => (member.name ? member.name === name : holds(member)));
  if (level.next < 0) return false;
  if (members[level.next]!.name) return true;
  open.push(childOf(level)!);
  return findMember(open, name);
}

export function placeAt(context: Context, root: Place, path: readonly Step[], at: Location): Place {
  let place = root;
  let anonymous: Field | undefined;
  for (const [position, step] of path.entries()) {
    if (typeof step === "number") {
      const type = place.type.kind === "array" ? place.type.element : place.type;
      place = {
        kind: "element",
        base: place,
        index: integer(step, step < 2 ** 31 ? context.target.int : context.target.size, at),
        type,
        at,
      };
      continue;
    }
    const field: Field = anonymous
      ? { ...step, offset: anonymous.offset + step.offset, guessed: anonymous.guessed ?? step.guessed }
      : step;
    anonymous = field.name === "" && position + 1 < path.length ? field : undefined;
    if (!anonymous) place = { kind: "field", base: place, field, type: field.type, at };
  }
  return place;
}

/** Emits what initializes a local. */
export function store(context: Context, root: Place, { entries, strays }: Flattened, at: Location): void {
  const { builder } = context;
  const [only] = entries;
  const isWhole = entries.length === 1 && only!.path.length === 0 && root.type.kind !== "array";
  if (!isWhole && isAggregate(root.type)) builder.emit({ kind: "zero", place: root, at });
  if (strays.length > 0) builder.emit({ kind: "assembly", outputs: [root], inputs: strays, at });
  for (const { path, value } of entries) {
    const place = placeAt(context, root, path, path.length === 0 ? root.at : value.at);
    builder.emit({ kind: "assign", place, value: fitted(value, place.type), at: isWhole ? at : value.at });
  }
}

/** A literal may fill an array exactly, leaving no room for its terminator, and compilers cut a longer one short. */
export function fitted(value: Expr, type: CType): Expr {
  if (value.kind !== "load" || value.place.kind !== "string" || type.kind !== "array") return value;
  const { place } = value;
  if (type.length === undefined || type.length > place.text.length) return value;
  return load({ ...place, text: place.text.slice(0, type.length), type });
}
