import type { Location } from "../../c/location.js";
import type { Call, Expr } from "../../ir/ir.js";
import type { Window } from "../memory/memory.js";
import type { Term } from "../values/term.js";
import type { Located } from "./expressions.js";

export interface Argument extends Omit<Located, "address"> {
  readonly value: Term;
  readonly expr: Expr;
  /** Set when it points to a member that is no struct, beyond which a callee has no business. */
  readonly member?: Window | undefined;
}

export interface CallSite {
  readonly call: Call;
  readonly at: Location;
  /** The callee as a message names it. */
  readonly callee: string;
  readonly args: readonly Argument[];
}
