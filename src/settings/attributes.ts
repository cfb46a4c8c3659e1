import { decode } from "../c/decode.js";
import { loadGlobs, type Matcher } from "./globs.js";

export type Attribute = "linguist-vendored" | "linguist-generated";

/** Undefined where the attribute is neither set nor unset for that path. */
export type AttributeLookup = (path: string, attribute: Attribute) => boolean | undefined;

interface Assignment {
  readonly attribute: string;
  readonly value: boolean | undefined;
  readonly matches: Matcher;
}

const LINE = /^\s*(?:"((?:[^"\\]|\\.)+)"|([^\s#"]\S*))\s+(.*)$/;
const ASSIGNMENT = /^([-!]?)(linguist-vendored|linguist-generated)(?:=(.*))?$/;
/** Git passes over longer lines too. */
const LONGEST_LINE = 2048;

/** As in git, a later line wins over an earlier one, and a deeper file over one above it. */
export async function readAttributes(files: ReadonlyMap<string, Uint8Array>): Promise<AttributeLookup> {
  const assignments: Assignment[] = [];
  for (const [path, bytes] of [...files].toSorted(([a], [b]) => a.length - b.length)) {
    const decoded = decode(bytes);
    const lines = decoded.kind === "text" ? decoded.text.split("\n") : [];
    const folder = path.slice(0, path.lastIndexOf("/") + 1);
    for (const line of lines.filter((each) => each.length < LONGEST_LINE && each.includes("linguist-"))) {
      const [, quoted, plain, words = ""] = LINE.exec(line) ?? [];
      for (const word of words.split(/\s+/)) {
        const [, sign, attribute, given] = ASSIGNMENT.exec(word) ?? [];
        if (attribute === undefined) continue;
        const inFolder = (await loadGlobs()).files(quoted ?? plain!);
        assignments.push({
          attribute,
          value: sign === "!" ? undefined : sign === "" && given !== "false",
          matches: (file) => file.startsWith(folder) && inFolder(file.slice(folder.length)),
        });
      }
    }
  }
  return (path, attribute) => assignments.findLast((each) => each.attribute === attribute && each.matches(path))?.value;
}
