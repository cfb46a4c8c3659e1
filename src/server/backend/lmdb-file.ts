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
}

export function openLmdbFile(directory: string): LmdbFile {
  // With overlapping syncs, a commit would resolve before it is on the disk.
  const root = open({ path: directory, noSubdir: false, overlappingSync: false, encoding: "json" });
  return { root, entries: root.openDB({ name: "entries" }), tickets: root.openDB({ name: "tickets" }) };
}
