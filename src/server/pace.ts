/** An installation's share of GitHub's API, kept in the store so that all workers observe it together. */
import { setTimeout as sleep } from "node:timers/promises";
import { RateLimited } from "../github/api/errors.js";
import type { Store } from "./backend/backend.js";

const LIFE_MS = 2 * 3_600_000;

export class Pace {
  constructor(
    private readonly store: Store,
    private readonly writeIntervalMs: number,
  ) {}

  /** Throws while the tenant is rate limited, and makes a write wait its turn. */
  async admit(tenant: string, isWrite: boolean, signal: AbortSignal): Promise<void> {
    const wait = await this.remainingPause(tenant);
    if (wait > 0) throw new RateLimited(Date.now() + wait);
    if (!isWrite || this.writeIntervalMs === 0) return;
    const slot = await this.store.update(`last-write/${tenant}`, LIFE_MS, (last) =>
      String(Math.max(Date.now(), (Number(last) || 0) + this.writeIntervalMs)),
    );
    await sleep(Math.max(0, Number(slot) - Date.now()), undefined, { signal });
  }

  async pause(tenant: string, until: number): Promise<void> {
    await this.store.update(`paused/${tenant}`, LIFE_MS, (old) => String(Math.max(until, Number(old) || 0)));
  }

  async remainingPause(tenant: string): Promise<number> {
    return Math.max(0, (Number(await this.store.get(`paused/${tenant}`)) || 0) - Date.now());
  }
}
