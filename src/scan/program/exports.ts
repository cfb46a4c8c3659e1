/** The functions that a file marks for export from a library, going by its text as written. */

/** A mark is found by its end, which spares trying every word from its start. */
const MARK = /(?:EXPORT|_API|_PUBLIC|_EXTERN)\b(?<=\b[A-Z\d_]+)|\bdllexport\b|visibility\s*\(\s*"default"/g;
const NAME = /\b([A-Za-z_]\w*[a-z]\w*)\s*\((?!\s*[(*"])/g;
const LONGEST_HEAD = 300;

export function exportedNames(text: string): Set<string> {
  const names = new Set(Array.from(text.matchAll(/^EXPORT_SYMBOL\w*\s*\(\s*(\w+)/gm), ([, name]) => name!));
  for (const { index, 0: mark } of text.matchAll(MARK)) {
    const line = text.slice(text.lastIndexOf("\n", index) + 1, index).replace(/\w+$/, "");
    const [head = ""] = text.slice(index + mark.length, index + LONGEST_HEAD).split(/[;{#]/, 1);
    const name = /^\s|^[#/*]|\b(?:static|typedef)\b/.test(line) ? undefined : [...head.matchAll(NAME)][0]?.[1];
    if (name !== undefined) names.add(name);
  }
  return names;
}
