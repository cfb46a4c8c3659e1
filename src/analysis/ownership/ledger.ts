/**
 * Carries out, on a judged function's paths, what `debts.ts` and its neighbours infer. What a call is found to leave with
 * the function becomes a resource, and is then followed as any other is.
 */
import { remember } from "../../common/collections.js";
import type { Call, Expr, IrFunction, Local, Place } from "../../ir/ir.js";
import { acquire } from "../calls/resources.js";
import { setResult } from "../calls/site.js";
import { isNamedAsReleaser } from "../contracts/habits.js";
import { calleeOf } from "../contracts/knowledge.js";
import type { Outlet } from "../contracts/products.js";
import type { CallSite } from "../executor/call-site.js";
import { locate, slotOf } from "../executor/expressions.js";
import { store } from "../executor/instructions.js";
import { Run } from "../executor/run.js";
import { isUnset, State } from "../executor/state.js";
import { isInvalid } from "../executor/uses.js";
import { areSame } from "../flow/identity.js";
import { calleeName, callsIn, holderOfResult, localReadBy, localsIn, withoutCasts } from "../flow/operands.js";
import type { Unset } from "../memory/cells.js";
import { aliasesOf, isFresh, isHeld, type Acquisition } from "../memory/objects.js";
import type { Factor } from "../scoring/factors.js";
import { referencesIn } from "../values/atoms.js";
import { tell } from "../values/story.js";
import { baseOf, isConstant, soleAtom, termOf, type Atom, type Term } from "../values/term.js";
import { textOf } from "../values/text.js";
import { doubtsOfBorrowing, isReleasedLater } from "./borrowing.js";
import { byHabit, cleanUpDebtOf, debtOf, type Debt } from "./debts.js";
import { blocksUsing, edgesOfErrorTest, failureEdges, releasesOf, variableIn, type Edge } from "./siblings.js";
import { unlinkingsIn, type Unlinking } from "./unlinked.js";

export class Ledger {
  private readonly debts = new Map<Call, Map<Outlet, Debt | undefined>>();
  private readonly loans = new Map<Call, Map<number, Factor[] | undefined>>();
  /** By edge, as `from to`, the resources that a call has not given if the path takes it. */
  private readonly unlessTaken = new Map<string, Set<Atom>>();
  private unlinkings: readonly Unlinking[] | undefined;
  /** Of the call that is being made, those that only variables hold. */
  private heldArguments: readonly (Atom | undefined)[] = [];

  beforeCall({ memory }: State, { args }: CallSite): void {
    const isPointerVariable = ({ origin }: Atom): boolean =>
      origin.kind === "local" && origin.local.type.kind === "pointer";
    this.heldArguments = args.map(({ value }, index) => {
      const base = baseOf(value);
      if (!base || !isHeld(memory.object(base))) return undefined;
      // What is also stored somewhere, or passed twice, can escape by that other way.
      const others = [
        ...[...memory.objects.keys()].filter((each) => each !== base && !isPointerVariable(each)),
        ...args.flatMap((other, at) => (at === index ? [] : referencesIn(other.value))),
      ];
      return memory.reachableFrom(others).has(base) ? undefined : base;
    });
  }

  afterCall(state: State, site: CallSite): void {
    const { run } = state;
    const { call, args } = site;
    const model =
      call.callee.kind === "function" && run.environment.findModel(site.callee)
        ? calleeOf(run.environment, run.fn, call).model
        : undefined;
    if (model?.intrinsic === "realloc") this.keepOldBlock(state, site);
    this.settleSetUps(state, site);
    if (model) return;
    this.heldArguments.forEach((base, index) => base && this.reclaim(state, site, base, index));
    if (call.result?.type.kind === "pointer") this.adoptResult(state, site, call.result);
    args.forEach(({ expr }, index) => {
      const variable = withoutCasts(expr).kind === "address" ? variableIn(expr) : undefined;
      if (variable?.type.kind === "pointer") this.adoptStored(state, site, index, variable);
      else if (variable?.type.kind === "record" || variable?.type.kind === "unknown")
        this.adoptSetUp(state, site, index, variable);
    });
  }

  follow(state: State, from: number, to: number): void {
    const { run, memory, registers, constraints } = state;
    for (const base of this.unlessTaken.get(`${from} ${to}`) ?? [])
      if (memory.objects.has(base)) memory.escapeObject(base);
    for (const { variable, block, at, release } of (this.unlinkings ??= unlinkingsIn(run))) {
      const node = block === from ? registers.get(variable) : undefined;
      if (!node || isUnset(node) || isConstant(node) || isFresh(baseOf(node) ?? node.parts[0]!.atom)) continue;
      const shown = tell(release.call.at, () => `as \`${calleeName(release.call)}\` here shows, on another path`);
      const story = tell(at, () => `\`${variable.name}\` is taken off its list, and is this function's own`, shown);
      const debt = { family: release.family, story, doubts: ["owed-by-sibling", "unlinked"], borrowers: [] } as const;
      registers.set(variable, this.incur(state, { at, callee: "" }, debt, !constraints.isNonzero(node), variable));
    }
  }

  private debtAt(call: Call, outlet: Outlet, find: () => Debt | undefined): Debt | undefined {
    return remember(
      remember(this.debts, call, () => new Map()),
      outlet,
      find,
    );
  }

  private incur(
    state: State,
    site: Pick<CallSite, "at" | "callee">,
    debt: Debt,
    isOptional: boolean,
    variable?: Local,
    more?: Partial<Acquisition>,
  ): Term {
    const { family, story, doubts, borrowers } = debt;
    const owned = acquire(state, site, { family, isOptional, key: `owed ${variable?.id}` });
    const base = soleAtom(owned)!;
    const name = variable && textOf(placeOfLocal(variable));
    state.memory.update(base, {
      acquired: { family, story, doubts, borrowers, name, callee: site.callee, time: state.run.time, ...more },
    });
    return owned;
  }

  /** A value that the path knows nothing of. One that is read out of a global may come from a pool. */
  private isUnclaimed({ memory }: State, value: Term | Unset | undefined, debt?: Debt): value is Term {
    const base = value && !isUnset(value) ? soleAtom(value) : undefined;
    if (!base || memory.object(base).released || isFresh(base) || aliasesOf(base).some(isFresh)) return false;
    const isUnknown = base.origin.kind === "opaque" && base.origin.aliases.length === 0 && !memory.objects.has(base);
    return isUnknown || debt === undefined || !debt.doubts.includes("owed-by-sibling");
  }

  private adoptResult(state: State, site: CallSite, result: Local): void {
    const { run } = state;
    const value = state.registers.get(result);
    if (!this.isUnclaimed(state, value) || site.args.some((argument) => baseOf(argument.value) === baseOf(value)))
      return;
    const placed = { call: site.call, block: run.block };
    const debt = this.debtAt(site.call, "result", () => {
      const holder = holderOfResult(run.fn, placed);
      return debtOf(run, placed, "result", holder?.role === "variable" ? holder : undefined);
    });
    if (!debt || !this.isUnclaimed(state, value, debt)) return;
    const owned = this.incur(state, site, debt, !state.constraints.isNonzero(value));
    this.unlessFailing(owned, edgesOfErrorTest(run.plan, placed));
    setResult(state, site, owned);
  }

  private unlessFailing(owned: Term, edges: readonly Edge[]): void {
    for (const edge of edges) remember(this.unlessTaken, edge.join(" "), () => new Set()).add(soleAtom(owned)!);
  }

  /** Incurs it for the paths on which the call turns out to have succeeded. */
  private incurOnSuccess(
    state: State,
    site: CallSite,
    debt: Debt,
    variable: Local,
    more?: Partial<Acquisition>,
  ): Term | undefined {
    const { run } = state;
    const edges = failureEdgesOf(run, site.call, variable);
    if (!edges) return undefined;
    const owned = this.incur(state, site, debt, variable.type.kind === "pointer", variable, more);
    this.unlessFailing(owned, edges);
    return owned;
  }

  private adoptStored(state: State, site: CallSite, index: number, variable: Local): void {
    const { run, memory } = state;
    const place = placeOfLocal(variable);
    const { slot, shape } = slotOf(place, run.atoms.local(variable));
    const value = memory.read(slot, shape);
    const result = site.call.result && state.registers.get(site.call.result);
    const isMade = !isUnset(value) && soleAtom(value) && memory.object(soleAtom(value)!).acquired?.time === run.time;
    // Merging can leave open whether the outcome that stores it is a success.
    if (
      isMade &&
      result &&
      !isUnset(result) &&
      state.constraints.decide({ operator: "==", difference: result }) === undefined
    )
      this.unlessFailing(value, failureEdgesOf(run, site.call, variable) ?? []);
    if (!this.isUnclaimed(state, value) || variable.role !== "variable" || isNamedAsReleaser(site.callee)) return;
    // Any call that is given its address may be the one that fills it.
    const isOnlySource = callsIn(run.fn).every(
      ({ call }) =>
        calleeName(call) === calleeName(site.call) ||
        isNamedAsReleaser(calleeName(call) ?? "") ||
        !call.args.some((argument) => withoutCasts(argument).kind === "address" && variableIn(argument) === variable),
    );
    const debt =
      isOnlySource &&
      this.debtAt(site.call, index, () => debtOf(run, { call: site.call, block: run.block }, index, variable));
    const owned = debt && this.incurOnSuccess(state, site, debt, variable);
    if (!owned) return;
    // The callee has not kept the address of a variable that it was only to fill.
    memory.update(baseOf(slot.address)!, { escaped: false, spilled: false });
    store(state, place, owned, site.at);
  }

  private setUpsOf({ memory }: State, variable: Local): Atom[] {
    return [...memory.objects].flatMap(([base, object]) =>
      isHeld(object) && object.acquired?.setUpIn === variable ? [base] : [],
    );
  }

  private adoptSetUp(state: State, site: CallSite, index: number, variable: Local): void {
    const { run } = state;
    const parameter = site.call.signature?.parameters?.[index];
    const { result } = site.call;
    const isRead =
      parameter?.kind === "pointer" && (parameter.target.isConst === true || parameter.target.kind === "void");
    if (result?.type.kind === "pointer" && (run.plan.flowsOut(result) || !isOnlyLookedAt(run.fn, result))) return;
    if (
      isRead ||
      variable.role !== "variable" ||
      isNamedAsReleaser(site.callee) ||
      this.setUpsOf(state, variable).length > 0
    )
      return;
    const debt = this.debtAt(site.call, index, () =>
      isHandedOn(run, variable)
        ? undefined
        : cleanUpDebtOf(run, { call: site.call, block: run.block }, index, variable),
    );
    if (debt)
      this.incurOnSuccess(state, site, { ...debt, doubts: [...debt.doubts, "set-up-struct"] }, variable, {
        setUpIn: variable,
      });
  }

  /** A call that is given the struct, or for a releaser a member, ends the debt unless it is known to leave it. */
  private settleSetUps(state: State, site: CallSite): void {
    const { run, memory } = state;
    const { call, callee } = site;
    call.args.forEach((argument, index) => {
      for (const variable of localsIn(argument).filter(({ addressTaken }) => addressTaken)) {
        for (const base of this.setUpsOf(state, variable)) {
          const placed = { call, block: run.block };
          const parameter = call.signature?.parameters?.[index];
          const { borrowers, family } = memory.object(base).acquired!;
          const leavesIt = (): boolean =>
            variableIn(argument) !== variable ||
            (parameter?.kind === "pointer" && parameter.target.isConst === true) ||
            borrowers?.includes(`${callee} ${index}`) ||
            isReleasedLater(run, placed, variable) ||
            byHabit(run, placed, index)?.family === family;
          // What such a call returns may be all that the struct held.
          const mayEmpty = call.result?.type.kind === "pointer" && variableIn(argument) === variable;
          if (isNamedAsReleaser(callee) || mayEmpty || !leavesIt()) memory.escapeObject(base);
          else if (variableIn(argument) === variable && byHabit(run, placed, index)?.family === family)
            // One of the struct's own functions may clean it up when it fails.
            this.unlessFailing(
              termOf(base),
              failureEdgesOf(run, call, variable) ?? run.plan.successors(run.block).map((to) => [run.block, to]),
            );
        }
      }
    });
  }

  private reclaim({ run, memory }: State, { call, callee }: CallSite, base: Atom, index: number): void {
    const { acquired, escaped, released } = memory.object(base);
    if (!acquired || released) return;
    // A releaser that is known by name may do no more than count.
    if (acquired.doubts && isNamedAsReleaser(callee)) return memory.escapeObject(base);
    if (!escaped) return;
    const loans = remember(this.loans, call, () => new Map<number, Factor[] | undefined>());
    const doubts = acquired.borrowers?.includes(`${callee} ${index}`)
      ? []
      : remember(loans, index, () => doubtsOfBorrowing(run, { call, block: run.block }, index));
    if (doubts)
      memory.update(base, {
        escaped: false,
        spilled: true,
        acquired: doubts.length === 0 ? acquired : { ...acquired, doubts: [...(acquired.doubts ?? []), ...doubts] },
      });
  }

  /** When `s->text = realloc(s->text, n)` fails, the old block is still allocated, although it was not allocated here. */
  private keepOldBlock(state: State, site: CallSite): void {
    const { run, registers } = state;
    const [old] = site.args;
    const result = site.call.result && registers.get(site.call.result);
    const next = run.fn.blocks[run.block]!.instructions[run.index + 1];
    if (
      !old ||
      !result ||
      isUnset(result) ||
      !isConstant(result) ||
      next?.kind !== "assign" ||
      next.place.kind === "local"
    )
      return;
    if (!areSame(run.fn, next.place, old.expr) || !this.isUnclaimed(state, old.value) || isInvalid(state, old.value))
      return;
    const story = tell(site.at, () => `\`${old.text()}\` holds the block that is to grow`);
    const owned = this.incur(state, site, { family: "memory", story, doubts: [], borrowers: [] }, false, undefined, {
      name: old.text,
      callee: "",
    });
    const { slot, shape } = slotOf(next.place, locate(state, next.place).address);
    state.memory.write(slot.address, slot.size, { kind: "value", value: owned, shape });
  }
}

function placeOfLocal(local: Local): Place {
  return { kind: "local", local, type: local.type, at: local.at };
}

/** Whether the struct, its address or a pointer out of it is stored or returned anywhere in the function. */
function isHandedOn({ fn, plan }: Run, variable: Local): boolean {
  const carries = (value: Expr): boolean =>
    value.type.kind !== "integer" && value.type.kind !== "float" && localsIn(value).includes(variable);
  return fn.blocks.some(
    ({ instructions, terminator: end }) =>
      (end.kind === "return" && end.value !== undefined && carries(end.value)) ||
      instructions.some(
        (step) =>
          step.kind === "assign" &&
          carries(step.value) &&
          (step.place.kind !== "local" ||
            step.place.local.type.kind !== "pointer" ||
            withoutCasts(step.value).kind === "address" ||
            plan.flowsOut(step.place.local)),
      ),
  );
}

function failureEdgesOf(run: Run, call: Call, variable: Local): Edge[] | undefined {
  const others = [call, ...releasesOf(run, variable).map((release) => release.call)];
  return failureEdges(
    run.plan,
    { call, block: run.block },
    blocksUsing(run.fn, variable, others).filter((block) => block !== run.block),
  );
}

/** The temporary is only tested, or passed as a pointer to const. */
function isOnlyLookedAt(fn: IrFunction, result: Local): boolean {
  const isIt = (value: Expr): boolean => localReadBy(withoutCasts(value)) === result;
  return callsIn(fn).every(({ call }) =>
    call.args.every(
      (argument) => !isIt(argument) || (argument.type.kind === "pointer" && argument.type.target.isConst),
    ),
  );
}
