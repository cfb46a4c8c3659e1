/**
 * Z3 through its raw, synchronous exports: the documented asynchronous `eval_smtlib2_string` corrupts its input.
 * Each query gets a new context, because models depend on earlier queries, and is limited by `rlimit` rather than
 * by the clock, so that answers repeat.
 */
import { readValues } from "./smt.js";
import type { Query } from "./smt.js";

export type Answer =
  { readonly kind: "sat"; readonly values: readonly bigint[] } | { readonly kind: "unsat" | "unknown" };

interface Emscripten {
  readonly HEAPU8: Uint8Array;
  _malloc(bytes: number): number;
  _free(pointer: number): void;
  _Z3_mk_config(): number;
  _Z3_del_config(config: number): void;
  _Z3_mk_context(config: number): number;
  _Z3_del_context(context: number): void;
  _Z3_eval_smtlib2_string(context: number, text: number): number;
  UTF8ToString(pointer: number): string;
}

/** About a third of a second. */
const RESOURCE_LIMIT = 1_000_000;

/** One for the process: it is 35 MB of WebAssembly, and holds nothing between queries. */
let loading: Promise<Emscripten> | undefined;

async function load(): Promise<Emscripten> {
  const { init } = await import("z3-solver");
  const { em }: { em: Emscripten } = await init();
  return em;
}

function send(z3: Emscripten, context: number, commands: string): string {
  const bytes = Buffer.from(`${commands}\0`, "latin1");
  const pointer = z3._malloc(bytes.length);
  z3.HEAPU8.set(bytes, pointer);
  const reply = z3.UTF8ToString(z3._Z3_eval_smtlib2_string(context, pointer));
  z3._free(pointer);
  return reply.trim();
}

export async function askZ3({ text, unknowns }: Query): Promise<Answer> {
  const z3 = await (loading ??= load());
  const config = z3._Z3_mk_config();
  const context = z3._Z3_mk_context(config);
  try {
    // Z3 carries on after an error and may still say `sat`, so only a bare answer counts.
    const reply = send(z3, context, `(set-option :rlimit ${RESOURCE_LIMIT})(set-logic QF_BV)${text}(check-sat)`);
    if (reply !== "sat") return { kind: reply === "unsat" ? "unsat" : "unknown" };
    const names = unknowns.map((_, index) => `x${index}`).join(" ");
    return { kind: "sat", values: names ? readValues(send(z3, context, `(get-value (${names}))`)) : [] };
  } finally {
    z3._Z3_del_context(context);
    z3._Z3_del_config(config);
  }
}
