import type * as z from "zod";
import { nearest } from "../finding/nearest.js";
import { patternMistake, textRules } from "../text/index.js";
import { listOf, settingsJsonSchema, type SchemaNode, type SettingsFile } from "./schema.js";

export interface Mistake {
  /** The keys and indexes that lead to it. */
  readonly path: readonly PropertyKey[];
  /** Goes on from the key's name. */
  readonly problem: string;
}

const TYPE_NAMES: Readonly<Record<string, string>> = {
  string: "text",
  number: "a number",
  int: "a whole number",
  boolean: "`true` or `false`",
  array: "a list, with `- ` before each entry",
  object: "a set of `key: value` lines",
  record: "a set of `key: value` lines",
};

/** Spellings from other tools, which no likeness of letters would lead to ours. */
const SYNONYMS: Readonly<Record<string, string>> = {
  exclude: "ignore",
  "fail-on": "block-on",
  checks: "rules",
  macros: "defines",
  pattern: "match",
  name: "id",
  free: "release",
  level: "severity",
  false: "off",
  disabled: "off",
  ignore: "off",
  none: "never",
  off: "never",
  info: "note",
};

function suggestion(typed: string, valid: readonly string[]): string | undefined {
  const synonym = Object.hasOwn(SYNONYMS, typed) ? SYNONYMS[typed]! : "";
  return valid.includes(synonym) ? synonym : nearest(typed, valid);
}

function shown(value: unknown): string {
  if (value === null || value === "") return "empty";
  if (typeof value === "object") return Array.isArray(value) ? "a list" : "a set of keys";
  const text = typeof value === "string" ? value : JSON.stringify(value);
  return `\`${text.length > 60 ? `${text.slice(0, 60)}...` : text}\``;
}

function keysAt(path: readonly PropertyKey[]): string[] {
  let node: SchemaNode | undefined = settingsJsonSchema();
  for (const key of path) node = typeof key === "number" ? node?.items : node?.properties?.[String(key)];
  return Object.keys(node?.properties ?? {});
}

/** Words a schema issue for the person who wrote the file. The issue must carry its input. */
export function mistakesOf(issue: z.core.$ZodIssue, within: readonly PropertyKey[] = []): Mistake[] {
  const path = [...within, ...issue.path];
  const value = issue.input;
  const say = (problem: string): Mistake[] => [{ path, problem }];
  if (value === undefined) return say("is missing");
  switch (issue.code) {
    case "unrecognized_keys":
      return issue.keys.map((key) => ({
        path: [...path, key],
        problem: /^plug-?ins?$/.test(key)
          ? "is not a setting: a repository cannot load plugins, only the operator or the command line can"
          : `is not a setting; did you mean \`${suggestion(key, keysAt(path))}\`?`,
      }));
    case "invalid_value": {
      const valid = issue.values.map(String);
      const meant = suggestion(shown(value).replaceAll("`", ""), valid);
      return say(`cannot be ${shown(value)}; did you mean \`${meant}\`? The choices are ${valid.join(", ")}.`);
    }
    case "invalid_union": {
      if (!Array.isArray(value)) return say(`must be text or a list of texts, but is ${shown(value)}`);
      return (issue.errors.at(-1) ?? []).flatMap((inner) => mistakesOf(inner, path));
    }
    case "invalid_type":
      return say(`must be ${TYPE_NAMES[issue.expected] ?? issue.expected}, but is ${shown(value)}`);
    case "too_big": {
      if (typeof value === "number") return say(`cannot be ${value}; the most is \`${issue.maximum}\``);
      return say(`has more than ${issue.maximum} ${Array.isArray(value) ? "entries" : "characters"}`);
    }
    case "too_small":
      return say(typeof value === "number" ? `cannot be ${value}; the least is \`${issue.minimum}\`` : "is empty");
    default:
      return say(`${issue.message}, but is ${shown(value)}`);
  }
}

/** What the schema cannot see: the names of rules, and the pattern language. */
export function meaningMistakes(file: SettingsFile, ruleIds: readonly string[]): Mistake[] {
  const mistakes: Mistake[] = [];
  const known = new Set([...ruleIds, ...textRules.map((rule) => rule.id)]);
  for (const [index, { id, match, where }] of (file.patterns ?? []).entries()) {
    const add = (problem: string, ...keys: PropertyKey[]): number =>
      mistakes.push({ path: ["patterns", index, ...keys], problem });
    if (known.has(id)) add(`cannot be \`${id}\`, which is another rule's name`, "id");
    known.add(id);
    const inPattern = patternMistake({ match });
    if (inPattern) add(`is not valid: ${inPattern}`, "match");
    for (const [position, condition] of listOf(inPattern ? [] : where).entries()) {
      const inCondition = patternMistake({ match, where: [condition] });
      if (inCondition) add(`is not valid: ${inCondition}`, "where", ...(Array.isArray(where) ? [position] : []));
    }
  }
  for (const id of Object.keys(file.rules ?? {}).filter((each) => !known.has(each))) {
    mistakes.push({ path: ["rules", id], problem: `is not a rule; did you mean \`${nearest(id, known)}\`?` });
  }
  for (const [index, entry] of (file.allocators ?? []).entries()) {
    for (const key of ["allocate", "release"] as const) {
      if (listOf(entry[key]).length === 0) mistakes.push({ path: ["allocators", index, key], problem: "is empty" });
    }
  }
  return mistakes;
}
