/**
 * Holds a review to its caller's limits. Once it is told to stop, nothing more is begun at the head, and at the base
 * only what decides whether the findings so far are new. A part that is to be left is left on both sides.
 */
import type { Skipped } from "../../finding/report.js";
import type { Supervisor } from "../judge/pool.js";
import type { FileResult, Task } from "../judge/task.js";
import type { Limits } from "./limits.js";

export class Gate implements Supervisor {
  private hasSoughtHelp = false;
  private readonly begun = new Set<string>();
  private readonly left = new Map<string, Skipped>();
  /** By the base's paths, the files that a comparison needs, each with its result at the head if it has one. */
  private needed = new Map<string, FileResult | undefined>();

  constructor(private readonly limits: Limits) {}

  /** Asked before a task is begun, with an empty name, and then before each of its functions. */
  readonly whyLeave = (task: Task, name: string): string | undefined => {
    const part = { file: task.side === "head" ? task.path : (task.counterpart ?? task.path), function: name };
    const reason = this.limits.whyLeave(part) ?? (this.isNeeded(task, name) ? undefined : this.limits.whyStop());

    if (reason === undefined) {
      this.limits.onBegin(part);
      this.begun.add(`${part.file}\n${name}`);
    } else if (task.side === "head") {
      for (const each of name === "" && task.comparesContracts ? task.only! : [name])
        this.leave(part.file, each, reason);
    }
    return reason;
  };

  /** What is stored of the head takes no time, so it stands even once the review is told to stop. */
  admits({ task, functions }: FileResult): boolean {
    const names = ["", ...functions.map(({ name }) => name)];
    if (task.side === "base") return names.every((name) => this.whyLeave(task, name) === undefined);
    if (names.some((name) => this.limits.whyLeave({ file: task.path, function: name }) !== undefined)) return false;
    for (const name of names) this.begun.add(`${task.path}\n${name}`);
    return true;
  }

  seekHelp(isWorthwhile: boolean): boolean {
    if (isWorthwhile && !this.hasSoughtHelp && this.limits.onLarge) {
      this.hasSoughtHelp = true;
      this.limits.onLarge();
    }
    return this.hasSoughtHelp;
  }

  get unfinished(): Skipped[] {
    return [...this.left.values()];
  }

  wasBegun({ task }: FileResult): boolean {
    return this.begun.has(`${task.path}\n`);
  }

  need(baseline: readonly Task[], judged: readonly FileResult[]): void {
    const byPath = new Map(judged.map((result) => [result.task.path, result]));
    this.needed = new Map(baseline.map(({ path, counterpart = "" }) => [path, byPath.get(counterpart)]));
  }

  private leave(file: string, name: string, reason: string): void {
    const key = `${file}\n${name}`;
    // A function comes again for each further configuration, and for what its callers rely on.
    const isPartly = name !== "" && this.begun.has(key);
    this.left.set(key, { file, function: name, reason: isPartly ? `judged only in part: ${reason}` : reason });
  }

  private isNeeded({ side, path, isDependent }: Task, name: string): boolean {
    if (side === "head") return false;
    if (isDependent) return true;
    const head = this.needed.get(path);
    const isClean =
      head?.functions.some((fn) => fn.name === name) && !head.candidates.some((each) => each.function === name);
    return this.needed.has(path) && !isClean;
  }
}
