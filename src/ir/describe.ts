import { spellType } from "../c/spell-type.js";
import { binaryPrecedence } from "../c/syntax/precedence.js";
import type { Expr, Place } from "./ir.js";

const PREFIX = 20;
const POSTFIX = 21;

interface Phrase {
  readonly text: string;
  readonly precedence: number;
}

/** An operand as its author would write it: `p->next`, `buf[i]`, `NULL`, `strlen(name) + 1`. */
export function describe(operand: Expr | Place): string {
  return phrase(operand).text;
}

function atom(text: string): Phrase {
  return { text, precedence: POSTFIX };
}

/** Source text binds loosely when it has an operator, and so a space, outside all brackets. */
function quoted(text: string): Phrase {
  let outer = text;
  for (let before = ""; before !== outer;)
    [before, outer] = [outer, outer.replace(/\([^()]*\)|\[[^[\]]*\]|'.+?'/g, "")];
  return { text, precedence: outer.includes(" ") ? 0 : /^[-+*&!~]/.test(text) ? PREFIX : POSTFIX };
}

function within(operand: Expr | Place, precedence: number): string {
  const inner = phrase(operand);
  return inner.precedence < precedence ? `(${inner.text})` : inner.text;
}

function prefix(operator: string, operand: Expr | Place): Phrase {
  return { text: operator + within(operand, PREFIX), precedence: PREFIX };
}

function infix(left: Expr, operator: string, right: Expr): Phrase {
  const precedence = binaryPrecedence.get(operator) ?? 0;
  return { text: `${within(left, precedence)} ${operator} ${within(right, precedence + 1)}`, precedence };
}

function phrase(node: Expr | Place): Phrase {
  switch (node.kind) {
    case "local":
      return quoted(node.local.text ?? node.local.name);
    case "global":
      return atom(node.global.name);
    case "string":
      return atom(JSON.stringify(node.text.length > 40 ? `${node.text.slice(0, 37)}...` : node.text));
    case "deref": {
      const { pointer } = node;
      if (pointer.kind !== "offset" || pointer.operator !== "+") return prefix("*", pointer);
      return atom(`${within(pointer.pointer, POSTFIX)}[${describe(pointer.index)}]`);
    }
    case "field": {
      const { base, field } = node;
      const isArrow = base.kind === "deref" && base.pointer.kind !== "offset";
      return atom(
        isArrow ? `${within(base.pointer, POSTFIX)}->${field.name}` : `${within(base, POSTFIX)}.${field.name}`,
      );
    }
    case "element":
      return atom(`${within(node.base, POSTFIX)}[${describe(node.index)}]`);
    case "integer":
      if (node.text !== undefined) return quoted(node.text);
      return quoted(node.type.kind === "pointer" && node.value === 0n ? "NULL" : String(node.value));
    case "float":
      return quoted(/^-?\d+$/.test(String(node.value)) ? `${node.value}.0` : String(node.value));
    case "load":
      return phrase(node.place);
    case "address": {
      const decayed = node.type.kind === "pointer" && node.place.type.kind === "array";
      return decayed && node.type.target !== node.place.type ? phrase(node.place) : prefix("&", node.place);
    }
    case "function":
      return atom(node.name);
    case "unary":
      return prefix(node.operator, node.operand);
    case "binary":
    case "compare":
      return infix(node.left, node.operator, node.right);
    case "offset":
      return infix(node.pointer, node.operator, node.index);
    case "distance":
      return infix(node.left, "-", node.right);
    case "cast":
      return node.explicit ? prefix(`(${spellType(node.type)})`, node.operand) : phrase(node.operand);
    case "unknown":
      return atom(node.name ?? "?");
  }
}
