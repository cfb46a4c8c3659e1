import type { Usage } from "../../c/usage/usage.js";
import type { GlobalDefinition, IrFunction, UsageScope } from "../../ir/ir.js";

import type { Knowledge, KnownModel, Lookup, Question, Trail } from "../contracts/knowledge.js";
import type { Environment, Summary } from "../executor/state.js";
import type { SummaryRequest } from "../executor/summary-request.js";
import type { ResourceFamily } from "../library/model.js";
import type { FunctionTaint } from "../library/untrusted.js";
import { keyed, type Sources } from "./sources.js";

/** Where an environment gets what is made once for each function. */
export interface Store {
  summarize(request: SummaryRequest, trail: Trail): Summary | undefined;
  derive<Answer>(...asked: Derivation<Answer>): { readonly answer: Answer; readonly trail: Trail };
}

export type Derivation<Answer> = [
  fn: IrFunction,
  question: Question<Answer>,
  detail: string,
  compute: (knowledge: Knowledge) => Answer,
];

/** Remembers every question put to the program, since a cached judgement holds only while the answers do. */
export class TrackedEnvironment implements Environment {
  readonly trail: Trail = { lookups: new Map(), used: new Set() };

  constructor(
    private readonly sources: Sources,
    /** Those that are on for the function being worked on. */
    private readonly packs: readonly string[],
    private readonly store: Store,
  ) {}

  private note(kind: Lookup["kind"], name: string, unit: string): void {
    const { key, lookup } = keyed({ kind, name, unit });
    this.trail.lookups.set(key, lookup);
  }

  findFunction(name: string, unit: string): IrFunction | undefined {
    const { key, lookup, fn } = this.sources.functionNamed(name, unit);
    this.trail.lookups.set(key, lookup);
    return fn;
  }

  findGlobal(key: string, unit: string): GlobalDefinition | undefined {
    this.note("global", key, unit);
    return this.sources.program.findGlobal(key, unit);
  }

  findMentions(name: string, unit: string): readonly IrFunction[] {
    this.note("mentions", name, unit);
    return this.sources.program.findMentions(name, unit);
  }

  findUsage(name: string, unit: string, scope: UsageScope): Usage {
    this.note(scope, name, unit);
    return this.sources.program.findUsage(name, unit, scope);
  }

  derive<Answer>(...asked: Derivation<Answer>): Answer {
    const { answer, trail } = this.store.derive(...asked);
    this.trail.used.add(trail);
    return answer;
  }

  findCallSites(name: string, unit: string): readonly IrFunction[] | undefined {
    this.note("call sites", name, unit);
    return this.sources.program.findCallSites(name, unit);
  }

  findModel(name: string, from?: IrFunction): KnownModel | undefined {
    return this.sources.descriptionOf(name, from?.packs ?? this.packs).model;
  }

  family(name: string): ResourceFamily | undefined {
    return this.sources.family(name);
  }

  taintRulesFor(name: string): FunctionTaint {
    return this.sources.descriptionOf(name, this.packs).taint;
  }

  summarize(request: SummaryRequest): Summary | undefined {
    return this.store.summarize(request, this.trail);
  }

  /** Everything that was asked, here or for a summary that was used, in a fixed order. */
  lookups(): Lookup[] {
    const all = new Map<string, Lookup>();
    const trails = new Set([this.trail]);
    for (const { lookups, used } of trails) {
      for (const [key, lookup] of lookups) all.set(key, lookup);
      for (const trail of used) trails.add(trail);
    }
    return [...all].toSorted(([a], [b]) => (a < b ? -1 : 1)).map(([, lookup]) => lookup);
  }
}
