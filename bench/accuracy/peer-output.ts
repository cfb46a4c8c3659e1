import type { Alarm, Place } from "./alarm.js";

/** Clang has one checker for all misuse of memory and one for streams. Only the message tells which it found. */
const MISUSES: readonly (readonly [name: string, wording: RegExp])[] = [
  ["leak", /leak|never closed/],
  ["double", /free released|release already released|already closed/],
  ["uaf", /after it is (freed|released)/],
  ["invalid", /not memory allocated|is offset by/],
];

/** Reads diagnostics in a compiler's format. Notes are the trace of the warning before them. */
export function parseDiagnostics(text: string): Alarm[] {
  const alarms: (Alarm & { trace: Place[] })[] = [];
  for (const [, file, line, level, message] of text.matchAll(/^(\S+?):(\d+):\d+: (warning|note): (.*)$/gm)) {
    const place = { file: file!, line: Number(line) };
    if (level === "note") alarms.at(-1)?.trace.push(place);
    else alarms.push({ ...place, rule: ruleOf(message!), severity: "error", trace: [] });
  }
  return alarms;
}

function ruleOf(message: string): string {
  const tag = /\[(?:-W)?([^[\]]+?)=?\]$/.exec(message)?.[1] ?? "";
  switch (tag) {
    case "unix.Malloc":
    case "unix.Stream":
      return `${tag}:${MISUSES.find(([, wording]) => wording.test(message))?.[0] ?? "other"}`;
    case "core.NullDereference":
      return message.includes("undefined") ? `${tag}:undef` : tag;
    case "core.CallAndMessage":
      return message.includes("is null") ? "core.NullCall" : tag;
    default:
      return tag;
  }
}
