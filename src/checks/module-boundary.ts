import type { Check, FunctionContext } from "../analysis/check.js";
import { isKept, storyOfHabit, type Habit } from "../analysis/contracts/habits.js";
import { nullTestOf, unboundedUse } from "../analysis/flow/taint/exposure.js";
import { followTaint, type TaintedUse } from "../analysis/flow/taint/flow.js";
import type { Step } from "../analysis/values/story.js";
import type { Location } from "../c/location.js";
import type { BoundaryParameter } from "../finding/report.js";
import type { Local } from "../ir/ir.js";

function directionOf({ type }: Local): BoundaryParameter["direction"] {
  return type.kind === "pointer" && !type.target.isConst && type.target.kind !== "function" ? "output" : "input";
}

interface Concern {
  readonly at: Location;
  readonly action: string;
  readonly remark?: string;
  readonly trace: readonly Step[];
}

const LEAST_SIBLINGS = 3;

/** How many of the file's other entry points that take this kind of handle test it. */
function siblingHabit({ fn, knowledge }: FunctionContext, { type }: Local): Habit | undefined {
  const record = type.kind === "pointer" && type.target.kind === "record" ? type.target : undefined;
  if (!record) return undefined;
  const isAlike = (other: Local): boolean =>
    other.type.kind === "pointer" &&
    other.type.target.kind === "record" &&
    (other.type.target.tag || other.type.target.alias) === (record.tag || record.alias);
  const siblings = knowledge
    .findMentions(record.alias ?? record.tag, fn.unit)
    .filter((other) => !other.isStatic && other.name !== fn.name && other.parameters.some(isAlike));
  const tests = siblings.flatMap((other) => {
    const at = nullTestOf(other, other.parameters.find(isAlike)!);
    return at ? [{ function: other.name, file: at.file, position: { line: at.line, column: at.column } }] : [];
  });
  return { count: tests.length, total: siblings.length, examples: tests.slice(0, 2) };
}

function concernFor(context: FunctionContext, parameter: Local, use: TaintedUse): Concern | undefined {
  const unbounded = unboundedUse(context.fn, parameter, context);
  if (unbounded)
    return { ...unbounded, trace: [{ at: unbounded.at, message: `\`${parameter.name}\` ${unbounded.action}` }] };
  const habit =
    use.hazard === "dereference" && !nullTestOf(context.fn, parameter) ? siblingHabit(context, parameter) : undefined;
  if (!habit || !isKept(habit, LEAST_SIBLINGS, 1)) return undefined;
  const story = storyOfHabit(habit, parameter.at, "entry points", "test it for NULL");
  return {
    at: use.at,
    action: use.action,
    remark: `, although all ${habit.count} other entry points that take one test it`,
    trace: [...story(), ...use.trace],
  };
}

function judgeParameter(context: FunctionContext, module: string, parameter: Local): BoundaryParameter {
  const { name } = parameter;
  const { use, isValidated } = followTaint(context.fn, parameter, context);
  if (use) {
    const concern = context.isStrict ? undefined : concernFor(context, parameter, use);
    const entry = `\`${name}\` enters module \`${module}\` through \`${context.fn.name}\``;
    context.report({
      severity: (context.isStrict ? use.hazard : concern) ? "warning" : "note",
      at: concern?.at ?? use.at,
      message: `\`${name}\` comes from outside module \`${module}\` and ${concern?.action ?? use.action} without being validated${concern?.remark ?? ""}`,
      subject: name,
      trace: [{ at: parameter.at, message: entry }, ...(concern?.trace ?? use.trace)],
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
    description: `A module is a folder with a header of the same name, such as \`ring/ring.h\`, a header under \`include/\`, the
functions that a file marks for export, or what the settings name. Its functions validate what comes in, so that those
behind them need not.

A parameter, or a value derived from it, is validated when it is read in a branch condition, when it is passed to a
function that returns an integer, a boolean or a pointer and does not itself use it unchecked, or when it stands alone
as a statement: \`(void)flags;\`. It must be validated on every path.

Any other read is reported, once for each parameter. It is a **warning** when a number indexes an array of known length,
sizes a copy into one or divides, and when a handle is followed untested by the one entry point of a file whose siblings all
test theirs. The rest are **notes**.

The strict form holds in a module that the settings name, and everywhere once the rule is given a severity. There it is a
warning whenever the value is dereferenced, indexes, sizes, divides or goes on to an internal function.`,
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
