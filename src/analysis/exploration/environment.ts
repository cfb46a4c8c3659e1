import type { GlobalDefinition, IrFunction, Program } from "../../ir/ir.js";
import type { Environment } from "../executor/run.js";
import type { Summary, SummaryRequest } from "../executor/summary.js";
import type { Lookup } from "../judgement.js";
import { builtInLibrary } from "../library/index.js";
import type { Library, ResourceFamily } from "../library/model.js";

/** The look-ups of one exploration, and the trails of the summaries that it asked for. */
export interface Trail {
  readonly lookups: Map<string, Lookup>;
  readonly used: Set<Trail>;
}

export interface Sources {
  readonly program: Program;
  readonly libraries: readonly Library[];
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

  findCallers(name: string, unit: string): readonly IrFunction[] {
    this.note("callers", name, unit);
    return this.sources.program.findCallers(name, unit);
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
    return name === "allocated" ? ALLOCATED : (own ?? builtInLibrary).families[name];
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
