/** One finding as a review comment, or as a section of a review's body, through the states of its life. */
import type { Finding, Severity } from "../../finding/finding.js";
import { code, linesWithin, placeLink, prose, truncate, type Revision } from "./markdown.js";
import { digest, marker, type Section } from "./markers.js";

const LABELS: Readonly<Record<Severity, string>> = { error: "Error", warning: "Warning", note: "Note" };
const FOLD_START = "<details><summary>The finding</summary>\n\n";
const FOLD_END = "\n\n</details>";

/** Names a finding in markers and in `/cverify ignore`. */
export function idOf(finding: Finding): string {
  return digest(finding.fingerprint);
}

export function headline(finding: Finding, maxBytes?: number): string {
  return `**${LABELS[finding.severity]}** ${code(truncate(finding.rule, 80))}: ${prose(finding.message, maxBytes)}`;
}

export interface Layout {
  readonly maxBytes: number;
  /** Away from its line, a finding has to say where it is. */
  readonly inline: boolean;
  /** A suggestion or a patch. */
  readonly fix?: string;
}

export function openText(finding: Finding, revision: Revision, { maxBytes, inline, fix }: Layout): string {
  const id = idOf(finding);
  const { rule, file } = finding;
  const share = Math.min(1000, Math.floor(maxBytes / 16));
  const values = Object.entries(finding.values ?? {}).map(([name, value]) => `\`${name} = ${value}\``);
  const opening = [
    marker("finding", { id, state: "open", rule, file: digest(file), function: digest(finding.function) }),
    inline ? headline(finding, share) : `${headline(finding, share)} (${placeLink(revision, finding)})`,
  ].join("\n");
  const closing = [
    values.length > 0 && `It happens with ${prose(values.join(", "), share)}.`,
    `**How to fix:** ${prose(finding.advice, share)}`,
    finding.fix !== undefined &&
      fix !== undefined &&
      `Proposed edit: ${prose(finding.fix.description, share)}\n\n${fix}`,
    `<sub>Not a bug? A maintainer can ${inline ? "reply `/cverify ignore" : `comment \`/cverify ignore ${id}`} REASON\`.</sub>`,
  ]
    .filter((paragraph) => paragraph !== false)
    .join("\n\n");
  const steps = finding.trace.map(
    (step, index) => `${index + 1}. ${placeLink(revision, step)} ${prose(step.message, share)}`,
  );
  const trace = linesWithin(steps, maxBytes - Buffer.byteLength(opening + closing));
  return [opening, trace.trim(), closing].filter((part) => part !== "").join("\n\n");
}

export interface Closure {
  readonly state: "fixed" | "ignored" | "suppressed" | "older";
  /** Markdown. */
  readonly status: string;
}

/** Says why the finding no longer stands, above its folded text. */
export function closedText(section: Section, { state, status }: Closure): string {
  const fields = Object.entries({ ...section.fields, state }).filter(([, value]) => value !== undefined);
  const text = section.text.replaceAll("\r\n", "\n");
  const fold = text.indexOf(`\n${FOLD_START}`);
  const original = fold < 0 ? text : text.slice(fold + 1 + FOLD_START.length, -FOLD_END.length);
  const inert = original.replace(/^(`{3,})suggestion$/m, "$1c").replace(/\n\n<sub>.*$/, "");
  return `${marker("finding", Object.fromEntries(fields))}\n${status}\n\n${FOLD_START}${inert}${FOLD_END}`;
}
