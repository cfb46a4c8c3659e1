/**
 * Applies a summary at a call. The cases that the arguments allow are grouped by the class of their result, and
 * each group, merged, becomes one path: a caller can only tell outcomes apart by testing the result, so whatever
 * else differs within a class is left uncertain rather than guessed. Needs are checked only if all cases share them.
 */
import type { Argument, CallSite } from "../calls/site.js";
import { setResult, siteOf } from "../calls/site.js";
import { disturb, endsBranch, lend } from "../calls/unknown-call.js";
import { isAggregate, windowOf } from "../executor/expressions.js";
import { commonNeeds } from "../executor/join.js";
import type { Run } from "../executor/run.js";
import type { Text } from "../events.js";
import { withoutCasts } from "../flow/operands.js";
import { groupBy } from "../executor/reduce.js";
import type { Need, State } from "../executor/state.js";
import { access, divide, isInvalid, load, readString, release, use } from "../executor/uses.js";
import { EVERYWHERE, UNKNOWN } from "../memory/cells.js";
import type { Cell, Contents } from "../memory/cells.js";
import type { Window } from "../memory/memory.js";
import { isHeld, rootOf, UNTOUCHED } from "../memory/objects.js";
import type { MemoryObject } from "../memory/objects.js";
import { ADDRESS, referencesIn } from "../values/atoms.js";
import type { Constraints } from "../values/constraints.js";
import { ASSUMED, tell } from "../values/story.js";
import {
  add,
  baseOf,
  isConstant,
  isInput,
  leavesOf,
  nullablePart,
  plus,
  soleAtom,
  termOf,
  withSource,
  ZERO,
} from "../values/term.js";
import type { Atom, Term } from "../values/term.js";
import { CaseImporter, InputImporter } from "./importer.js";
import { resultClassOf } from "./summary.js";
import type { Summary } from "./summary.js";

/** Adds what the case assumed of its inputs. Returns false if the caller's path rules it out. */
function assumeCase(constraints: Constraints, inputs: InputImporter, from: State): boolean {
  return from.constraints.all().every(({ shape, min, max, excluded }) => {
    if (!isInput(shape)) return true;
    let term = inputs.before.memory.arithmetic.simplify(inputs.term(shape));
    if (soleAtom(shape)?.isPointer && baseOf(term)?.isPointer && (max === 0n || min === 1n)) term = nullablePart(term);
    // The callee's idea of a pointer's range is no news to the caller.
    const range =
      soleAtom(shape)?.isPointer && min === 1n && max >= (soleAtom(shape)?.max ?? 0n) ? undefined : { min, max };
    const gaps = range ? excluded : [0n];
    return (
      (!range || constraints.restrict(term, range, ASSUMED)) &&
      gaps.every((gap) => constraints.assume({ operator: "!=", difference: plus(term, -gap) }, ASSUMED))
    );
  });
}

function argumentBehind(site: CallSite, term: Term): { argument: Argument | undefined; isDirect: boolean } {
  const isFromArgument = (atom: Atom): boolean => rootOf(atom).origin.kind === "argument";
  const base = baseOf(term);
  const first = base && isFromArgument(base) ? base : leavesOf(term).find(isFromArgument);
  const root = first && rootOf(first).origin;
  return {
    argument: root?.kind === "argument" ? site.args[root.index] : undefined,
    isDirect: first?.origin.kind === "argument",
  };
}

/** Names a value of the callee's in the caller's words: `node->name` becomes `list->head->name`. */
function subjectOf(site: CallSite, { fn }: Run, term: Term, theirs: Text): Pick<Argument, "text"> {
  const { argument, isDirect } = argumentBehind(site, term);
  if (!argument || isDirect) return argument ?? { text: theirs };
  const parameter = fn.parameters[site.args.indexOf(argument)]?.name ?? "";
  const isAddress = withoutCasts(argument.expr).kind === "address";
  const text = (): string => {
    const [inner, own] = [theirs(), argument.text()];
    if (inner === `*${parameter}`) return isAddress ? own : `*${own}`;
    if (inner.startsWith(`${parameter}[`)) return own + inner.slice(parameter.length);
    const member = inner.startsWith(`${parameter}->`)
      ? inner.slice(parameter.length + 2)
      : /(?:->|\.)(\w+)$/.exec(inner)?.[1];
    return member === undefined ? inner : `${own}${isAddress ? "." : "->"}${member}`;
  };
  return { text };
}

function checkNeed(state: State, inputs: InputImporter, callee: Run, need: Need): void {
  const { site } = inputs;
  const theirs = need.kind === "access" ? need.address : need.kind === "read" ? need.slot.address : need.value;
  const { argument, isDirect } = argumentBehind(site, theirs);
  const place = siteOf(site, subjectOf(site, callee, theirs, need.text), need.story);
  const ours = inputs.term(theirs);
  if (need.kind === "access") {
    const own = isDirect && baseOf(theirs)?.origin.kind === "argument" ? argument : undefined;
    const region = need.region ? { ...need.region, start: inputs.term(need.region.start) } : own?.region;
    const size = need.size && !own?.isGuessed ? inputs.term(need.size) : undefined;
    const pointer = need.pointer && inputs.term(need.pointer);
    const { write, isCapacity } = need;
    access(state, {
      at: place.at,
      text: place.text,
      via: place.via,
      pointer,
      address: ours,
      size,
      write,
      isCapacity,
      region,
    });
  } else if (need.kind === "read") {
    if (baseOf(ours)) load(state, place, { ...need.slot, address: ours }, need.shape, false);
  } else if (need.kind === "divisor") {
    const { expr } = need;
    const event = {
      ...place,
      operator: "/",
      left: ZERO,
      right: ours,
      exact: undefined,
      type: expr.type,
      expr,
      rightText: place.text,
      inLoop: false,
    } as const;
    state.run.observer?.emit("onArithmetic", event, state);
    divide(state, event);
  } else if (need.kind === "string") readString(state, place, ours);
  else use(state, { ...place, value: ours, how: "operated" });
}

function checkPreconditions(state: State, inputs: InputImporter, { run: callee }: Summary): void {
  const { site } = inputs;
  const { run } = state;
  for (const { conditions, text, story } of callee.violations) {
    const failsWhen = conditions.map(({ operator, difference }) => ({ operator, difference: inputs.term(difference) }));
    if (failsWhen.some((condition) => state.constraints.decide(condition) === false)) continue;
    const concerned = new Set(
      conditions.flatMap(({ difference }) =>
        leavesOf(difference).map((atom) => argumentBehind(site, termOf(atom)).argument),
      ),
    );
    const operands = site.args.flatMap((argument, index) => {
      return concerned.has(argument)
        ? [{ value: argument.value, text: () => callee.fn.parameters[index]?.name ?? argument.text() }]
        : [];
    });
    run.observer?.emit(
      "onAssertion",
      { at: site.at, text, via: { callee: site.callee, story }, failsWhen, operands },
      state,
    );
  }
}

class Application {
  private readonly importer: CaseImporter;
  /** The caller's objects that the case takes over or writes, and those that it hands back. */
  readonly affected = new Set<Atom>();
  readonly released = new Set<Atom>();
  result: Term | undefined;

  constructor(
    readonly state: State,
    private readonly inputs: InputImporter,
    readonly from: State,
    isChosen: boolean,
  ) {
    this.importer = new CaseImporter(inputs, from, state, isChosen);
  }

  private affect(value: Term): void {
    for (const reference of referencesIn(value)) this.affected.add(reference);
  }

  private contents(contents: Contents): Contents {
    const { importer } = this;
    const { at, callee } = this.inputs.site;
    const { time } = this.state.run;
    switch (contents.kind) {
      case "value": {
        const value = importer.term(contents.value);
        this.affect(value);
        return {
          ...contents,
          value: contents.shape.sort.isPointer
            ? value
            : this.state.memory.arithmetic.convert(value, contents.shape.width),
        };
      }
      case "zero":
        return { kind: "zero", by: importer.evidence(contents.by) };
      case "unset":
        return { kind: "unset", time, story: tell(at, () => `\`${callee}\` is called`, contents.story) };
      case "string":
        return { ...contents, length: importer.term(contents.length) };
      case "filler":
        return contents;
      case "mirror":
      case "unterminated":
      case "unknown":
        return UNKNOWN;
    }
  }

  private writeCell(target: Term, cell: Cell, window: Window | undefined): void {
    const { memory } = this.state;
    const { contents, lane, start, size } = cell;
    const whole = Math.floor(start);
    const isExact = isInput({ constant: 0n, parts: lane }) && size < EVERYWHERE.high / 2;
    const address = isExact ? add(target, this.inputs.term({ constant: BigInt(whole), parts: lane })) : target;
    if (contents.kind === "mirror") {
      const source = this.importer.term(contents.address);
      const base = baseOf(source);
      if (isExact && contents.version === 0 && isInput(contents.address)) {
        return memory.insert(address, this.inputs.before.memory.extract(source, size), window);
      }
      if (base) memory.spill(base);
    }
    const imported = this.contents(contents);
    if (isExact) return memory.write(address, size, imported, window, start - whole);
    const base = soleAtom(target);
    if (base && lane.length === 0 && imported.kind !== "value" && base.origin.kind === "resource")
      return memory.put(base, cell, imported);
    memory.smear(target, cell.low, cell.high, window);
    memory.letGo(imported);
  }

  /** Releases, clobbers and escapes come before any write, since the cells tell how things stand at the end. */
  private giveUp(base: Atom, object: MemoryObject): void {
    const { state, inputs } = this;
    const { site } = inputs;
    const value = inputs.atom(base);
    const ours = baseOf(value);
    const argument = base.origin.kind === "argument" ? site.args[base.origin.index] : undefined;
    if (object.released) {
      const { family, story, moved, name } = object.released;
      const event = {
        ...siteOf(site, subjectOf(site, this.from.run, termOf(base), name), story),
        callee: site.callee,
        family,
        value: this.importer.term(object.released.value),
      };
      if (ours && object.spilled) state.memory.spill(ours);
      // Two of the callee's releases meeting in one object tell of a summary that does not fit, not of a bug here.
      if (!ours || !this.released.has(ours)) release(state, event, moved);
      if (ours) this.released.add(ours);
    }
    if (!ours || isInvalid(state, value)) return;
    if (object.released || object.escaped || object.clobberedAt > 0 || object.cells.length > 0) this.affect(value);
    if (object.lent) lend(state, ours);
    if (object.escaped && argument?.member) lend(state, ours);
    else if (object.escaped) state.memory.escape(value);
    if (object.spilled && !argument?.member) state.memory.spill(ours);
    if (object.clobberedAt > 0 && argument) disturb(state, argument);
    else if (object.clobberedAt > 0) state.memory.clobber(ours);
  }

  private create(theirs: Atom, ours: Atom): void {
    const { state, importer } = this;
    const { at, callee } = this.inputs.site;
    const { time } = state.run;
    const object = this.from.memory.object(theirs);
    const inner = object.acquired;
    const acquired = inner && {
      family: inner.family,
      time,
      callee,
      story: tell(at, () => `\`${callee}\` is called`, inner.story),
    };
    const cells = [{ ...EVERYWHERE, contents: UNKNOWN, time }];
    state.memory.update(ours, {
      ...UNTOUCHED,
      acquired,
      lent: object.lent,
      cells: ours.isPointer ? cells : [],
      size: object.size && importer.term(object.size),
    });
    if (!object.released) for (const cell of object.cells) this.writeCell(termOf(ours), cell, undefined);
    if (object.spilled) state.memory.spill(ours);
    if (object.escaped) state.memory.escapeObject(ours);
    else if (object.released) {
      const story = tell(at, () => `\`${callee}\` is called`, object.released.story);
      state.memory.update(ours, { released: { ...object.released, time, story, callee, value: termOf(ours) } });
    }
  }

  /** Merging cases can cut a resource off from what held it. That is no leak of the caller's. */
  private dropUnreachable(written: readonly Atom[]): void {
    const { memory } = this.state;
    if (this.importer.resources.length === 0) return;
    const reachable = memory.reachableFrom([...written, ...(this.result ? referencesIn(this.result) : [])]);
    for (const { ours } of this.importer.resources) if (!reachable.has(ours)) memory.forget(ours);
  }

  /** A pointer that this case follows is not null on the path that takes it, although other cases leave it alone. */
  private assumeFollowed(): void {
    const { constraints } = this.state;
    for (const need of this.from.needs.values()) {
      if (need.kind !== "access" || !need.pointer || need.size || need.pointer.parts[0]?.atom.depth !== 0) continue;
      const condition = { operator: "!=", difference: nullablePart(this.inputs.term(need.pointer)) } as const;
      if (constraints.decide(condition) === undefined && !constraints.bounds(condition.difference).minBy?.failure) {
        constraints.assume(condition, ASSUMED);
      }
    }
  }

  run(): boolean {
    const { state, from, inputs, importer } = this;
    if (!assumeCase(state.constraints, inputs, from)) return false;
    if (state.run.observer) this.assumeFollowed();
    const objects = [...from.memory.objects].filter(([base]) => base.isInput);
    for (const [base, object] of objects) this.giveUp(base, object);
    if (from.memory.globalsClobberedAt > 0) state.memory.clobberGlobals();
    this.result = from.result && importer.term(from.result);
    let created = 0;
    const createResources = (): void => {
      for (let next = importer.resources[created]; next; next = importer.resources[created]) {
        created++;
        this.create(next.theirs, next.ours);
      }
    };
    // A resource must exist before it is stored, or it would not escape with the place that it is stored in.
    for (const [, { cells }] of [...objects, ...from.memory.objects]) {
      for (const { contents } of cells) if (contents.kind === "value") importer.term(contents.value);
    }
    for (const { theirs, ours } of importer.resources)
      state.memory.update(ours, { acquired: from.memory.object(theirs).acquired });
    createResources();
    for (const [base, { cells, released }] of objects) {
      const target = inputs.atom(base);
      if (released || isInvalid(state, target)) continue;
      const argument = base.origin.kind === "argument" ? inputs.site.args[base.origin.index] : undefined;
      for (const cell of cells) this.writeCell(target, cell, windowOf(argument?.region) ?? argument?.member);
    }
    createResources();
    this.dropUnreachable(objects.flatMap(([base]) => baseOf(inputs.atom(base)) ?? []));
    return state.alive;
  }
}

/** The objects whose fate in this outcome is only a guess, because another outcome treats them otherwise. */
function inDoubt(own: Application, all: readonly Application[]): Atom[] {
  const returned = own.result && baseOf(own.result);
  const doubtful = new Set<Atom>();
  for (const other of all) {
    for (const atom of other.affected) if (!own.affected.has(atom) && atom !== returned) doubtful.add(atom);
    for (const atom of own.released)
      if (!other.released.has(atom) && !isInvalid(other.state, termOf(atom))) doubtful.add(atom);
    const theirs = other.result && !isConstant(other.result) && baseOf(other.result);
    const isBorrowed =
      theirs &&
      !own.released.has(theirs) &&
      !isHeld(other.state.memory.object(theirs)) &&
      !isInvalid(other.state, termOf(theirs));
    if (returned?.origin.kind === "resource" && returned.isPointer && other !== own && isBorrowed)
      doubtful.add(returned);
  }
  return [...doubtful];
}

/** A getter that gives its argument in one outcome and a part of it in another is not known to give either. */
function resultAmong(
  { result, state }: Application,
  all: readonly Application[],
  { args }: CallSite,
): Term | undefined {
  const base = result && baseOf(result);
  if (!base?.isPointer || !args.some(({ value }) => baseOf(value) === base)) return result;
  const givesOther = all.some((other) => {
    const theirs = other.result && baseOf(other.result);
    return theirs && theirs !== base && theirs.origin.kind !== "resource";
  });
  return givesOther ? state.run.atoms.standIn([base], ADDRESS) : result;
}

/** A scalar with no value yet, which only some of the callee's outcomes may give one. */
function isOutParameter({ run, memory }: State, { value }: Argument): boolean {
  const base = run.observer && soleAtom(value);
  if (base?.origin.kind !== "local" || isAggregate(base.origin.local.type)) return false;
  return memory.object(base).cells.at(-1)?.contents.kind === "unset";
}

/** What any one of the cases does with an argument, beyond using it, the caller must expect of the call. */
function handOverShared(state: State, site: CallSite, cases: readonly State[]): void {
  const objects = cases.flatMap(({ memory }) => [...memory.objects]);
  site.args.forEach((argument, index) => {
    if (argument.expr.type.kind !== "pointer") return;
    const fates = objects.filter(([{ origin }]) => origin.kind === "argument" && origin.index === index);
    if (fates.some(([, { escaped, lent }]) => escaped || lent)) {
      use(state, { ...siteOf(site, argument), value: argument.value, how: "passed" });
    }
    // A table of addresses that is copied unless it is empty is copied.
    const base = baseOf(argument.value);
    const isTable = base?.origin.kind === "local" && base.origin.local.type.kind === "array";
    if (isTable && fates.some(([, { spilled }]) => spilled)) state.memory.spill(base);
  });
}

export function applySummary(state: State, site: CallSite, summary: Summary): State[] {
  const { run } = state;
  const inputs = new InputImporter(state.fork(), site);
  checkPreconditions(state, inputs, summary);
  for (const hook of summary.run.hooks) run.hooks.add(hook);
  if (summary.run.mayExit && !state.failure) run.mayExit = true;
  if (summary.run.mayExit && endsBranch(state, site)) state.doubt("may-not-return");
  const feasible = summary.cases.filter((from) => assumeCase(state.constraints.copy(), inputs, from));
  if (feasible.length === 0) return [];
  for (const need of feasible
    .map((from) => from.needs)
    .reduce(commonNeeds)
    .values())
    if (state.alive) checkNeed(state, inputs, summary.run, need);
  if (run.observer) handOverShared(state, site, feasible);
  if (!state.alive) return [];

  const groups =
    site.call.result || site.args.some((argument) => isOutParameter(state, argument))
      ? groupBy(feasible, resultClassOf)
      : [feasible];
  // An outcome that follows from another call's outcome is no more certain than that one.
  const isGuided = site.args.some(({ value }) => value.source?.chosen);
  const applications = groups
    .map(
      (group, index) =>
        new Application(
          index === groups.length - 1 ? state : state.fork(),
          inputs,
          summary.merge(group),
          groups.length > 1 || isGuided,
        ),
    )
    .filter((application) => application.run());
  return applications.map((application) => {
    const { state: after, from } = application;
    let result = resultAmong(application, applications, site);
    const story = tell(
      site.at,
      () => `assuming this outcome of \`${site.callee}\``,
      from.result?.source?.story ?? from.failure?.story,
    );
    if (from.failure)
      after.fail(
        from.failure.cause,
        tell(site.at, () => `\`${site.callee}\` is called`, from.failure.story),
      );
    if (applications.length > 1) {
      if (from.failure?.cause === "memory") after.record({ kind: "shortage" });
      after.record({
        kind: "choice",
        story,
        differs: inDoubt(application, applications),
        call: site.call,
        isLibrary: false,
      });
      if (result && !isConstant(result))
        result = withSource(result, { kind: "call", time: run.time, story, callee: site.callee, chosen: true });
    }
    setResult(after, site, result);
    return after;
  });
}
