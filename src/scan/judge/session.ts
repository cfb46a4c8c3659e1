import { createAnalyzer } from "../../analysis/analyzer.js";
import type { Check } from "../../analysis/check.js";
import type { Analyzer } from "../../analysis/judgement.js";
import { builtInChecks } from "../../checks/index.js";
import { remember } from "../../common/collections.js";
import type { Rule } from "../../finding/finding.js";
import type { CompileFlags, TranslationUnit } from "../../ir/api.js";
import { createFrontEnd } from "../../ir/index.js";
import { createModuleFinder } from "../../settings/index.js";
import { blobId, type Tree } from "../../source/tree.js";
import { digest, type Cache } from "../cache/cache.js";
import { MemoStore } from "../cache/memo-store.js";
import type { LoadedPlugins } from "../plugins.js";
import { Answers } from "../program/answers.js";
import { IndexStore } from "../program/definition-index.js";
import { PackSet } from "../program/packs.js";
import { RepositoryProgram, type Before } from "../program/program.js";
import { Revision, type RevisionParts } from "../program/revision.js";
import { shippedHeaders } from "../program/shipped-headers.js";
import { allRules, type Setup } from "../setup.js";
import { HeapBudget } from "./heap-budget.js";
import type { Side, Task } from "./task.js";

export interface Trees {
  readonly head: Tree;
  readonly base?: Tree;
}

export interface Engine {
  readonly program: RepositoryProgram;
  readonly analyzer: Analyzer;
}

const SECONDS_BETWEEN_BREATHS = 0.02;
/** A small review comes back to each of its files, for the base's findings and for contracts. */
const RECENT_FILES = 4;

/** What one process keeps while it works through a run's tasks. */
export class Session {
  readonly checks: readonly Check[];
  readonly rules: ReadonlyMap<string, Rule>;
  /** Stands for all that a judgement depends on besides code. */
  readonly analysisDigest: string;
  /** Stands for all that a task's result depends on besides code. */
  readonly setupDigest: string;
  readonly packs: PackSet;
  /** Where the base has the files that the change renames. It is filled before any task is run. */
  readonly formerPaths = new Map<string, string>();
  /** Says why a function is not to be begun. The pool sets it for each task of a review that has limits. */
  whyLeave: ((name: string) => string | undefined) | undefined;
  /** Undefined when all are, since the team has given the rule a severity. */
  private readonly strictModules: readonly string[] | undefined;
  private readonly modules = new Map<Side, RevisionParts["modulesOf"]>();
  private readonly revisions = new Map<Side, Revision>();
  private readonly engines = new Map<Revision, Engine>();
  private readonly lastVariants = new Map<Revision, Engine & { readonly unit: TranslationUnit }>();
  private readonly answersBySide = new Map<Side, Answers>();
  private recent: Task[] = [];
  private wasComplete = true;
  private readonly heapBudget = new HeapBudget();
  private lastBreath = process.uptime();
  private frontEnd: RevisionParts["frontEnd"] | undefined;

  private constructor(
    readonly trees: Trees,
    readonly setup: Setup,
    readonly plugins: LoadedPlugins,
    readonly cache: Cache | undefined,
    readonly indexStore = new IndexStore(cache),
    readonly memoStore = cache && new MemoStore(cache),
  ) {
    const { analysis, dataModel } = setup.settings;
    this.strictModules = Object.hasOwn(setup.settings.rules, "module-boundary")
      ? undefined
      : setup.settings.modules.map(({ name }) => name);
    this.packs = new PackSet(setup.packs);
    this.checks = [...builtInChecks, ...plugins.checks];
    this.rules = new Map(allRules(setup.settings, plugins).map((rule) => [rule.id, rule]));
    this.analysisDigest = digest(
      analysis,
      dataModel,
      this.strictModules,
      setup.packs,
      setup.pluginsDigest,
      [...plugins.origins.keys()],
      plugins.libraries,
    );
    this.setupDigest = digest(
      this.analysisDigest,
      setup.settings,
      [...setup.compileFlags],
      Array.from(setup.attributes, ([path, bytes]) => [path, blobId(bytes)]),
    );
  }

  static async open(trees: Trees, setup: Setup, plugins: LoadedPlugins, cache: Cache | undefined): Promise<Session> {
    const session = new Session(trees, setup, plugins, cache);
    for (const side of trees.base ? (["head", "base"] as const) : (["head"] as const)) {
      session.modules.set(side, await createModuleFinder(setup.settings, trees[side]!.paths()));
      if (cache && !cache.isLocal) await session.revision(side).index.preload();
    }
    return session;
  }

  /** A session for the head after an edit that left its paths alone. What the edit did not touch is not read again. */
  afterEdit(head: Tree): Session {
    const session = new Session({ head }, this.setup, this.plugins, this.cache, this.indexStore);
    const earlier = this.revision("head");
    session.frontEnd = this.frontEnd;
    session.modules.set("head", this.modules.get("head")!);
    session.revision("head").inherit(earlier);
    return session;
  }

  revision(side: Side): Revision {
    return remember(this.revisions, side, () => {
      this.frontEnd ??= createFrontEnd({
        shippedHeaders: shippedHeaders(),
        dataModel: this.setup.settings.dataModel,
        packsFor: this.packs.forHeader,
      });
      return new Revision(this.trees[side]!, {
        frontEnd: this.frontEnd,
        indexStore: this.indexStore,
        memoStore: this.memoStore,
        setupDigest: this.setupDigest,
        flagsFor: (path) => this.flagsFor(path),
        modulesOf: this.modules.get(side)!,
        sibling: side === "base" ? this.revision("head") : undefined,
      });
    });
  }

  /** False once a file was wanted, on either side, and could not be had. */
  get isComplete(): boolean {
    return this.wasComplete && [...this.revisions.values()].every(({ complete }) => complete);
  }

  answers(side: Side): Answers {
    const revision = this.revision(side);
    return remember(this.answersBySide, side, () => new Answers(revision, this.beforeOf(revision)));
  }

  /** Files in their default configuration share one analyzer, and so its summaries. Any other needs its own. */
  engineFor(revision: Revision, unit: TranslationUnit): Engine {
    const usual = remember(this.engines, revision, () => this.createEngine(revision));
    if (unit.configuration === "") return usual;
    const last = this.lastVariants.get(revision);
    if (last?.unit === unit) return last;
    const program = usual.program.withVariant(unit);
    const engine = { unit, program, analyzer: usual.analyzer.forRevision(program, unit.path) };
    this.lastVariants.set(revision, engine);
    return engine;
  }

  private createEngine(revision: Revision): Engine {
    const { analysis } = this.setup.settings;
    const program = new RepositoryProgram(revision, this.beforeOf(revision));
    const [earlier] = this.engines.values();
    const analyzer =
      earlier?.analyzer.forRevision(program) ??
      createAnalyzer(program, {
        ...analysis,
        checks: this.checks,
        libraries: [...(analysis.libraries ?? []), ...this.plugins.libraries],
        packs: this.packs,
        strictModules: this.strictModules,
      });
    return { program, analyzer };
  }

  /** Of the task's file, in bytes. */
  sizeOf({ side, path }: Task): number {
    return this.trees[side]?.read(path)?.length ?? 0;
  }

  /** Writes to the cache what has been learned of the files and is not yet there. */
  async save(): Promise<void> {
    await this.indexStore.save();
    await this.memoStore?.save();
  }

  /** Lets the event loop turn, so that workers are given tasks and the parser's native memory is freed. */
  async breathe(): Promise<void> {
    if (process.uptime() - this.lastBreath < SECONDS_BETWEEN_BREATHS) return;
    await new Promise((resolve) => setImmediate(resolve));
    this.lastBreath = process.uptime();
  }

  /** Lets go of what only earlier tasks needed, and of more if memory is short. */
  release(finished: Task): void {
    this.recent = [...this.recent.filter(({ path }) => path !== finished.path), finished];
    if (this.recent.length > RECENT_FILES) {
      const { side, path, counterpart } = this.recent.shift()!;
      this.revisions.get(side)?.release(path);
      if (counterpart !== undefined) this.revisions.get(side === "head" ? "base" : "head")?.release(counterpart);
    }
    this.heapBudget.enforce(() => this.forget());
  }

  /** Lets go of all that was read and summarized. It is made again when needed, with the same results. */
  forget(): void {
    this.wasComplete = this.isComplete;
    this.frontEnd = undefined;
    this.revisions.clear();
    this.engines.clear();
    this.lastVariants.clear();
    this.answersBySide.clear();
  }

  private beforeOf(revision: Revision): Before | undefined {
    if (this.trees.base === undefined || revision !== this.revision("head")) return undefined;
    return { revision: this.revision("base"), formerPath: (path) => this.formerPaths.get(path) ?? path };
  }

  private flagsFor(path: string): CompileFlags {
    const { includeFolders, defines } = this.setup.settings;
    const own = this.setup.compileFlags.get(path);
    return {
      includeFolders: [...includeFolders, ...(own?.includeFolders ?? [])],
      defines: [...(own?.defines ?? []), ...defines],
    };
  }
}
