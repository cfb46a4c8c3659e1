/**
 * Follows one parameter from a function's entry until it is validated. The state maps each local that holds
 * something derived from it to the way it got there; states join by union, so a value that is validated on one
 * path only stays tainted. Validating a local validates the parameter too, and all else that came from it, when
 * the local derives from the parameter on every path on which that is still tainted.
 */
import type { Location } from "../../../c/location.js";
import type { CType } from "../../../c/types.js";
import { describe } from "../../../ir/describe.js";
import type { Call, Expr, Instruction, IrFunction, Local, Terminator } from "../../../ir/ir.js";
import type { Step } from "../../values/story.js";
import { neverReturns, resolveCallee, type Callees } from "../callees.js";
import { graphOf } from "../cfg.js";
import { combine, lookUp, update, type LocalMap } from "../local-map.js";
import { localsIn, localsWrittenBy, operandsOf, rootOf, walk, withoutCasts, type Operand } from "../operands.js";
import { hazardsIn, treatmentByModel, type Hazard, type Treatment } from "./uses.js";

/** A read of a value that has not been validated. */
export interface TaintedUse {
  readonly at: Location;
  /** Undefined when the read can do no harm by itself. */
  readonly hazard: Hazard | undefined;
  /** What happens to the value, to follow its name: "is used as an index". */
  readonly action: string;
  /** From the entry, which is left out, to the use and on into any callee. */
  readonly trace: readonly Step[];
}

export interface TaintResult {
  /** The first hazardous use, or else the first of any kind. */
  readonly use: TaintedUse | undefined;
  /** It is validated on some path. */
  readonly isValidated: boolean;
}

interface Taint {
  /** On every path where the parameter is tainted, this local derives from it. */
  readonly always: boolean;
  readonly trail: readonly Step[];
}

type State = LocalMap<Taint>;

const MOST_CALLS_DEEP = 3;
const MOST_TRAIL_STEPS = 8;
const CLEAN = undefined;

export function followTaint(fn: IrFunction, parameter: Local, callees: Callees): TaintResult {
  return new TaintFlow(fn, callees, 0).follow(parameter);
}

function isErrorIndicator(type: CType | undefined): boolean {
  return type === undefined || type.kind === "integer" || type.kind === "pointer" || type.kind === "unknown";
}

function join(first: State, second: State): State {
  if (first === CLEAN || second === CLEAN) return first ?? second;
  return combine(first, second, "either", (a, b) =>
    a && (!a.always || b?.always) ? a : { ...(a ?? b)!, always: false },
  );
}

class TaintFlow {
  private state: State = CLEAN;
  private use: TaintedUse | undefined;
  private isValidated = false;
  private readonly treatments = new Map<Expr, Treatment>();

  constructor(
    private readonly fn: IrFunction,
    private readonly callees: Callees,
    private readonly depth: number,
  ) {}

  follow(parameter: Local): TaintResult {
    const { order, successors, rank } = graphOf(this.fn);
    const before = new Map<number, State>([[0, update(CLEAN, parameter.id, { always: true, trail: [] })]]);
    for (let again = true; again;) {
      again = false;
      for (const block of order) {
        this.state = before.get(block);
        const { instructions, terminator } = this.fn.blocks[block]!;
        for (const step of [...instructions, terminator]) if (this.state !== CLEAN) this.run(step);
        for (const target of successors[block]!) {
          const old = before.get(target);
          before.set(target, join(old, this.state));
          again ||= before.get(target) !== old && rank[target]! <= rank[block]!;
        }
      }
    }
    return { use: this.use, isValidated: this.isValidated };
  }

  private taintedIn(operand: Operand): Local[] {
    return localsIn(operand).filter((local) => this.taintOf(local));
  }

  private taintOf(local: Local): Taint | undefined {
    return lookUp(this.state, local.id);
  }

  private run(step: Instruction | Terminator): void {
    switch (step.kind) {
      case "branch":
      case "switch":
      case "discard":
        return operandsOf(step).forEach((operand) => this.validate(operand));
      case "call":
        return this.call(step);
      case "assign": {
        this.inspect(step.place, step.value);
        const root = rootOf(step.place);
        if (root.kind === "local") return this.copy(root.local, [step.value], step.at, step.place.kind === "local");
        return this.report(step.value, undefined, `is stored in \`${describe(step.place)}\``);
      }
      case "return":
        if (!step.value) return;
        this.inspect(step.value);
        // In a callee, an answer that compares the value is the check itself.
        if (this.depth > 0) walk(step.value, (node) => isTest(node) && this.validate(node));
        return this.report(step.value, undefined, "is returned");
      case "declare":
        if (step.bytes) this.report(step.bytes, "size", `sets the size of \`${step.local.name}\``);
        return this.copy(step.local, [], step.at, true);
      case "assembly":
        return step.inputs.forEach((input) => this.report(input, undefined, "is given to assembly code"));
      case "zero":
        return this.inspect(step.place);
      case "end":
        return localsWrittenBy(step).forEach((local) => this.copy(local, [], step.at, true));
      default:
    }
  }

  private inspect(...operands: Operand[]): void {
    for (const { value, hazard, action } of operands.flatMap(hazardsIn)) this.report(value, hazard, action);
  }

  private report(value: Expr, hazard: Hazard | undefined, action: string, sequel: readonly Step[] = []): void {
    const [local] = this.taintedIn(value);
    if (!local || (this.use && (this.use.hazard || !hazard))) return;
    const last = { at: value.at, message: `\`${describe(value)}\` ${action}` };
    this.use = { at: value.at, hazard, action, trace: [...this.taintOf(local)!.trail, last, ...sequel] };
  }

  private validate(operand: Operand): void {
    const locals = this.taintedIn(operand);
    if (locals.length === 0) return;
    this.isValidated = true;
    const reachesParameter = locals.some((local) => this.taintOf(local)!.always);
    this.state = reachesParameter
      ? CLEAN
      : locals.reduce((state, local) => update(state, local.id, undefined), this.state);
  }

  /** Writing a part of a local leaves the taint of the rest. */
  private copy(target: Local, sources: readonly Expr[], at: Location, isWhole: boolean): void {
    const taints = sources
      .flatMap((source) => this.taintedIn(source))
      .map((local) => [local, this.taintOf(local)!] as const);
    const [first] = taints;

    if (first) {
      const [source, { trail }] = first;
      const isShown = target.role !== "temporary" && target !== source && trail.length < MOST_TRAIL_STEPS;
      const step = { at, message: `\`${target.name}\` takes its value from \`${source.text ?? source.name}\`` };
      const always = taints.some(([, taint]) => taint.always);
      this.state = update(this.state, target.id, { always, trail: isShown ? [...trail, step] : trail });
    } else if (isWhole) this.state = update(this.state, target.id, undefined);
  }

  private call(call: Call): void {
    this.report(call.callee, "dereference", "is called");
    this.inspect(...call.args);
    const treated = call.args.flatMap((argument, index) =>
      this.taintedIn(argument).length > 0 ? [{ argument, treatment: this.treatment(call, index) }] : [],
    );
    for (const { argument, treatment } of treated) {
      if (treatment.kind === "uses") this.report(argument, treatment.hazard, treatment.action, treatment.trace);
    }
    for (const { argument, treatment } of treated) if (treatment.kind === "validates") this.validate(argument);
    if (call.result) this.copy(call.result, call.args, call.at, true);
    if (this.depth === 0 ? neverReturns(call, this.callees) : isDeclaredFinal(call)) this.state = CLEAN;
  }

  private treatment(call: Call, index: number): Treatment {
    const argument = call.args[index]!;
    if (!this.treatments.has(argument)) this.treatments.set(argument, this.findTreatment(call, index));
    return this.treatments.get(argument)!;
  }

  private findTreatment(call: Call, index: number): Treatment {
    const { name = describe(call.callee), body, model } = resolveCallee(call, this.fn, this.callees);
    if (name.startsWith("__builtin_va_")) return { kind: "passes" };
    if (name.startsWith("__cverify_")) return { kind: "validates" };
    if (model) return treatmentByModel(name, model, call, index);
    const parameter = this.depth < MOST_CALLS_DEEP ? body?.parameters[index] : undefined;
    // The address of a local is always valid: only what the callee reads from it is in question.
    const isAddress = withoutCasts(call.args[index]!).kind === "address";
    const inner = parameter && new TaintFlow(body!, this.callees, this.depth + 1).follow(parameter);
    const isUnchecked = inner?.use && (!inner.isValidated || (inner.use.hazard && !isAddress));
    if (!isUnchecked && isErrorIndicator((body?.type ?? call.signature)?.result)) return { kind: "validates" };
    const isInternal = body && (body.isStatic || isUnchecked);
    const trace = isUnchecked ? inner.use!.trace : [];
    return { kind: "uses", hazard: isInternal ? "call" : undefined, action: `is passed to \`${name}\``, trace };
  }
}

/** `Callees.neverReturns` answers for names in the judged function only. */
function isDeclaredFinal({ callee }: Call): boolean {
  return callee.kind === "function" && Boolean(callee.attributes.noreturn);
}

function isTest(node: Operand): boolean {
  const isTruth = node.kind === "cast" && node.type.kind === "integer" && node.type.name === "_Bool";
  return node.kind === "compare" || (node.kind === "unary" && node.operator === "!") || isTruth;
}
