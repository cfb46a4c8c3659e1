import type { Check, Step } from "../analysis/check.js";
import { findFloatFaults, type FloatFault } from "../analysis/flow/floats/faults.js";
import { instructionsOf } from "../analysis/flow/operands.js";
import type { Location } from "../c/location.js";
import type { IrFunction } from "../ir/ir.js";
import { present } from "../analysis/scoring/factors.js";

const BY_KIND: Readonly<Record<FloatFault["kind"], { readonly cwe: number; readonly advice: string }>> = {
  division: { cwe: 369, advice: "Handle a zero divisor before dividing." },
  domain: { cwe: 682, advice: "Keep the argument inside the function's domain, or handle the other values first." },
  overflow: { cwe: 682, advice: "Scale the operands down, or use a wider type." },
  underflow: { cwe: 682, advice: "Scale the operands up, or use a wider type." },
  absorption: { cwe: 1339, advice: "Use a wider type, or add the small terms together first." },
  conversion: { cwe: 681, advice: "Compare the value with the limits of the integer type before converting it." },
};

/** The float analysis takes a variable to keep its value across a call, which a macro need not allow. */
function mayBeAssigned(fn: IrFunction, causes: readonly Step[], at: Location): boolean {
  const first = Math.min(at.line, ...causes.map((step) => step.at.line));
  return instructionsOf(fn).some((step) => {
    const isBetween = step.kind === "call" && step.at.line >= first && step.at.line <= at.line;
    return isBetween && step.macroOperands?.some((place) => place?.kind === "local" && place.type.kind === "float");
  });
}

export const floatError: Check = {
  rule: {
    id: "float-error",
    summary: "Floating-point arithmetic gives NaN or an infinity, loses a term, or does not fit an integer",
    description: `Reports division by zero, an argument outside the domain of \`sqrt\`, \`log\`, \`asin\`, \`pow\` and their
kin, overflow to infinity, and conversion of NaN or of too large a value to an integer.

- **Error**: it happens whenever the operation is reached.
- **Warning**: it happens on one way into the operation, after a test or an assignment written just before, or at one
  end of a known range such as that of \`rand\`. Also a term that is too small to change a sum, and a result that
  underflows to zero.

A parameter that could be anything is no evidence. \`1.0 / 0.0\` and \`0.0 / 0.0\` are taken as ways to spell infinity
and NaN. Values are followed through \`float\` and \`double\` locals, not through memory or \`long double\`.`,
    advice: "Handle the values for which the operation has no finite result before performing it.",
    cwe: 682,
    examples: {
      bad: `#include <math.h>

double magnitude(double level) {
  if (level < 0)
    return sqrt(level);
  return level;
}
`,
      good: `#include <math.h>

double magnitude(double level) {
  if (level < 0)
    return sqrt(-level);
  return level;
}
`,
    },
  },
  onFunction(context) {
    for (const { kind, certain, at, operation, problem, causes } of findFloatFaults(context.fn, context)) {
      const message = `\`${operation}\` ${problem}`;
      const trace = [...causes, { at, message }];
      context.suspect({
        factors: present({
          "possible-float-fault": !certain,
          "macro-may-leave": mayBeAssigned(context.fn, causes, at),
        }),
        at,
        message,
        subject: `${kind} ${operation}`,
        trace,
        ...BY_KIND[kind],
      });
    }
  },
};
