import type { Usage } from "../../c/usage/usage.js";
import { remember } from "../../common/collections.js";
import type { GlobalDefinition, IrFunction, Program, UsageScope } from "../../ir/ir.js";
import { releaserIn } from "../contracts/habits.js";
import { Question, type Knowledge, type Lookup, type Trail } from "../contracts/knowledge.js";
import type { Environment } from "../executor/run.js";
import type { Summary, SummaryRequest } from "../executor/summary.js";
import { builtInLibrary } from "../library/index.js";
import type { Library, ResourceFamily } from "../library/model.js";
import type { FunctionTaint } from "../library/untrusted.js";

export interface Sources {
  readonly program: Program;
  readonly libraries: readonly Library[];
  readonly taintRulesFor: (name: string) => FunctionTaint;
}

/** What a function with the `malloc` attribute returns: its releaser is not known. */
const ALLOCATED: ResourceFamily = { noun: "memory", release: "free", kind: "memory" };

/** Remembers every question put to the program, since a cached judgement holds only while the answers do. */
export class TrackedEnvironment implements Environment {
  readonly trail: Trail = { lookups: new Map(), used: new Set() };

  constructor(
    private readonly sources: Sources,
    private readonly summarizer: (request: SummaryRequest, trail: Trail) => Summary | undefined,
  ) {}

  private note(kind: Lookup["kind"], name: string, unit: string): void {
    const key = `${kind} ${name} ${unit}`;
    if (!this.trail.lookups.has(key)) this.trail.lookups.set(key, { kind, name, unit });
  }

  findFunction(name: string, unit: string): IrFunction | undefined {
    this.note("function", name, unit);
    return this.sources.program.findFunction(name, unit);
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

  derive<Answer>(
    fn: IrFunction,
    question: Question<Answer>,
    detail: string,
    compute: (knowledge: Knowledge) => Answer,
  ): Answer {
    const byFunction = remember(question.answers, this.sources.program, () => new WeakMap());
    const { answer, trail } = remember(
      remember(byFunction, fn, () => new Map()),
      detail,
      () => {
        const inner = new TrackedEnvironment(this.sources, this.summarizer);
        return { answer: compute(inner), trail: inner.trail };
      },
    );
    this.trail.used.add(trail);
    return answer;
  }

  findCallSites(name: string, unit: string): readonly IrFunction[] | undefined {
    this.note("call sites", name, unit);
    return this.sources.program.findCallSites(name, unit);
  }

  findModel(name: string): ReturnType<Environment["findModel"]> {
    const own = this.sources.libraries.findLast(({ functions }) => Object.hasOwn(functions, name));
    const model = (own ?? builtInLibrary).functions[name];
    return model && { model, isOverride: own !== undefined };
  }

  family(name: string): ResourceFamily | undefined {
    const own = this.sources.libraries.findLast(({ families }) => Object.hasOwn(families, name));
    const releaser = releaserIn(name);
    if (releaser !== undefined) return { noun: "resource", release: releaser, kind: "handle", counted: true };
    return name === "allocated" ? ALLOCATED : (own ?? builtInLibrary).families[name];
  }

  taintRulesFor(name: string): FunctionTaint {
    return this.sources.taintRulesFor(name);
  }

  summarize(request: SummaryRequest): Summary | undefined {
    return this.summarizer(request, this.trail);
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
