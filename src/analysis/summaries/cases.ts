/** Restates a summary's cases over access paths, as values that can be stored, compared and shown. */
import type { CType } from "../../c/types.js";
import { compareText } from "../../common/collections.js";
import type { ContractCase } from "../../finding/contract.js";
import type { IrFunction } from "../../ir/ir.js";
import type { Need } from "../executor/path-facts.js";
import { State } from "../executor/state.js";
import { isInvalid } from "../executor/uses.js";
import { DEEDS } from "../library/untrusted.js";
import { isFromCaller, isHeld, type MemoryObject } from "../memory/objects.js";
import {
  add,
  baseOf,
  holderOf,
  isInput,
  offsetFrom,
  soleAtom,
  unknownNameOf,
  type Atom,
  type Range,
  type Term,
} from "../values/term.js";

const PLAIN: Range = { min: -(1n << 30n), max: 1n << 30n };

/** The name of an input, with its type where that is known. */
function nameOf(fn: IrFunction, atom: Atom): { name: string; type: CType | undefined } {
  const { origin } = atom;
  if (origin.kind === "argument") return { name: `arg${origin.index}`, type: fn.parameters[origin.index]?.type };
  if (origin.kind === "global")
    return { name: `&${origin.global.name}`, type: { kind: "pointer", size: 8, target: origin.global.type } };
  if (origin.kind === "named" || origin.kind === "function") return { name: origin.name, type: undefined };
  if (origin.kind === "length") return { name: `strlen(${spell(fn, origin.address)})`, type: undefined };
  const holder = origin.kind === "content" ? holderOf(atom) : undefined;
  if (origin.kind !== "content" || !holder) return { name: "?", type: undefined };
  return placeIn(fn, holder, origin.slot.address.parts.length === 1 ? Number(origin.slot.address.constant) : undefined);
}

function placeIn(fn: IrFunction, base: Atom, offset: number | undefined): ReturnType<typeof nameOf> {
  const { name, type } = nameOf(fn, base);
  let target = type?.kind === "pointer" ? type.target : undefined;
  const members: string[] = [];
  let left = offset;
  while (left !== undefined && target?.kind === "record") {
    const at = left;
    const field = target.layout()?.fields.findLast((each) => each.offset <= at);
    if (!field) break;
    members.push(field.name);
    [target, left] = [field.type, left - field.offset];
  }
  const isVariable = name.startsWith("&");
  if (members.length > 0)
    return { name: `${isVariable ? `${name.slice(1)}.` : `${name}->`}${members.join(".")}`, type: target };
  return { name: isVariable ? name.slice(1) : offset === 0 ? `*${name}` : `${name}[...]`, type: target };
}

function spell(fn: IrFunction, { parts, constant }: Term): string {
  const terms = parts.map(({ atom, factor }) => `${factor === 1n ? "" : `${factor} * `}${nameOf(fn, atom).name}`);
  return [...terms, ...(constant === 0n && terms.length > 0 ? [] : [`${constant}`])].join(" + ");
}

function conditionsIn(fn: IrFunction, { constraints }: State): string[] {
  return constraints.all().flatMap(({ shape, min, max, excluded }) => {
    const name = spell(fn, shape);
    if (!isInput(shape) || name.includes("?")) return [];
    if (soleAtom(shape)?.isPointer)
      return max === 0n ? [`${name} == NULL`] : min > 0n || excluded.includes(0n) ? [`${name} != NULL`] : [];
    if (min === max) return [`${name} == ${min}`];
    return [
      ...(min > PLAIN.min && min !== soleAtom(shape)?.min ? [`${name} >= ${min}`] : []),
      ...(max < PLAIN.max && max !== soleAtom(shape)?.max ? [`${name} <= ${max}`] : []),
      ...excluded.map((value) => `${name} != ${value}`),
    ];
  });
}

function resultOf(fn: IrFunction, state: State): string | undefined {
  const { result, constraints, memory } = state;
  if (!result) return undefined;
  const base = baseOf(result);
  const { min, max } = constraints.bounds(result);
  const isPointer = fn.type.result.kind === "pointer";
  if (min === max) return isPointer && min === 0n ? "NULL" : `${min}`;
  if (base && memory.object(base).acquired && !memory.object(base).released)
    return min > 0n ? "a new resource" : `a new resource or ${isPointer ? "NULL" : min}`;
  if (isInput(result) && !spell(fn, result).includes("?")) return spell(fn, result);
  const name = unknownNameOf(result);
  if (name !== undefined) return name;
  return max < 0n
    ? "a negative number"
    : constraints.isNonzero(result)
      ? isPointer
        ? "not NULL"
        : "not 0"
      : "any value";
}

function needOf(fn: IrFunction, need: Need): string[] {
  if (need.kind === "read")
    return [`${placeIn(fn, baseOf(need.slot.address)!, Number(need.slot.address.constant)).name} is set`];
  if (need.kind === "sink") return [`${spell(fn, need.value)} is trusted, since it ${DEEDS[need.sink]}`];
  if (need.kind !== "access")
    return [`${spell(fn, need.value)} is ${{ string: "a string", handle: "open", divisor: "not 0" }[need.kind]}`];
  const base = baseOf(need.address);
  if (!base) return [];
  if (!need.size) return need.pointer ? [`${nameOf(fn, base).name} is valid`] : [];
  const { name, type } = nameOf(fn, base);
  // A struct's type already says how large it is.
  return type?.kind === "pointer" && type.target.kind === "record"
    ? []
    : [`${name} holds ${spell(fn, add(offsetFrom(need.address, base), need.size))} bytes`];
}

export function caseOf(fn: IrFunction, state: State): ContractCase {
  const {
    memory,
    result,
    run: { taint },
  } = state;
  const inputs = [...memory.objects].filter(([base]) => base.isInput);
  const named = (holds: (object: MemoryObject, base: Atom) => unknown): string[] =>
    inputs.filter(([base, object]) => holds(object, base)).map(([base]) => nameOf(fn, base).name);
  const cells = inputs.flatMap(([base, object]) =>
    object.cells.map((cell) => ({
      name: placeIn(fn, base, cell.lane.length === 0 && cell.start >= 0 ? cell.start : undefined).name,
      contents: cell.contents,
    })),
  );
  const familyIn = (value: Term | undefined): string[] => {
    const base = value && baseOf(value);
    const object = base && memory.object(base);
    return object?.acquired && isHeld(object) && !isInvalid(state, value!) ? [object.acquired.family] : [];
  };
  const sorted = (items: readonly string[]): string[] =>
    [...new Set(items)].filter((item) => !item.includes("?")).toSorted(compareText);
  return {
    when: sorted(conditionsIn(fn, state)),
    returns: resultOf(fn, state),
    needs: sorted([...state.needs.values()].flatMap((need) => needOf(fn, need))),
    writes: sorted([
      ...cells.map(({ name }) => name),
      ...named(({ clobberedAt }) => clobberedAt > 0).map((name) => `anything behind ${name}`),
    ]),
    acquires: sorted([
      ...familyIn(result).map((family) => `${family} as the result`),
      ...cells.flatMap(({ name, contents }) =>
        familyIn(contents.kind === "value" ? contents.value : undefined).map((family) => `${family} in ${name}`),
      ),
    ]),
    releases: sorted(named(({ released }) => released)),
    untrusted: sorted([
      ...(result && taint.ofValueOrPointee(result) ? ["the result"] : []),
      ...[...taint.stretches.keys()].filter(isFromCaller).map((base) => `what ${nameOf(fn, base).name} points to`),
    ]),
    keeps: sorted(named(({ escaped, released }, base) => escaped && !released && base.isPointer)),
  };
}
