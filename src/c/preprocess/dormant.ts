/**
 * Assertion and trace macros are often defined to nothing, unless a debugging flag is on. Their arguments are code all the
 * same, and are read in a configuration that gives the macro its other form.
 */
import { armAt, armsOf, type Arm } from "./arms.js";
import { Preprocessed } from "./directives.js";
import { isShippedPath } from "./includes.js";
import { Macro } from "./macro.js";
import { operandOf } from "./outline.js";

/** A use of such a macro, in the main file. */
export interface DormantUse {
  readonly name: string;
  readonly line: number;
}

const DOES_NOTHING = /^(?:do\{\}while\(\(?\w+\)?\)|[(\s]*(?:\(void\)\(?0\)?)?\)*|\{\});?$/;
/** Without an index, a pointer, a division or a string to print, there is next to nothing that could fault. */
const MAY_FAULT = /\[|->|%s|[(,\s]\*\w|\s\/\s/;

function isEmpty(macro: Macro | undefined): macro is Macro {
  if (!macro || macro.extent.source.text[macro.extent.start] !== "(" || macro.extent.end - macro.extent.start > 160)
    return false;
  return macro.shape.parameters?.length !== 0 && DOES_NOTHING.test(macro.shape.body.map(({ text }) => text).join(""));
}

/** The uses in the unit's active code of macros that are empty in `usual`. */
export function dormantUses({ runs, main }: Preprocessed, usual: Preprocessed): DormantUse[] {
  return runs.flatMap(({ source, start, end }) => {
    if (source !== main?.source) return [];

    const code = source.text.slice(start, end);
    return [...code.matchAll(/^[ \t]+([A-Za-z_]\w*)[ \t]*\(/gm)].flatMap(({ 1: name = "", index: at }) => {
      if (!isEmpty(usual.macros.get(name, Infinity))) return [];
      const statement = code.slice(at, code.indexOf(";", at) >>> 0);
      const first = source.lineAt(start + at);
      return MAY_FAULT.test(statement) ? statement.split("\n").map((_, i) => ({ name, line: first + i })) : [];
    });
  });
}

export function isAwake({ macros }: Preprocessed, name: string): boolean {
  const macro = macros.get(name, Infinity);
  return macro !== undefined && !isEmpty(macro);
}

/** The arm, beside the one that empties the macro, in which it uses its arguments. */
export function armThatWakes(unit: Preprocessed, name: string): Arm | undefined {
  const { source } = unit.macros.get(name, Infinity)!.extent;
  const outline = [...unit.files].find((each) => each.source === source);
  if (!outline || isShippedPath(source.path)) return undefined;
  const rival = outline.parts.find((part) => {
    if (part.kind !== "directive" || part.name !== "define" || operandOf(part) !== name) return false;
    const { body, parameters } = Macro.definedBy(part).shape;
    return body.some(({ text }) => parameters?.includes(text));
  });
  return rival && armAt(armsOf(outline), source.lineAt(rival.start));
}
