import type { TranslationUnit } from "../ir/api.js";

export interface TextFile {
  readonly path: string;
  /** Decoded. */
  readonly text: string;
  /** A unit in which the line is active, if one can be had. Called only when a pattern needs what C makes of a name. */
  unit(line: number): TranslationUnit;
  /** Every path in the tree. Called only for an include that looks misspelled. */
  paths(): Iterable<string>;
}
