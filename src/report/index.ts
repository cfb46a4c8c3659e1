import type { Report } from "../finding/report.js";
import { renderHtml } from "./html/page.js";
import type { RenderOptions } from "./options.js";
import { printableJson } from "./printable.js";
import { renderSarif } from "./sarif.js";
import { renderText } from "./text.js";

export { htmlSecurityPolicy } from "./html/page.js";
export type { RenderOptions } from "./options.js";
export { printable } from "./printable.js";
export { withIncomplete } from "./summary.js";
export { renderExplanation, renderRuleList } from "./rule-pages.js";

export const formats = ["text", "json", "sarif", "html"] as const;
export type Format = (typeof formats)[number];

const RENDERERS: Readonly<Record<Format, (report: Report, options: RenderOptions) => string>> = {
  text: renderText,
  json: printableJson,
  sarif: renderSarif,
  html: renderHtml,
};

/** The whole document, ending in a newline. */
export function renderReport(format: Format, report: Report, options: RenderOptions = {}): string {
  return RENDERERS[format](report, options);
}
