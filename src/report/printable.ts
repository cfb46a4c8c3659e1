/** Control characters, and the marks that reorder or hide what a reader sees. Tabs and line feeds are not here. */
const UNSAFE = /[^\P{Cc}\t\n]|[\u061C\u200B\u200E\u200F\u2028-\u202E\u2066-\u2069\uFEFF]|\p{Cs}/gu;

function escaped(character: string): string {
  return `<U+${character.codePointAt(0)!.toString(16).toUpperCase().padStart(4, "0")}>`;
}

/** Makes control characters visible, so that text from a repository cannot drive a terminal. Lines stay lines. */
export function printable(text: string): string {
  return text.replace(UNSAFE, escaped);
}

/** For a name or message, which must not start a line that could pass for one of ours. */
export function printableLine(text: string): string {
  return printable(text).replace(/[\t\n]/g, escaped);
}

/** JSON.stringify leaves some of these characters raw. As escapes they read back the same. */
export function printableJson(value: unknown): string {
  const asEscape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return `${JSON.stringify(value, undefined, 2).replace(UNSAFE, asEscape)}\n`;
}
