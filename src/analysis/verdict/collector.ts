import { remember } from "../../common/collections.js";
import type { Check } from "../check.js";
import type { Path, PathEvents, PathHooks, Suspicion } from "../events.js";
import type { History } from "../executor/history.js";
import { withEntry, type State } from "../executor/state.js";
import { targetOf } from "../executor/targets.js";
import { untrustedIn } from "../executor/untrusted.js";
import type { Factor } from "../scoring/factors.js";
import { score } from "../scoring/scorer.js";
import type { Constraints } from "../values/constraints.js";
import { keyOf, type Term } from "../values/term.js";
import { withOperand } from "./plugin-suspicion.js";

/** One path's suspicion, with as much of the path as judging it takes. */
export interface Witness {
  readonly suspicion: Suspicion;
  readonly history: History | undefined;
  readonly constraints: Constraints;
  readonly failure: State["failure"];
  readonly loops: State["loops"];
  readonly block: number;
  readonly causeBlock: number | undefined;
  readonly lastCallAt: number;
  readonly inMacroOperand: boolean;
  /** Some paths had been dropped by then. */
  readonly isSampled: boolean;
  /** Shared by the witnesses of one subject at one instruction. */
  readonly tally: Tally;
}

export interface Tally {
  readonly site: { visits: number };
  faults: number;
  lastVisit: number;
}

interface Gathered {
  readonly witnesses: Witness[];
  readonly tallies: Map<object, Tally>;
}

/** All suspicions of one rule about one subject. */
export interface Case {
  readonly check: Check;
  readonly hopeful: Gathered;
  /** Those that their stated factors already silence. They are kept apart, so that keeping them changes nothing else. */
  readonly hopeless: Gathered;
}

const MOST_WITNESSES = 96;
const LEAST_PER_INSTRUCTION = 4;

function nothingGathered(): Gathered {
  return { witnesses: [], tallies: new Map() };
}

function protocolOf(event: PathEvents[keyof PathEvents]): string | undefined {
  return "obligation" in event ? event.obligation.rule : "now" in event ? event.now.rule : undefined;
}

/** Passes events to the checks and gathers what they suspect. A check that throws is set aside, and named. */
export class Collector {
  readonly cases = new Map<string, Case>();
  readonly failures: { rule: string; message: string }[] = [];
  private readonly sites = new Map<number, { visits: number }[]>();
  private readonly blocksByTime = new Map<number, number>();
  private site = { visits: 0 };
  private readonly listeners = new Map<keyof PathEvents, Check[]>();

  constructor(
    private checks: readonly Check[],
    private readonly keepsSilent = false,
  ) {}

  wants(factors: readonly Factor[]): boolean {
    return this.keepsSilent || score(factors).severity !== undefined;
  }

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
      this.setAside(check, error);
    }
  }

  private setAside(check: Check, error: unknown): void {
    this.failures.push({ rule: check.rule.id, message: error instanceof Error ? error.message : String(error) });
    this.checks = this.checks.filter((other) => other !== check);
    this.listeners.clear();
  }

  private findListeners(name: keyof PathEvents): Check[] {
    return remember(this.listeners, name, () => this.checks.filter((check) => check[name]));
  }

  emit<Name extends keyof PathEvents>(name: Name, event: PathEvents[Name], state: State): void {
    for (const check of this.listeners.get(name) ?? this.findListeners(name)) {
      // A check with a protocol hears of that one alone, and no other check does.
      if ((name === "onKept" || name === "onMisuse") && protocolOf(event) !== (check.protocol && check.rule.id))
        continue;
      const hooks: PathHooks = check;
      try {
        hooks[name]?.(event, new CheckedPath(this, check, state));
      } catch (error) {
        this.setAside(check, error);
      }
    }
  }

  add(check: Check, suspicion: Suspicion, { history, constraints, failure, loops, run, lastCallAt }: State): void {
    const key = `${check.rule.id} ${suspicion.subject}`;
    const found = remember(this.cases, key, () => ({ check, hopeful: nothingGathered(), hopeless: nothingGathered() }));
    const { site } = this;
    const { factors = [], evidence } = suspicion;
    // A callee's doubtful value counts after all if the function tests for it, which only the whole path shows.
    const discount = evidence?.kind === "assumed" && !evidence.call ? [evidence.discount ?? "no-evidence"] : [];
    const isHopeless = score([...factors, ...discount]).severity === undefined;
    if (isHopeless && !this.keepsSilent) return;
    const { witnesses, tallies } = isHopeless ? found.hopeless : found.hopeful;
    const tally = remember(tallies, site, () => ({ site, faults: 0, lastVisit: -1 }));
    if (tally.lastVisit === site.visits) return;
    tally.lastVisit = site.visits;
    tally.faults++;
    if (witnesses.length >= MOST_WITNESSES && tally.faults > LEAST_PER_INSTRUCTION) return;
    witnesses.push({
      suspicion,
      history,
      constraints: constraints.copy(),
      failure,
      loops,
      block: run.block,
      causeBlock: suspicion.cause && this.blocksByTime.get(suspicion.cause.time),
      lastCallAt,
      inMacroOperand: run.inMacroOperand,
      isSampled: run.exhausted.has("paths"),
      tally,
    });
  }
}

class CheckedPath implements Path {
  constructor(
    private readonly collector: Collector,
    private readonly check: Check,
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

  untrustedIn(value: Term): ReturnType<Path["untrustedIn"]> {
    return untrustedIn(this.state, value);
  }

  family(name: string): ReturnType<Path["family"]> {
    return this.state.run.environment.family(name);
  }

  keyOf(...args: Parameters<Path["keyOf"]>): string {
    return keyOf(...args);
  }

  notes(): ReturnType<Path["notes"]> {
    if (this.state.notes.size === 0) return this.state.notes;
    const prefix = `${this.check.rule.id} `;
    const own = [...this.state.notes].filter(([key]) => key.startsWith(prefix));
    return new Map(own.map(([key, cause]) => [key.slice(prefix.length), cause]));
  }

  note(...[key, cause]: Parameters<Path["note"]>): void {
    this.state.notes = withEntry(this.state.notes, `${this.check.rule.id} ${key}`, cause);
  }

  suspect(suspicion: Suspicion): void {
    this.collector.add(this.check, withOperand(this.fn, suspicion), this.state);
  }
}
