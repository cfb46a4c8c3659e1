import { join } from "node:path";
import { open, type Database, type RootDatabase } from "lmdb";

export interface Entry {
  readonly value: string;
  readonly expires: number;
}

export interface StoredTicket {
  readonly tenant: string;
  /** When it may run: the time that it was queued or put off to, or the end of its holder's lease. */
  readonly due: number;
  readonly holder?: string;
  /** It was woken while it ran. */
  readonly again?: boolean;
}

export interface LmdbFile {
  readonly root: RootDatabase;
  readonly entries: Database<Entry, string>;
  readonly tickets: Database<StoredTicket, string>;
  /** Every write goes through here. It returns once the change is on the disk. */
  readonly write: <Result>(change: () => Result) => Result;
  close(): Promise<void>;
}

/**
 * Opening an LMDB file sets its shared transaction number without taking the lock, which undoes a commit that another
 * process makes at that moment. So opening and writing both hold the lock of a second file, which stays empty and so
 * has nothing to lose. Writes are synchronous, so that no process waits for its event loop while it holds that lock.
 */
export function openLmdbFile(directory: string): LmdbFile {
  // With overlapping syncs, a commit would resolve before it is on the disk.
  const options = { noSubdir: false, overlappingSync: false, encoding: "json" } as const;
  const gate = open({ ...options, path: join(directory, "gate") });
  return gate.transactionSync(() => {
    const root = open({ ...options, path: directory });
    return {
      root,
      entries: root.openDB({ name: "entries" }),
      tickets: root.openDB({ name: "tickets" }),
      write: (change) => gate.transactionSync(() => root.transactionSync(change)),
      async close() {
        await root.close();
        await gate.close();
      },
    } satisfies LmdbFile;
  });
}
