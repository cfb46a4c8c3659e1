const MAX_LENGTH = 600;
const COMMAND = /^ {0,3}\/cverify(?:[ \t](.*))?$/i;
const FENCE = /^ {0,3}(`{3,}|~{3,})/;
const QUOTING_TAG = /<(\/?)(?:blockquote|pre|code)\b|<!--|-->/gi;

/**
 * What follows `/cverify` on the first line that starts with it, unless that line is quoted, code or hidden. This
 * runs on strangers' text while a webhook waits, so it is one pass over the lines and no Markdown parser.
 */
export function commandIn(body: string): string | undefined {
  let fence: string | undefined;
  let inQuote = false;
  let openTags = 0;
  for (const line of body.split(/\r\n?|\n/)) {
    const run = FENCE.exec(line)?.[1];
    if (fence !== undefined) {
      if (run?.startsWith(fence) && line.trim() === run) fence = undefined;
      continue;
    }
    fence = run;
    // A quotation runs on to the next blank line, with or without its marks.
    inQuote = line.trim() !== "" && run === undefined && (inQuote || line.trimStart().startsWith(">"));
    const command = COMMAND.exec(line);
    if (command !== null && !inQuote && openTags === 0) return (command[1] ?? "").trim().slice(0, MAX_LENGTH);
    for (const [tag, slash] of line.matchAll(QUOTING_TAG)) {
      openTags = Math.max(0, openTags + (slash === "/" || tag === "-->" ? -1 : 1));
    }
  }
  return undefined;
}
