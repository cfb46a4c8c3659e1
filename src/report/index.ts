import type { Rule } from "../finding/finding.js";
import type { Report } from "../finding/report.js";

export const formats = ["text", "json", "sarif", "html"] as const;
export type Format = (typeof formats)[number];

export interface RenderOptions {
  /** The decoded text of the files that findings name, by path. */
  readonly sources?: Readonly<Record<string, string>>;
  /** For the rule descriptions in SARIF and HTML. A rule that is not here is described from its findings. */
  readonly rules?: readonly Rule[];
  /** Terminal colours, in `text`. */
  readonly colour?: boolean;
  /** The product's version, in `sarif`. */
  readonly version?: string;
  /** What was reviewed, in `html`. */
  readonly title?: string;
}

/** The whole document, ending in a newline. */
export declare function renderReport(format: Format, report: Report, options?: RenderOptions): string;

/** The `Content-Security-Policy` to serve the HTML report with. */
export declare function htmlSecurityPolicy(): string;

/** For `cverify rules`. */
export declare function renderRuleList(rules: readonly Rule[], colour?: boolean): string;

/** For `cverify explain`. */
export declare function renderExplanation(rule: Rule, colour?: boolean): string;

/** Makes control characters visible, so that text from a repository cannot drive a terminal. */
export declare function printable(text: string): string;
