import type { Check, FunctionContext } from "../analysis/check.js";
import { followTaint } from "../analysis/flow/taint/flow.js";
import type { BoundaryParameter } from "../finding/report.js";
import type { Local } from "../ir/ir.js";

function directionOf({ type }: Local): BoundaryParameter["direction"] {
  return type.kind === "pointer" && !type.target.isConst && type.target.kind !== "function" ? "output" : "input";
}

function judgeParameter(context: FunctionContext, module: string, parameter: Local): BoundaryParameter {
  const { name } = parameter;
  const { use, isValidated } = followTaint(context.fn, parameter, context);
  if (use) {
    const entry = `\`${name}\` enters module \`${module}\` through \`${context.fn.name}\``;
    context.report({
      severity: use.hazard ? "warning" : "note",
      at: use.at,
      message: `\`${name}\` comes from outside module \`${module}\` and ${use.action} without being validated`,
      subject: name,
      trace: [{ at: parameter.at, message: entry }, ...use.trace],
    });
  }
  return {
    name,
    direction: directionOf(parameter),
    status: use ? "unvalidated" : isValidated ? "validated" : "unused",
  };
}

export const moduleBoundary: Check = {
  rule: {
    id: "module-boundary",
    summary: "A parameter enters a module and is used before it is validated",
    description: `A module is a folder with a header of the same name, such as \`ring/ring.h\`, or one that the settings
name. The functions declared in that header are its boundary. They validate what comes in, so that the functions
behind them need not.

A parameter, or a value derived from it, is validated when it is read in a branch condition, when it is passed to a
function that returns an integer, a boolean or a pointer and does not itself use it unchecked, or when it stands alone
as a statement: \`(void)flags;\`. It must be validated on every path.

Any other read is reported, once for each parameter. It is a **warning** when the value is dereferenced, indexes,
sizes, divides or goes on to an internal function, and a **note** otherwise. Copying it into a local is not reported.`,
    advice: "Test the parameter before its first use, or write `(void)name;` if every value is acceptable.",
    cwe: 20,
    examples: {
      bad: `/* ring/ring.c; ring/ring.h declares ring_peek. */
static int slots[16];

int ring_peek(unsigned index) {
  return slots[index];
}
`,
      good: `/* ring/ring.c; ring/ring.h declares ring_peek. */
static int slots[16];

int ring_peek(unsigned index) {
  if (index >= 16)
    return -1;
  return slots[index];
}
`,
    },
  },
  onFunction(context) {
    const { module, fn } = context;
    if (module === undefined) return;
    context.describeBoundary(fn.parameters.map((parameter) => judgeParameter(context, module, parameter)));
  },
};
