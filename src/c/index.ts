export { decode, type Decoded, type Encoding } from "./decode.js";
export { scanDefinitions, type DefinedName } from "./definitions.js";
export type { FileSet } from "./files.js";
export { limits } from "./limits.js";
export type { Location, Span } from "./location.js";
export { lex, type RawToken, type RawTokenKind } from "./raw-tokens.js";
export * from "./types.js";
export { spellType } from "./spell-type.js";
