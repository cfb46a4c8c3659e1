/**
 * Assertion and trace macros are often defined to nothing, unless a debugging flag is on. Their arguments are code all the
 * same, and are read in a configuration that gives the macro its other form.
 */
import { remember } from "../../common/collections.js";
import { armAt, armsOf, type Arm } from "./arms.js";
import { Preprocessed } from "./directives.js";
import { isShippedPath } from "./includes.js";
import { Macro } from "./macro.js";
import { operandOf, type Outline } from "./outline.js";

/** A use of such a macro, in the main file. */
export interface DormantUse {
  readonly name: string;
  readonly line: number;
  /** It has its other form in this unit. */
  readonly isAwake: boolean;
}

const DOES_NOTHING = /^(?:do\{\}while\(\(?\w+\)?\)|[(\s]*(?:\(void\)\(?0\)?)?\)*|\{\});?$/;
/** Without an index, a pointer, a division or a string to print, there is next to nothing that could fault. */
const MAY_FAULT = /\[|->|%s|[(,\s]\*\w|\s\/\s/;

function isEmpty(macro: Macro | undefined): boolean {
  if (!macro || macro.extent.source.text[macro.extent.start] !== "(" || macro.extent.end - macro.extent.start > 160)
    return false;
  return macro.shape.parameters?.length !== 0 && DOES_NOTHING.test(macro.shape.body.map(({ text }) => text).join(""));
}

const emptiedNames = new WeakMap<Outline, ReadonlySet<string>>();

function outlineOf({ files }: Preprocessed, { extent: { source } }: Macro): Outline | undefined {
  return isShippedPath(source.path) ? undefined : [...files].find((each) => each.source === source);
}

function hasEmptyForm(unit: Preprocessed, macro: Macro | undefined): boolean {
  const outline = macro && outlineOf(unit, macro);
  const namesIn = ({ parts }: Outline): Set<string> =>
    new Set(
      parts.flatMap((part) =>
        part.kind === "directive" && part.name === "define" && isEmpty(Macro.definedBy(part)) ? [operandOf(part)] : [],
      ),
    );
  return outline !== undefined && remember(emptiedNames, outline, () => namesIn(outline)).has(macro!.name);
}

/** The statements in the unit's active code that use a macro which some arm defines to nothing. */
export function dormantUses(unit: Preprocessed): DormantUse[] {
  const { runs, main, macros } = unit;
  const known = new Map<string, boolean>();
  return runs.flatMap(({ source, start, end }) => {
    const code = source === main?.source ? source.text.slice(start, end) : "";
    return [...code.matchAll(/^[ \t]+([A-Za-z_]\w*)[ \t]*\(/gm)].flatMap(({ 1: name = "", index: at }) => {
      if (!remember(known, name, () => hasEmptyForm(unit, macros.get(name, Infinity)))) return [];
      const statement = code.slice(at, code.indexOf(";", at) >>> 0);
      const [first, isAwake] = [source.lineAt(start + at), !isEmpty(macros.get(name, Infinity))];
      return MAY_FAULT.test(statement) ? statement.split("\n").map((_, i) => ({ name, line: first + i, isAwake })) : [];
    });
  });
}

/** The arm, beside the one that empties the macro, in which it uses its arguments. */
export function armThatWakes(unit: Preprocessed, name: string): Arm | undefined {
  const outline = outlineOf(unit, unit.macros.get(name, Infinity)!)!;
  const rival = outline.parts.find((part) => {
    if (part.kind !== "directive" || part.name !== "define" || operandOf(part) !== name) return false;
    const { body, parameters } = Macro.definedBy(part).shape;
    return body.some(({ text }) => parameters?.includes(text));
  });
  return rival && armAt(armsOf(outline), outline.source.lineAt(rival.start));
}
