/** Carries out one case of a summary on one of the caller's paths. */
import { extended } from "../../common/collections.js";
import { siteOf } from "../calls/site.js";
import { clobberArgument, lend } from "../calls/unknown-call.js";
import { windowOf } from "../executor/expressions.js";
import type { State } from "../executor/state.js";
import { isInvalid, release } from "../executor/uses.js";
import { cellAt, EVERYWHERE, UNKNOWN, type Cell, type Contents } from "../memory/cells.js";
import type { Window } from "../memory/memory.js";
import { UNTOUCHED, type MemoryObject } from "../memory/objects.js";
import { referencesIn } from "../values/atoms.js";
import type { Constraints } from "../values/constraints.js";
import { ASSUMED, tell } from "../values/story.js";
import { add, baseOf, isInput, nullablePart, plus, soleAtom, termOf, type Atom, type Term } from "../values/term.js";
import { importTaint } from "./import-taint.js";
import { CaseImporter, InputImporter } from "./importer.js";
import { subjectOf } from "./needs.js";

/** Adds what the case assumed of its inputs. Returns false if the caller's path rules it out. */
export function assumeCase(constraints: Constraints, inputs: InputImporter, from: State): boolean {
  if (from.oneIsNull?.every((argument) => constraints.isNonzero(inputs.atom(argument)))) return false;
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

export class Application {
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
        const { shape } = contents;
        return {
          kind: "value",
          value: shape.sort.isPointer ? value : this.state.memory.arithmetic.convert(value, shape.width),
          shape,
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
    const isExact = isInput({ constant: 0n, parts: lane, source: undefined }) && size < EVERYWHERE.high / 2;
    const address = isExact
      ? add(target, this.inputs.term({ constant: BigInt(whole), parts: lane, source: undefined }))
      : target;
    if (contents.kind === "mirror") {
      const source = this.importer.term(contents.address);
      const base = baseOf(source);
      if (isExact && contents.version === 0 && isInput(contents.address)) {
        return memory.insert(address, this.inputs.before.memory.extract(source, size), window);
      }
      if (base) memory.escapeContents(base);
    }
    const imported = this.contents(contents);
    if (isExact) return memory.write(address, size, imported, window, start - whole);
    const base = soleAtom(target);
    if (base && lane.length === 0 && imported.kind !== "value" && base.origin.kind === "resource")
      return memory.put(base, cell, imported);
    memory.havocRange(target, cell.low, cell.high, window);
    memory.escapeStored(imported);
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
      const event = extended(siteOf(site, subjectOf(site, this.from.run, termOf(base), name), story), {
        callee: site.callee,
        family,
        value: this.importer.term(object.released.value),
      });
      if (ours && object.contentsEscaped) state.memory.escapeContents(ours);
      // Two objects of the callee's that turn out to be one were summarized as distinct, which is no sign of a double
      // free.
      if (!ours || !this.released.has(ours)) release(state, event, moved);
      if (ours) this.released.add(ours);
    }
    if (!ours || isInvalid(state, value)) return;
    if (object.released || object.escaped || object.clobberedAt > 0 || object.cells.length > 0) this.affect(value);
    if (object.lent) lend(state, ours);
    if (object.escaped && argument?.member) lend(state, ours);
    else if (object.escaped) state.memory.escape(value);
    if (object.contentsEscaped && !argument?.member) state.memory.escapeContents(ours);
    if (object.clobberedAt > 0 && argument) clobberArgument(state, argument);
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
      isShared: inner.isShared,
      time,
      callee,
      innerName: inner.name?.operand?.kind === "field" ? inner.name : inner.innerName,
      story: tell(at, () => `\`${callee}\` is called`, inner.story),
    };
    const cells = [cellAt(EVERYWHERE, UNKNOWN, time)];
    state.memory.update(ours, {
      ...UNTOUCHED,
      acquired,
      lent: object.lent,
      cells: ours.isPointer ? cells : [],
      size: object.size && importer.term(object.size),
    });
    if (!object.released) for (const cell of object.cells) this.writeCell(termOf(ours), cell, undefined);
    if (object.contentsEscaped) state.memory.escapeContents(ours);
    if (object.escaped) state.memory.escapeObject(ours);
    else if (object.released) {
      const story = tell(at, () => `\`${callee}\` is called`, object.released.story);
      state.memory.update(ours, { released: { ...object.released, time, story, callee, value: termOf(ours) } });
    }
  }

  /** Merging cases can cut a resource off from what held it. That is no leak of the caller's. */
  private dropUnreachable(written: readonly Atom[]): void {
    const { memory } = this.state;

    const reachable = memory.reachableFrom([...written, ...(this.result ? referencesIn(this.result) : [])]);
    for (const { ours } of this.importer.resources) if (!reachable.has(ours)) memory.forget(ours);
  }

  /** A pointer that this case follows is not null on the path that takes it, although other cases leave it alone. */
  private assumeFollowed(): void {
    const { constraints } = this.state;
    for (const need of this.from.needs.values()) {
      if (need.kind !== "access" || !need.pointer || need.size) continue;
      const condition = { operator: "!=", difference: nullablePart(this.inputs.term(need.pointer)) } as const;
      if (constraints.decide(condition) === undefined && !constraints.bounds(condition.difference).minBy?.failure) {
        constraints.assume(condition, ASSUMED);
      }
    }
  }

  run(): boolean {
    const { state, from, inputs, importer } = this;
    if (!assumeCase(state.constraints, inputs, from)) return false;
    if (!state.run.tracks.inputs) this.assumeFollowed();
    const objects: { base: Atom; object: MemoryObject }[] = [];
    from.memory.objects.forEach((object, base) => base.isInput && objects.push({ base, object }));
    for (const { base, object } of objects) this.giveUp(base, object);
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
    const meetValues = ({ cells }: MemoryObject): void =>
      cells.forEach(({ contents }) => contents.kind === "value" && importer.term(contents.value));
    for (const { object } of objects) meetValues(object);
    from.memory.objects.forEach(meetValues);
    for (const { theirs, ours } of importer.resources)
      state.memory.update(ours, { acquired: from.memory.object(theirs).acquired });
    createResources();
    for (const { base, object } of objects) {
      const target = inputs.atom(base);
      if (object.released || isInvalid(state, target)) continue;
      const argument = base.origin.kind === "argument" ? inputs.site.args[base.origin.index] : undefined;
      for (const cell of object.cells) this.writeCell(target, cell, windowOf(argument?.region) ?? argument?.member);
    }
    createResources();
    importTaint(state, from, inputs, importer);
    if (importer.resources.length > 0)
      this.dropUnreachable(objects.flatMap(({ base }) => baseOf(inputs.atom(base)) ?? []));
    return state.alive;
  }
}
