/** The purpose of exploring a function that is judged: checks hear of all that happens, and losses are reported. */
import type { CallSite } from "../executor/call-site.js";
import { countCall, reportKept } from "../executor/obligations.js";
import type { Purpose } from "../executor/purpose.js";
import { mergeAlike, sample } from "../executor/reduce.js";
import { reportLosses, reportRemains } from "../executor/returns.js";
import { State } from "../executor/state.js";
import { NO_INTEREST } from "../executor/summary.js";
import { use } from "../executor/uses.js";
import { localReadBy, withoutCasts } from "../flow/operands.js";
import { adoptResult } from "../summaries/owed-result.js";
import { effortInJudgement } from "../summaries/request.js";
import { baseOf, soleAtom } from "../values/term.js";
import { textOf } from "../values/text.js";
import { Collector } from "../verdict/collector.js";

/** Remembers how the author releases a resource, which is then the fix on a path that loses it. */
function noteReleaser({ run, memory }: State, { call, args: [argument, ...more], callee }: CallSite): void {
  const resource =
    argument && more.length === 0 && localReadBy(withoutCasts(argument.expr)) && soleAtom(argument.value);
  if (!resource || call.callee.kind !== "function" || call.at.macro !== undefined) return;
  if (memory.object(resource).released?.callee === callee) run.releasers.set(resource, callee);
}

export function judging(collector: Collector): Purpose {
  return {
    tracks: { intervals: true, evidence: true, losses: true, inputs: false },
    interest: NO_INTEREST,
    visit: (block, index, time) => collector.visit(block, index, time),
    listensTo: () => true,
    emit: (name, event, state) => collector.emit(name, event, state),

    access(state, event) {
      collector.emit("onAccess", event, state);
      const base = baseOf(event.address);
      // What follows a use after release would only repeat it.
      if (base && state.memory.object(base).released) state.alive = false;
    },
    read() {},
    readString() {},
    divide() {},
    use: (state, event) => collector.emit("onUse", event, state),
    assertionFails(state, event, choices) {
      const own = choices.filter(({ block }) => state.run.fn.blocks[block]?.terminator.at.line === event.at.line);
      const failsWhen = [...own.flatMap(({ conditions }) => conditions), ...event.failsWhen];
      collector.emit("onAssertion", { ...event, failsWhen }, state);
    },

    thin(states, run) {
      const { paths } = run.limits;
      const kept = states.length > paths ? mergeAlike(states, "signs") : states;
      if (kept.length <= paths) return kept;
      run.exhaust("paths");
      return sample(kept, paths);
    },

    effortFor: effortInJudgement,
    beforeCall(state, { call, args }, name) {
      const values = args.map(({ value }) => value);
      collector.emit("onCall", { at: call.at, name, call, args: values }, state);
      countCall(state, call, values);
    },
    afterCall(outcome, site) {
      adoptResult(outcome, site);
      noteReleaser(outcome, site);
    },

    leave(state, exit, value) {
      const { at, value: expr } = exit;
      if (value && expr?.type.kind === "pointer") use(state, { at, text: textOf(expr), value, how: "returned" });
      collector.emit("onReturn", { at, value: state.result }, state);
      reportLosses(state, exit, collector.wants(["escaped"]));
      reportRemains(state, exit);
      if (state.run.agenda) reportKept(state, exit);
    },
  };
}
