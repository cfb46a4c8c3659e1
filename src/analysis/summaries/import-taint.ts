/** Carries over to the caller what a callee brings in from outside, and where it copies text. */
import { windowOf } from "../executor/expressions.js";
import { conditionsOf } from "../executor/history.js";
import { State } from "../executor/state.js";
import { continued, type TaintSource } from "../executor/taint.js";
import { EVERYWHERE } from "../memory/cells.js";
import { isFromCaller } from "../memory/objects.js";
import { tell } from "../values/story.js";
import { baseOf, leavesOf, termOf, type Atom } from "../values/term.js";
import { CaseImporter, InputImporter } from "./importer.js";

export function importTaint(state: State, from: State, inputs: InputImporter, importer: CaseImporter): void {
  const { taint: theirs } = from.run;
  const { taint: ours, time, environment } = state.run;
  const { at, callee, args } = inputs.site;
  if ((theirs.isEmpty && theirs.copies.size === 0) || environment.taintRulesFor(callee).isValidator) return;
  const told = (source: TaintSource): TaintSource => ({
    ...source,
    time,
    story: tell(at, () => `\`${callee}\` is called`, source.story),
  });
  const returned = from.result && baseOf(from.result);
  const visible = new Set([
    ...[...theirs.stretches.keys(), ...theirs.copies.keys()].filter(
      (base) => base.origin.kind === "global" || isFromCaller(base),
    ),
    ...(returned?.isPointer && !returned.isInput ? [returned] : []),
  ]);
  for (const base of visible) {
    const target = importer.term(termOf(base));
    const into = baseOf(target);
    if (!into) continue;
    const shift = target.parts.length === 1 ? Number(target.constant) : undefined;
    const argument = base.origin.kind === "argument" ? args[base.origin.index] : undefined;
    const limit = windowOf(argument?.region) ?? argument?.member ?? EVERYWHERE;
    for (const { low, high, source } of theirs.stretches.get(base) ?? []) {
      if (low === Infinity) ours.markPointees(into, told(source));
      else
        ours.markBytes(
          into,
          shift === undefined
            ? limit
            : { low: Math.max(low + shift, limit.low), high: Math.min(high + shift, limit.high) },
          told(source),
        );
    }
    for (const { from: origin, story } of theirs.originsOf(base).slice(1)) {
      const given = isFromCaller(origin) ? baseOf(inputs.atom(origin)) : undefined;
      const source = theirs.stretches.get(origin)?.[0]?.source;
      if (given) ours.markCopy(into, { from: given, story: tell(at, () => `\`${callee}\` is called`, story) });
      else if (source) ours.markBytes(into, limit, told(continued(source, story)));
    }
  }
  const stored = [...from.memory.objects].flatMap(([base, { cells }]) =>
    base.isInput ? cells.flatMap(({ contents }) => (contents.kind === "value" ? [contents.value] : [])) : [],
  );
  for (const value of [...(from.result ? [from.result] : []), ...stored]) {
    for (const atom of leavesOf(value)) {
      const source = theirs.ofAtom(atom);
      const imported = source && importer.atom(atom);
      if (!imported || ours.ofValue(imported)) continue;
      // A case keeps only some of the relations that bounded the value.
      const isBounded =
        from.constraints.all().some(({ shape }) => shape.parts.length > 1 && leavesOf(shape).includes(atom)) ||
        wasComparedIn(from, atom);
      ours.markValue(imported, { ...told(source), isBlurred: source.isBlurred === true || isBounded });
    }
  }
}

function wasComparedIn({ history }: State, atom: Atom): boolean {
  return conditionsOf(history).some(
    ({ difference }) => leavesOf(difference).length > 1 && leavesOf(difference).includes(atom),
  );
}
