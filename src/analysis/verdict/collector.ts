import type { Check } from "../check.js";
import type { Path, PathEvents, PathHooks, Suspicion } from "../events.js";
import type { History } from "../executor/history.js";
import type { Observer } from "../executor/run.js";
import { withEntry } from "../executor/state.js";
import type { State } from "../executor/state.js";
import { targetOf } from "../executor/targets.js";
import type { Constraints } from "../values/constraints.js";
import type { Failure } from "../values/story.js";
import { keyOf } from "../values/term.js";

/** One path's suspicion, with as much of the path as judging it takes. */
export interface Witness {
  readonly suspicion: Suspicion;
  readonly history: History | undefined;
  readonly constraints: Constraints;
  readonly failure: Failure | undefined;
  readonly block: number;
  readonly causeBlock: number | undefined;
  readonly lastCallAt: number;
  /** Shared by the witnesses of one subject at one instruction. */
  readonly tally: Tally;
}

export interface Tally {
  readonly site: { visits: number };
  faults: number;
  lastVisit: number;
}

/** All suspicions of one rule about one subject. */
export interface Case {
  readonly rule: string;
  readonly witnesses: Witness[];
  readonly tallies: Map<object, Tally>;
}

const MOST_WITNESSES = 96;

/** Passes events to the checks and gathers what they suspect. A check that throws is set aside, and named. */
export class Collector implements Observer {
  readonly cases = new Map<string, Case>();
  readonly failures: { rule: string; message: string }[] = [];
  private readonly sites = new Map<number, { visits: number }[]>();
  private readonly blocksByTime = new Map<number, number>();
  private site = { visits: 0 };
  private readonly listeners = new Map<keyof PathEvents, Check[]>();

  constructor(private checks: readonly Check[]) {}

  visit(block: number, index: number, time: number): void {
    this.blocksByTime.set(time, block);
    let sites = this.sites.get(block);
    if (!sites) this.sites.set(block, (sites = []));
    this.site = sites[index] ??= { visits: 0 };
    this.site.visits++;
  }

  guard(check: Check, action: () => void): void {
    try {
      action();
    } catch (error) {
      this.failures.push({ rule: check.rule.id, message: error instanceof Error ? error.message : String(error) });
      this.checks = this.checks.filter((other) => other !== check);
      this.listeners.clear();
    }
  }

  emit<Name extends keyof PathEvents>(name: Name, event: PathEvents[Name], state: State): void {
    let listening = this.listeners.get(name);
    if (!listening) this.listeners.set(name, (listening = this.checks.filter((check) => check[name])));
    for (const check of listening) {
      const hooks: PathHooks = check;
      this.guard(check, () => hooks[name]?.(event, new CheckedPath(this, check.rule.id, state)));
    }
  }

  add(rule: string, suspicion: Suspicion, { history, constraints, failure, run, lastCallAt }: State): void {
    const key = `${rule} ${suspicion.subject}`;
    let found = this.cases.get(key);
    if (!found) this.cases.set(key, (found = { rule, witnesses: [], tallies: new Map() }));
    const { site } = this;
    let tally = found.tallies.get(site);
    if (!tally) found.tallies.set(site, (tally = { site, faults: 0, lastVisit: -1 }));
    if (tally.lastVisit === site.visits) return;
    tally.lastVisit = site.visits;
    tally.faults++;
    if (found.witnesses.length >= MOST_WITNESSES && tally.faults > 4) return;
    found.witnesses.push({
      suspicion,
      history,
      constraints: constraints.copy(),
      failure: failure?.cause,
      block: run.block,
      causeBlock: suspicion.cause && this.blocksByTime.get(suspicion.cause.time),
      lastCallAt,
      tally,
    });
  }
}

class CheckedPath implements Path {
  constructor(
    private readonly collector: Collector,
    private readonly rule: string,
    private readonly state: State,
  ) {}

  get fn(): Path["fn"] {
    return this.state.run.fn;
  }

  get time(): number {
    return this.state.run.time;
  }

  bounds(...args: Parameters<Path["bounds"]>): ReturnType<Path["bounds"]> {
    return this.state.constraints.bounds(...args);
  }

  decide(...args: Parameters<Path["decide"]>): boolean | undefined {
    return this.state.constraints.decide(...args);
  }

  targetOf(...args: Parameters<Path["targetOf"]>): ReturnType<Path["targetOf"]> {
    return targetOf(this.state, ...args);
  }

  family(name: string): ReturnType<Path["family"]> {
    return this.state.run.environment.family(name);
  }

  keyOf(...args: Parameters<Path["keyOf"]>): string {
    return keyOf(...args);
  }

  notes(): ReturnType<Path["notes"]> {
    const prefix = `${this.rule} `;
    const own = [...this.state.notes].filter(([key]) => key.startsWith(prefix));
    return new Map(own.map(([key, cause]) => [key.slice(prefix.length), cause]));
  }

  note(...[key, cause]: Parameters<Path["note"]>): void {
    this.state.notes = withEntry(this.state.notes, `${this.rule} ${key}`, cause);
  }

  suspect(suspicion: Suspicion): void {
    this.collector.add(this.rule, suspicion, this.state);
  }
}
