/**
 * Carries out, on a judged function's paths, what `debts.ts` and its neighbours infer. What a call is found to leave with
 * the function becomes a resource, and is then followed as any other is.
 */
import { isRegister } from "../executor/plan.js";
import { remember } from "../../common/collections.js";
import type { Call, Local } from "../../ir/ir.js";
import { setResult } from "../calls/site.js";
import { isNamedAsReleaser } from "../contracts/habits.js";
import { calleeOf } from "../contracts/knowledge.js";
import { mayCall } from "../contracts/products.js";
import { locate, slotOf } from "../executor/expressions.js";
import { store } from "../executor/instructions.js";
import type { CallSite } from "../executor/sites.js";
import { isUnset, State } from "../executor/state.js";
import { isInvalid } from "../executor/uses.js";
import { areSame } from "../flow/identity.js";
import { calleeName, callsIn, holderOfResult, localsIn, rootOf } from "../flow/operands.js";
import type { Unset } from "../memory/cells.js";
import { aliasesOf, isFresh, isHeld } from "../memory/objects.js";
import type { Factor } from "../scoring/factors.js";
import { referencesIn } from "../values/atoms.js";
import { isErrorPointer } from "../values/error-pointer.js";
import { tell } from "../values/story.js";
import { baseOf, isConstant, soleAtom, type Atom, type Term } from "../values/term.js";
import { doubtsOfBorrowing } from "./borrowing.js";
import { DebtBook, failureEdgesOf, placeOfLocal } from "./debt-book.js";
import { debtOf, type Debt } from "./debts.js";
import { adoptSetUp, settleSetUps } from "./set-ups.js";
import { edgesOfErrorTest, storyOfSibling, variableAddressedBy, variableIn } from "./siblings.js";
import { unlinkingsIn, type Unlinking } from "./unlinked.js";

/** Ends the debt, if it is one by inference, for what the variable points to. */
function settle({ run, memory, registers }: State, variable: Local): void {
  if (variable.type.kind !== "pointer") return;
  const { slot, shape } = slotOf(placeOfLocal(variable), run.atoms.local(variable));
  const value = isRegister(variable) ? registers.get(variable) : memory.read(slot, shape);
  const base = value && !isUnset(value) ? baseOf(value) : undefined;
  if (base && memory.object(base).acquired?.doubts) memory.escapeObject(base);
}

export class Ledger {
  private readonly book = new DebtBook();
  private readonly loans = new Map<Call, Map<number, Factor[] | undefined>>();

  private readonly releasedByMacro = new Map<number, readonly Local[]>();
  private unlinkings: readonly Unlinking[] | undefined;
  /** Of the call that is being made, those that only variables hold. */
  private heldArguments: readonly (Atom | undefined)[] = [];

  beforeCall(state: State, site: CallSite): void {
    const [{ memory }, { args }] = [state, site];
    this.settleByAddress(state, site);
    const isPointerVariable = ({ origin }: Atom): boolean =>
      origin.kind === "local" && origin.local.type.kind === "pointer";
    this.heldArguments = args.map(({ value }) => {
      const base = baseOf(value);
      if (!base || !isHeld(memory.object(base))) return undefined;
      // What is also stored somewhere can escape by that other way.
      const others = [
        ...[...memory.objects.keys()].filter((each) => each !== base && !isPointerVariable(each)),
        ...args.flatMap((other) => (baseOf(other.value) === base ? [] : referencesIn(other.value))),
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
    settleSetUps(this.book, state, site);
    if (model) return;
    for (const base of new Set(this.heldArguments)) if (base) this.reclaim(state, site, base);
    if (call.result?.type.kind === "pointer") this.adoptResult(state, site, call.result);
    args.forEach(({ expr }, index) => {
      const variable = variableAddressedBy(expr);
      if (variable?.type.kind === "pointer") this.adoptStored(state, site, index, variable);
      else if (variable?.type.kind === "record" || variable?.type.kind === "unknown")
        adoptSetUp(this.book, state, site, index, variable);
    });
  }

  follow(state: State, from: number, to: number): void {
    const { run, registers, constraints } = state;
    this.book.cancelOn(state, from, to);
    this.settleByMacro(state, from);
    this.unlinkings ??= unlinkingsIn(run);
    for (const { variable, block, at, release } of this.unlinkings) {
      const node = block === from ? registers.get(variable) : undefined;
      if (!node || isUnset(node) || isConstant(node) || isFresh(baseOf(node) ?? node.parts[0]!.atom)) continue;
      const shown = storyOfSibling(release);
      const story = tell(at, () => `\`${variable.name}\` is taken off its list, and is this function's own`, shown);
      const debt = { family: release.family, story, doubts: ["owed-by-sibling", "unlinked"], borrowers: [] } as const;
      registers.set(variable, this.book.incur(state, { at, callee: "" }, debt, !constraints.isNonzero(node), variable));
    }
  }

  /**
   * `release(&p)` stands for `release(p); p = NULL;`. Its body may only count, or give back a pool, and so show no
   * release of what is owed by inference.
   */
  private settleByAddress(state: State, { args, callee }: CallSite): void {
    for (const { expr } of args) {
      const variable = variableAddressedBy(expr);
      if (variable && isNamedAsReleaser(callee)) settle(state, variable);
    }
  }

  /** Habits are counted on the text as written, where a releaser may be a macro. One begins by testing what it is given. */
  private settleByMacro(state: State, block: number): void {
    const end = state.run.fn.blocks[block]!.terminator;
    if (end.kind !== "branch" || end.at.macro === undefined) return;
    const variables = remember(this.releasedByMacro, block, () =>
      isNamedAsReleaser(end.at.macro!) ? localsIn(end.condition) : [],
    );
    for (const variable of variables) settle(state, variable);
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
    if (isErrorPointer(state.constraints.bounds(value), run.fn.dataModel)) return;
    const placed = { call: site.call, block: run.block };
    const debt = this.book.debtAt(site.call, "result", () => {
      const holder = holderOfResult(run.fn, placed);
      return debtOf(run, placed, "result", holder?.role === "variable" ? holder : undefined);
    });
    if (!debt || !this.isUnclaimed(state, value, debt)) return;
    const owned = this.book.incur(state, site, debt, !state.constraints.isNonzero(value));
    this.book.unlessFailing(owned, edgesOfErrorTest(run.plan, placed));
    setResult(state, site, owned);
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
      this.book.unlessFailing(value, failureEdgesOf(run, site.call, variable) ?? []);
    if (!this.isUnclaimed(state, value) || variable.role !== "variable" || isNamedAsReleaser(site.callee)) return;
    // Any call that is given its address may be the one that fills it.
    const isOnlySource = callsIn(run.fn).every(
      ({ call }) =>
        !call.args.some((argument) => variableAddressedBy(argument) === variable) ||
        calleeName(call) === calleeName(site.call) ||
        isNamedAsReleaser(calleeName(call) ?? ""),
    );
    const debt =
      isOnlySource &&
      this.book.debtAt(site.call, index, () => debtOf(run, { call: site.call, block: run.block }, index, variable));
    const owned = debt && this.book.incurOnSuccess(state, site, debt, variable);
    if (!owned) return;
    // The callee has not kept the address of a variable that it was only to fill.
    memory.update(baseOf(slot.address)!, { escaped: false, contentsEscaped: false });
    store(state, place, owned, site.at);
  }

  private reclaim({ run, memory }: State, { call, callee }: CallSite, base: Atom): void {
    const indexes = this.heldArguments.flatMap((each, index) => (each === base ? [index] : []));
    const { acquired, escaped, released } = memory.object(base);
    if (!acquired || released) return;
    // A releaser that is known by name may do no more than count.
    if (acquired.doubts && isNamedAsReleaser(callee)) return memory.escapeObject(base);
    // As in `text = append(text, more)`, where the result stands for the argument.
    const holder = holderOfResult(run.fn, { call, block: run.block });
    if (!escaped || (holder && indexes.some((index) => holder === variableIn(call.args[index]!)))) return;
    const loans = remember(this.loans, call, () => new Map<number, Factor[] | undefined>());
    const mayRelease = (): boolean =>
      calleeOf(run.environment, run.fn, call).body !== undefined &&
      mayCall(run.environment, run.fn, call, run.environment.family(acquired.family)?.release);
    const each = indexes.map((index) =>
      acquired.borrowers?.includes(`${callee} ${index}`) && !mayRelease()
        ? []
        : remember(loans, index, () => doubtsOfBorrowing(run, { call, block: run.block }, index)),
    );
    const doubts = each.every((some) => some !== undefined) ? each.flat() : undefined;
    if (doubts)
      memory.update(base, {
        escaped: false,
        contentsEscaped: true,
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
      rootOf(next.place).kind === "local"
    )
      return;
    if (!areSame(run.fn, next.place, old.expr) || !this.isUnclaimed(state, old.value) || isInvalid(state, old.value))
      return;
    const story = tell(site.at, () => `\`${old.text()}\` holds the block that is to grow`);
    const owned = this.book.incur(
      state,
      site,
      { family: "memory", story, doubts: [], borrowers: [] },
      false,
      undefined,
      {
        name: old.text,
        callee: "",
      },
    );
    const { slot, shape } = slotOf(next.place, locate(state, next.place).address);
    state.memory.write(slot.address, slot.size, { kind: "value", value: owned, shape });
  }
}
