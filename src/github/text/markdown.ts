/**
 * Text from a repository or a user, made inert for GitHub's Markdown. A backslash stops markup but not a mention, an
 * issue reference or a bare link, so words that could be those go into code spans. Everything is kept to one line,
 * so that nothing can begin a block, a marker or another bot's command.
 */

const UNPRINTABLE = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]+/gu;
const LIVE_WORD = /@|#\d|:\/\/|www\.|gh-\d|:[\w+-]+:|^\/\w|^[0-9a-f]{7,40}\W*$/i;
const MARKUP = /[\\`*_[\]<>&~|$#!]/g;

export function oneLine(text: string): string {
  return text.replace(UNPRINTABLE, " ");
}

function backticksAround(text: string, least: number): string {
  const longest = (text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 0);
  return "`".repeat(Math.max(least, longest + 1));
}

export function code(text: string): string {
  const content = oneLine(text) || " ";
  const ticks = backticksAround(content, 1);
  const pad = content.includes("`") ? " " : "";
  return `${ticks}${pad}${content}${pad}${ticks}`;
}

/** Plain text in which source text stands between backticks, as in a finding's message. */
export function prose(text: string, maxBytes = 1000): string {
  const pieces: { isCode: boolean; text: string }[] = [];
  const add = (isCode: boolean, piece: string): void => {
    const last = pieces.at(-1);
    // Two spans side by side would read as one with a longer fence.
    if (last?.isCode === isCode) last.text += piece;
    else if (piece !== "") pieces.push({ isCode, text: piece });
  };
  for (const [index, part] of oneLine(truncate(text, maxBytes))
    .trim()
    .split(/`([^`]+)`/)
    .entries()) {
    if (index % 2 === 1) add(true, part);
    else for (const word of part.split(/([ `])/)) if (word !== "") add(word === "`" || LIVE_WORD.test(word), word);
  }
  return pieces
    .map((piece) => (piece.isCode ? code(piece.text) : piece.text.replace(MARKUP, "\\$&")))
    .join("")
    .replace(/^(\d*)([-+=.)])/, "$1\\$2");
}

/** The lines as they are. The caller sees to it that none could pass for a marker or a command. */
export function fenced(language: string, lines: readonly string[]): string {
  const fence = backticksAround(lines.join("\n"), 3);
  return [fence + language, ...lines, fence].join("\n");
}

/** GitHub counts some limits in bytes although it documents characters. No character is cut in two. */
export function truncate(text: string, maxBytes: number): string {
  if (Buffer.byteLength(text) <= maxBytes) return text;
  const { read } = new TextEncoder().encodeInto(text, new Uint8Array(maxBytes - Buffer.byteLength("…")));
  return `${text.slice(0, read)}…`;
}

/** As many whole lines as fit, then a count of the rest. Cutting inside a line could open a code span's text up. */
export function linesWithin(lines: readonly string[], maxBytes: number): string {
  let room = maxBytes - 40;
  const cut = lines.findIndex((line) => (room -= Buffer.byteLength(line) + 1) < 0);
  return cut < 0 ? lines.join("\n") : `${lines.slice(0, cut).join("\n")}\n\n… and ${lines.length - cut} more.`;
}

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** A commit of a repository, for links into its files. */
export interface Revision {
  readonly htmlUrl: string;
  readonly sha: string;
}

export function placeLink(revision: Revision, { file, line }: { file: string; line: number }): string {
  const label = code(`${truncate(file, 200)}:${line}`);
  // The analyzer's own headers, such as <stdio.h>, are in no repository.
  if (file.startsWith("<")) return label;
  const path = encodeURIComponent(Buffer.from(file).toString())
    .replaceAll("%2F", "/")
    .replace(/[()*!']/g, (character) => `%${character.charCodeAt(0).toString(16)}`);
  return path.length > 600 ? label : `[${label}](${revision.htmlUrl}/blob/${revision.sha}/${path}#L${line})`;
}
