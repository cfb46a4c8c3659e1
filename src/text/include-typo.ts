import type { RawToken } from "../c/index.js";
import type { Rule } from "../finding/finding.js";
import { editDistance } from "../finding/nearest.js";
import { lookalikeHeaders, standardHeaders } from "./known-headers.js";
import type { TextFile } from "./text-file.js";
import type { TextFinding } from "./text-finding.js";
import type { FileTokens } from "./tokens/file-tokens.js";

export const includeTypo: Rule = {
  id: "include-typo",
  summary: "An included header's name is a near miss of a standard one",
  description: `Reports a header in angle brackets that the repository does not hold, and whose name is one slip away from
a header of ISO C or POSIX. The finding carries the corrected spelling.

Two neighbouring letters swapped, a letter doubled or a comma for the dot is an error. Any other letter added, dropped
or changed is a warning, since a library that is installed elsewhere could have that name.

Left alone are real headers of other platforms and libraries, such as \`<direct.h>\` and \`<xlocale.h>\`; a name that
differs in its first letter, which is how libraries name theirs; a name that differs only in letter case; a header
that \`__has_include\` or a \`HAVE_\` macro tests for; and any file that includes the standard header too.`,
  advice: "Correct the header's name.",
  examples: {
    bad: `#include <stdoi.h>

int main(void)
{
    puts("hello");
    return 0;
}
`,
    good: `#include <stdio.h>

int main(void)
{
    puts("hello");
    return 0;
}
`,
  },
};

const ANGLED_INCLUDE = /include[ \t]*<([^>\n]{1,40})>/g;
/** Among shorter names, one changed letter gives too many real words. */
const SHORTEST_CHANGED_STEM = 5;

interface Correction {
  readonly header: string;
  readonly isCertain: boolean;
}

export function includeTypos(file: TextFile, tokens: FileTokens): TextFinding[] {
  const written = new Set(Array.from(file.text.matchAll(ANGLED_INCLUDE), (match) => match[1]!));
  const corrections = new Map<string, Correction>();
  for (const name of written) {
    const correction = correctionOf(name);
    if (correction && !written.has(correction.header) && !isAccountedFor(name, file)) {
      corrections.set(`<${name}>`, correction);
    }
  }
  if (corrections.size === 0) return [];
  return tokens.sequences.directives.flatMap(([, word, token]) => {
    const correction = word?.text === "include" && token && corrections.get(token.text);
    return correction ? [findingAt(token, correction, file.path)] : [];
  });
}

export function correctionOf(written: string): Correction | undefined {
  const name = written.toLowerCase().replaceAll("\\", "/");
  if (standardHeaders.has(name) || lookalikeHeaders.has(name)) return undefined;
  const corrections = [...standardHeaders]
    .filter((header) => Math.abs(header.length - name.length) <= 1 && editDistance(name, header) === 1)
    .filter((header) => !differsInFirstLetter(stemOf(name), stemOf(header)))
    .map((header) => ({ header, isCertain: isSlipOfTheFingers(name, header) }))
    .filter(({ header, isCertain }) => isCertain || isLikelyMisspelling(name, header));
  return corrections.find(({ isCertain }) => isCertain) ?? corrections[0];
}

/** The two are one edit apart. */
function isSlipOfTheFingers(name: string, header: string): boolean {
  const sorted = (text: string): string => Array.from(text).toSorted().join("");
  const undoubled = (text: string): string => text.replace(/(.)\1/g, "$1");
  const isDoubled = name.length > header.length && name.endsWith(".h") && undoubled(name) === undoubled(header);
  return sorted(name) === sorted(header) || isDoubled || name.replace(",", ".") === header;
}

function isLikelyMisspelling(name: string, header: string): boolean {
  const [written, standard] = [stemOf(name), stemOf(header)];
  return /^[a-z/]+\.h$/.test(name) && (standard.length >= SHORTEST_CHANGED_STEM || written === `${standard}s`);
}

/** That is how libraries name theirs: Lua's `llimits.h`, Microsoft's `tchar.h`. */
function differsInFirstLetter(a: string, b: string): boolean {
  return a !== b && (a.slice(1) === b || a === b.slice(1) || a.slice(1) === b.slice(1));
}

function stemOf(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1).replace(/\.h$/, "");
}

/** The tree holds the header or its template, or the code tests whether it exists. */
function isAccountedFor(name: string, file: TextFile): boolean {
  const macro = `HAVE_${name.toUpperCase().replace(/\W/g, "_")}`;
  if (file.text.includes(macro) || file.text.replace(/[ \t]/g, "").includes(`__has_include(<${name}>`)) return true;
  const suffix = `/${name.toLowerCase().replaceAll("\\", "/")}`;
  for (const path of file.paths()) {
    if (`/${path.toLowerCase()}`.replace(/\.(?:in|cmake)$/, "").endsWith(suffix)) return true;
  }
  return false;
}

function findingAt(token: RawToken, { header, isCertain }: Correction, path: string): TextFinding {
  const { line, column, endLine, endColumn } = token;
  const text = `<${header}>`;
  return {
    rule: includeTypo.id,
    severity: isCertain ? "error" : "warning",
    message: `\`${token.text}\` is not a known header; did you mean \`${text}\`?`,
    file: path,
    line,
    column,
    function: "",
    subject: token.text,
    trace: [{ file: path, line, column, message: `\`${token.text}\` is neither standard nor in the repository` }],
    advice: includeTypo.advice,
    fix: { description: `Include \`${text}\``, edits: [{ line, column, endLine, endColumn, text }] },
  };
}
