import { sizeOf } from "../../c/types.js";
import type { CType } from "../../c/types.js";
import type { Target } from "../events.js";
import { tell } from "../values/story.js";
import { baseOf, constant, offsetFrom } from "../values/term.js";
import type { Atom, Origin, Term } from "../values/term.js";
import type { State } from "./state.js";

/** A struct that ends in a flexible array is as large as its initializer makes it. */
function fixedSize(type: CType): Term | undefined {
  const last = type.kind === "record" ? type.layout()?.fields.at(-1)?.type : undefined;
  const size = last?.kind === "array" && !last.length ? undefined : sizeOf(type);
  return size ? constant(size) : undefined;
}

/** The size of the object, in bytes, where it is known. */
export function extentOf({ memory }: State, base: Atom): Term | undefined {
  const { origin } = base;
  if (origin.kind === "string") return constant((origin.text.length + 1) * origin.elementSize);
  if (origin.kind === "global")
    return origin.global.type.kind === "array" || origin.global.key !== origin.global.name
      ? fixedSize(origin.global.type)
      : undefined;
  return memory.object(base).size ?? (origin.kind === "local" ? fixedSize(origin.local.type) : undefined);
}

const STORAGE: Partial<Record<Origin["kind"], Target["storage"]>> = {
  local: "local",
  global: "global",
  string: "literal",
  function: "function",
};

export function targetOf(state: State, value: Term): Target | undefined {
  const base = baseOf(value);
  if (!base || (!base.isPointer && value.constant !== 0n)) return undefined;
  const { acquired, released, ended, escaped, lent, onStack } = state.memory.object(base);
  const { origin } = base;
  const local = origin.kind === "local" ? origin.local : undefined;
  const name = local
    ? (local.text ?? local.name)
    : origin.kind === "global"
      ? origin.global.name
      : onStack
        ? "alloca"
        : "";
  const storage = STORAGE[origin.kind] ?? (onStack ? "local" : acquired ? "acquired" : "unknown");
  const start = local ? { time: 0, story: tell(local.at, () => `\`${name}\` is declared here`) } : acquired;
  return {
    storage,
    name,
    origin: start,
    acquired,
    released,
    ended,
    escaped,
    lent,
    size: extentOf(state, base),
    offset: offsetFrom(value, base),
  };
}
