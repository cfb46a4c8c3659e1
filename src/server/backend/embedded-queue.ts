/**
 * The queue on LMDB. A lane has at most one ticket, and a worker takes it by writing its name there and moving the
 * due time to the end of a lease. A dead worker's ticket thus simply falls due again. Of the due tickets, the next is
 * the oldest of the tenant that this worker has served least recently.
 */
import { randomUUID } from "node:crypto";
import type { Logger } from "../log.js";
import type { Consumer, Queue, Ticket } from "./backend.js";
import type { LmdbFile, StoredTicket } from "./lmdb-file.js";

/** How soon another process's tickets are noticed. This process's own are taken at once. */
const POLL_INTERVAL_MS = 100;

export function embeddedQueue(file: LmdbFile, leaseMs: number, log: Logger): Queue {
  const { root, tickets, write } = file;
  const listeners = new Set<() => void>();
  return {
    async wake({ lane, tenant }) {
      write(() => {
        const ticket = tickets.get(lane);
        if (ticket === undefined) tickets.putSync(lane, { tenant, due: Date.now() });
        else if (ticket.holder !== undefined) tickets.putSync(lane, { ...ticket, again: true });
      });
      // The webhook that asked is answered first.
      for (const listener of listeners) setImmediate(listener);
    },
    consume(consumer) {
      const worker = new EmbeddedWorker(file, leaseMs, consumer, log);
      const timer = setInterval(worker.poll, POLL_INTERVAL_MS);
      listeners.add(worker.poll);
      return () => {
        clearInterval(timer);
        listeners.delete(worker.poll);
        return worker.stop();
      };
    },
    async counts() {
      root.resetReadTxn();
      const all = [...tickets.getRange()];
      const active = all.filter(({ value }) => value.holder !== undefined && value.due > Date.now()).length;
      return { active, waiting: all.length - active };
    },
  };
}

class EmbeddedWorker {
  readonly #running = new Set<Promise<void>>();
  readonly #lastServed = new Map<string, number>();
  #served = 0;
  #filling: Promise<void> | undefined;
  #isStopped = false;

  constructor(
    private readonly file: LmdbFile,
    private readonly leaseMs: number,
    private readonly consumer: Consumer,
    private readonly log: Logger,
  ) {}

  readonly poll = (): void => {
    this.#filling ??= this.#fill()
      .catch(this.#complain)
      .finally(() => (this.#filling = undefined));
  };

  async stop(): Promise<void> {
    this.#isStopped = true;
    await this.#filling;
    await Promise.all(this.#running);
  }

  readonly #complain = (err: unknown): void => this.log.error({ err }, "the queue failed");

  async #fill(): Promise<void> {
    const { tickets, write } = this.file;
    while (!this.#isStopped && this.#running.size < this.consumer.concurrency) {
      const ticket = this.#next();
      if (ticket === undefined) return;
      const holder = randomUUID();
      const isOurs = write(() => {
        if ((tickets.get(ticket.lane)?.due ?? Infinity) > Date.now()) return false;
        tickets.putSync(ticket.lane, { tenant: ticket.tenant, holder, due: Date.now() + this.leaseMs });
        return true;
      });
      if (!isOurs) continue;
      this.#lastServed.set(ticket.tenant, ++this.#served);
      const run = this.#run(ticket, holder)
        .catch(this.#complain)
        .finally(() => {
          this.#running.delete(run);
          this.poll();
        });
      this.#running.add(run);
    }
  }

  #next(): Ticket | undefined {
    this.file.root.resetReadTxn();
    const now = Date.now();
    const due = [...this.file.tickets.getRange()]
      .map(({ key, value }) => ({ lane: key, ...value }))
      .filter((ticket) => ticket.due <= now && this.consumer.admits(ticket));
    // Work that a dead worker left has had its wait already, and has a check in progress.
    const rank = ({ tenant, holder }: StoredTicket): number => (holder ? -1 : (this.#lastServed.get(tenant) ?? 0));
    const [first] = due.toSorted((a, b) => rank(a) - rank(b) || a.due - b.due);
    return first && { lane: first.lane, tenant: first.tenant };
  }

  async #run(ticket: Ticket, holder: string): Promise<void> {
    const { tickets, write } = this.file;
    const { lane, tenant } = ticket;
    const lost = new AbortController();
    const whileHeld = async (change: (stored: StoredTicket) => void): Promise<void> =>
      write(() => {
        const stored = tickets.get(lane);
        if (stored?.holder === holder) change(stored);
        else lost.abort(new Error("another worker has taken over"));
      });

    const renew = (stored: StoredTicket): void => tickets.putSync(lane, { ...stored, due: Date.now() + this.leaseMs });
    const renewal = setInterval(() => void whileHeld(renew).catch(this.#complain), this.leaseMs / 4);
    try {
      const delay = await this.consumer.run(ticket, lost.signal);
      await whileHeld(({ again }) => {
        if (delay === undefined && !again) tickets.removeSync(lane);
        else tickets.putSync(lane, { tenant, due: Date.now() + (delay ?? 0) });
      });
    } finally {
      clearInterval(renewal);
    }
  }
}
