import type { Terminator } from "../../ir/ir.js";
import { ADDRESS } from "../values/atoms.js";
import type { Term } from "../values/term.js";
import { evaluate, isAggregate, nominalSize } from "./expressions.js";
import { State } from "./state.js";

/** Copies a returned struct out of the locals that are about to end. */
function returnedStorage({ run, memory }: State, address: Term, size: number): Term {
  const storage = run.atoms.resource("result", ADDRESS);
  memory.insert(storage, memory.extract(address, size));
  return storage;
}

/** Ends a path at a `return`, leaving its value in `state.result`. */
export function leave(state: State, exit: Extract<Terminator, { kind: "return" }>): void {
  const expr = exit.value;
  const value = expr && evaluate(state, expr);
  if (!state.alive) return;
  if (expr && value)
    state.result = isAggregate(expr.type) ? returnedStorage(state, value, nominalSize(expr.type)) : value;
  state.run.purpose.leave(state, exit, value);
}
