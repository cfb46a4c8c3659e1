/** A tree of files. Paths are relative and use `/`. */
export interface FileSet {
  paths(): Iterable<string>;
  /** Undefined when the file cannot be had. */
  read(path: string): Uint8Array | undefined;
  /** Equal ids mean equal bytes. Undefined turns sharing between trees off for that file. */
  contentId(path: string): string | undefined;
}
