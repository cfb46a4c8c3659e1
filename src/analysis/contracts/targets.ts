/** The functions that a call through a pointer may reach, where tables in the repository show them all. */
import { sizeOf, type CType, type Field } from "../../c/types.js";
import type { Call, GlobalDefinition, IrFunction } from "../../ir/ir.js";
import { withoutCasts } from "../flow/operands.js";
import type { Knowledge } from "./knowledge.js";

const MOST_TARGETS = 12;

type Name = readonly [name: string, unit: string];

/** The functions at that offset of each element. Undefined if something else is there. */
function entriesOf(
  table: GlobalDefinition | undefined,
  offset: number,
  stride: number | undefined,
): Name[] | undefined {
  if (!table || !stride) return undefined;
  const entries = table.initial
    .filter((entry) => entry.offset % stride === offset)
    .map(({ value }) => withoutCasts(value));
  if (entries.some(({ kind }) => kind !== "function" && kind !== "integer")) return undefined;
  return entries.flatMap((entry) => (entry.kind === "function" ? [[entry.name, table.unit] as const] : []));
}

function namesOfMember(knowledge: Knowledge, unit: string, record: CType, field: Field): Name[] | undefined {
  if (record.kind !== "record") return undefined;
  const members = knowledge.findUsage(field.name, unit, "present");
  const assigned = members.assignments.filter(({ value }) => value !== "NULL" && value !== "0");
  if (!members.isComplete || assigned.some(({ value }) => value === undefined)) return undefined;
  const names = assigned.map(({ value, file }): Name => [value!, file]);
  for (const spelling of new Set([record.tag, record.alias ?? ""].filter(Boolean))) {
    const { instances, isComplete } = knowledge.findUsage(spelling, unit, "present");
    if (!isComplete || instances.length > 2 * MOST_TARGETS) return undefined;
    for (const { file, name, isStatic } of instances) {
      const table = knowledge.findGlobal(isStatic ? `${file}:${name}` : name, file);
      const element = table?.type.kind === "array" ? table.type.element : table?.type;
      if (element?.kind !== "record") continue;
      const layout = element.layout();
      const entries = entriesOf(
        table,
        layout?.fields.find((each) => each.name === field.name)?.offset ?? -1,
        layout?.size,
      );
      if (!entries) return undefined;
      names.push(...entries);
    }
  }
  return names;
}

/** Empty when they are not known. */
export function targetsOf(knowledge: Knowledge, from: IrFunction, call: Call): IrFunction[] {
  let callee = withoutCasts(call.callee);
  if (callee.kind === "load" && callee.place.kind === "deref") callee = withoutCasts(callee.place.pointer);
  if (callee.kind !== "load") return [];
  const { place } = callee;
  const table =
    place.kind === "element" && place.base.kind === "global"
      ? knowledge.findGlobal(place.base.global.key, from.unit)
      : undefined;
  const names =
    place.kind === "field"
      ? namesOfMember(knowledge, from.unit, place.base.type, place.field)
      : table?.neverChanges
        ? entriesOf(table, 0, sizeOf(place.type))
        : undefined;
  const distinct = [...new Map(names?.map((name) => [name.join(" "), name])).values()];
  if (distinct.length > MOST_TARGETS) return [];
  const bodies = distinct.flatMap(([name, unit]) => knowledge.findFunction(name, unit) ?? []);
  // A member of the same name in another struct has another signature.
  return bodies.length < distinct.length
    ? []
    : bodies.filter(({ parameters }) => parameters.length === call.args.length);
}
