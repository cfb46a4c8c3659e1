/** What passes between a worker and its analysis process. None of it is a secret, or names another tenant's data. */
import type { FinishedAnalysis } from "../../github/work.js";
import type { Progress } from "../../scan/index.js";

export type Input =
  | {
      readonly kind: "diff";
      readonly repository: string;
      readonly base: string;
      readonly head: string;
      readonly settingsFrom: string;
      /** Present when the change edits the settings file: its new blob, or none if it is deleted. */
      readonly newSettings?: { readonly blob: string | undefined };
    }
  | { readonly kind: "files"; readonly files: Readonly<Record<string, string>> };

export interface Assignment {
  readonly input: Input;
  /** `shared` is the worker's own, reached by `get` and `put`. */
  readonly cache: { readonly directory: string; readonly maxBytes: number } | "shared" | undefined;
  readonly fresh: boolean;
  readonly plugins: readonly string[];
  /** To go in the report's `problems`. */
  readonly problems: readonly string[];
  readonly title: string;
  readonly formats: readonly DocumentFormat[];
}

export type DocumentFormat = "html" | "json" | "sarif" | "text";

export interface Product extends FinishedAnalysis {
  /** Rendered here, so that a large report never holds up a webhook. */
  readonly documents: Readonly<Partial<Record<DocumentFormat, string>>>;
}

export interface Failure {
  readonly kind: "failed";
  readonly cause: "input" | "crash" | "time" | "memory";
  readonly reason: string;
}

export type Question =
  | { readonly kind: "fetch"; readonly blobs: readonly string[] }
  | { readonly kind: "get"; readonly keys: readonly string[] }
  | { readonly kind: "put"; readonly entries: readonly (readonly [string, string])[] };

export type FromChild =
  | { readonly kind: "question"; readonly id: number; readonly question: Question }
  | { readonly kind: "progress"; readonly progress: Progress }
  | Product
  | Failure;

export type ToChild =
  | { readonly kind: "assignment"; readonly assignment: Assignment }
  | { readonly kind: "answer"; readonly id: number; readonly values: readonly (string | undefined)[] };

/** Both V8 and the watchdog say this on standard error. */
export const OUT_OF_MEMORY = "out of memory";
