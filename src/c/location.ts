/**
 * Where the reader sees a token. One from a macro's body stands at the outermost invocation;
 * one passed as a macro's argument keeps its own place.
 */
export interface Location {
  readonly file: string;
  readonly line: number;
  /** In Unicode code points, from 1. */
  readonly column: number;
  /** The outermost macro whose body supplied the token. */
  readonly macro?: string;
}

/** Source text from `start` up to, not including, the end position. */
export interface Span {
  readonly start: Location;
  readonly endLine: number;
  readonly endColumn: number;
}
