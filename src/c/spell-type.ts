import type { CType } from "./types.js";

/** A type as C writes it, by its typedef name where it has one: `const char *`, `int (*)(void)`. */
export function spellType(type: CType, declarator = ""): string {
  const qualifiers = `${type.isConst ? "const " : ""}${type.isVolatile ? "volatile " : ""}`;
  const named = (name: string): string => `${qualifiers}${name}${/^$|^\[/.test(declarator) ? "" : " "}${declarator}`;
  if (type.alias !== undefined) return named(type.alias);
  switch (type.kind) {
    case "void":
      return named("void");
    case "integer":
    case "float":
    case "unknown":
      return named(type.name);
    case "record":
      return named(`${type.isUnion ? "union" : "struct"} ${type.tag || "<anonymous>"}`);
    case "pointer": {
      const { target } = type;
      const inner = `*${qualifiers}${declarator}`.trimEnd();
      const bindsTighter = target.alias === undefined && (target.kind === "array" || target.kind === "function");
      return spellType(target, bindsTighter ? `(${inner})` : inner);
    }
    case "array":
      return spellType(type.element, `${declarator}[${type.length ?? ""}]`);
    case "function": {
      const parameters = [...(type.parameters ?? []).map((each) => spellType(each)), ...(type.variadic ? ["..."] : [])];
      return spellType(type.result, `${declarator}(${parameters.join(", ") || (type.parameters ? "void" : "")})`);
    }
  }
}
