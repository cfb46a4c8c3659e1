import { createRequire } from "node:module";
import type Parser from "tree-sitter";

/** Loaded on first use, because a review that is answered from the cache parses nothing. It keeps no state between parses. */
let parser: Parser | undefined;

export function parseText(text: string): Parser.Tree {
  if (!parser) {
    const require = createRequire(import.meta.url);
    const TreeSitter = require("tree-sitter") as typeof Parser;
    const grammar = require("tree-sitter-c") as Parser.Language;
    parser = new TreeSitter();
    // Given node types, the binding generates a class for each at start-up. A cursor needs none.
    parser.setLanguage({ name: grammar.name, language: grammar.language, nodeTypeInfo: [] });
  }
  return parser.parse(text);
}
