/**
 * Chooses the unchanged functions that a change can break: the destructors of a struct that has a new member to release,
 * and the callers of a function whose contract has changed. A contract costs about as much as a judgement, and there is one
 * on each side, so it is worked out only for a function with callers that are not judged anyway, and only until a
 * dependent has been turned away for the setting's limit. Files and functions go in a fixed order, so the choice does not
 * depend on how the work was shared out.
 */
import type { Incomplete } from "../../finding/report.js";
import type { FileChange } from "../../source/changes.js";
import { byPath } from "../assemble.js";
import type { Session } from "../judge/session.js";
import type { FileResult, JudgedFunction, Task } from "../judge/task.js";

export interface Reviewed {
  readonly session: Session;
  readonly changes: readonly FileChange[];
  readonly isExcluded: (path: string, before: string) => boolean;
  readonly run: (tasks: readonly Task[]) => Promise<FileResult[]>;
  /** `run` can share tasks between processes. */
  readonly isParallel: boolean;
}

/** The changed function from which the spread began. */
export interface Origin extends JudgedFunction {
  readonly path: string;
  readonly counterpart: string;
}

export interface Dependent {
  readonly path: string;
  readonly counterpart: string;
  readonly name: string;
  /** Of its call. */
  readonly line?: number;
}

/** A judged function, with the callers that a change to its contract would concern. */
interface Callee {
  readonly fn: JudgedFunction;
  readonly callers: readonly Dependent[];
  readonly areAllFound: boolean;
}

const CALLERS_LEFT = "its contract has changed, and not all of its callers were judged";
const NOT_ALL_FOUND = `${CALLERS_LEFT}: the search for them stopped at its limit`;
const LIMIT_REACHED = `${CALLERS_LEFT}, nor those of the changed functions after it: see the setting \`dependents\``;

function keyOf(path: string, name: string): string {
  return `${path}\n${name}`;
}

export class DependentSearch {
  /** False once a file that a contract needed could not be had. */
  isComplete = true;
  private readonly judged = new Set<string>();
  private readonly origins = new Map<string, Origin>();
  private readonly cutShort = new Map<string, Incomplete>();
  private readonly formerPaths: ReadonlyMap<string | undefined, string | undefined>;
  private isFull = false;

  constructor(private readonly reviewed: Reviewed) {
    this.formerPaths = new Map(reviewed.changes.map(({ head, base }) => [head, base]));
  }

  /** The changed functions whose dependents were not all judged. */
  get incomplete(): Incomplete[] {
    return [...this.cutShort.values()];
  }

  originOf(path: string, name: string): Origin | undefined {
    return this.origins.get(keyOf(path, name));
  }

  /** Those of functions that have just been judged. None is given twice. */
  async dependentsOf(round: readonly FileResult[]): Promise<Dependent[]> {
    if (this.reviewed.session.setup.settings.dependents === 0) return [];
    const results = byPath(round);
    for (const { task, functions } of results)
      for (const { name } of functions) this.judged.add(keyOf(task.path, name));
    const chosen = results.flatMap(({ task, functions, newMembers }) =>
      newMembers.flatMap(({ constructorName, destructors }) =>
        this.admit(
          destructors.flatMap((name) => this.unjudged(task.path, name) ?? []),
          this.originFor(
            task,
            functions.find(({ name }) => name === constructorName)!,
          ),
        ),
      ),
    );
    for (let done = 0; done < results.length && !this.isFull;) {
      // Batches double, so that at most half of the work is wasted.
      const batch = results.slice(done, done + (this.reviewed.isParallel ? Math.max(4, done) : 1));
      done += batch.length;
      chosen.push(...(await this.callersAffectedBy(batch)));
    }
    return chosen;
  }

  private async callersAffectedBy(results: readonly FileResult[]): Promise<Dependent[]> {
    const files: { task: Task; callees: readonly Callee[] }[] = [];
    for (const result of results) {
      const callees = await this.calleesIn(result);
      if (callees.length > 0) files.push({ task: comparisonOf(result, callees), callees });
    }
    const compared = await this.reviewed.run(files.map(({ task }) => task));
    return files.flatMap(({ task, callees }, i) => {
      const { changedContracts, complete, skipped } = compared[i]!;
      this.isComplete &&= complete;
      return callees.flatMap(({ fn, callers, areAllFound }) => {
        if (this.isFull) return [];
        const origin = this.originFor(task, fn);
        if (!complete && skipped[0]) this.cut(origin, `its contract was not compared: ${skipped[0].reason}`);
        if (!changedContracts.includes(fn.name)) return [];
        if (!areAllFound) this.cut(origin, NOT_ALL_FOUND);
        return this.admit(callers, origin);
      });
    });
  }

  private async calleesIn({ task: { path }, functions }: FileResult): Promise<Callee[]> {
    const { session } = this.reviewed;
    const callees: Callee[] = [];
    for (const fn of functions) {
      if (!fn.hasCounterpart || fn.outcome === "skipped") continue;
      const { usage } = session.revision("head");
      if (session.cache) await usage.preload(path, fn.name, fn.isStatic);
      const { parts, isComplete } = usage.talliesAround(path, fn.name, fn.isStatic);
      const callers = parts.flatMap(([file, { calls }]) =>
        calls.flatMap(([name, line]) => this.unjudged(file, name, line) ?? []),
      );
      if (callers.length > 0 || !isComplete) callees.push({ fn, callers, areAllFound: isComplete });
    }
    return callees;
  }

  private unjudged(path: string, name: string, line?: number): Dependent | undefined {
    const counterpart = this.formerPaths.has(path) ? this.formerPaths.get(path) : path;
    if (counterpart === undefined || this.judged.has(keyOf(path, name))) return undefined;
    return this.reviewed.isExcluded(path, counterpart) ? undefined : { path, counterpart, name, line };
  }

  private originFor({ path, counterpart }: Task, fn: JudgedFunction): Origin {
    return this.originOf(path, fn.name) ?? { ...fn, path, counterpart: counterpart! };
  }

  private admit(dependents: readonly Dependent[], origin: Origin): Dependent[] {
    return dependents.filter(({ path, name }) => {
      if (this.isFull || this.originOf(path, name)) return false;
      this.isFull = this.origins.size >= this.reviewed.session.setup.settings.dependents;
      if (this.isFull) this.cut(origin, LIMIT_REACHED);
      else this.origins.set(keyOf(path, name), origin);
      return !this.isFull;
    });
  }

  private cut({ path, name }: Origin, reason: string): void {
    this.cutShort.set(keyOf(path, name), { file: path, function: name, reason });
  }
}

function comparisonOf({ task: { path, counterpart }, configurations }: FileResult, callees: readonly Callee[]): Task {
  const only = callees.map(({ fn }) => fn.name);
  return {
    side: "head",
    path,
    counterpart,
    unchanged: true,
    isDependent: true,
    comparesContracts: true,
    only,
    configurations,
  };
}
