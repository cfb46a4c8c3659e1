import { randomBytes } from "node:crypto";
import { promisify } from "node:util";
import { gunzip, gzip } from "node:zlib";
import type { Store } from "./backend/backend.js";

/** Whoever has it may read what it names. */
export function unguessableId(): string {
  return randomBytes(24).toString("base64url");
}

export const ID_PATTERN = "[\\w-]{32}";

/** Large texts in the store, compressed, for a limited time. */
export class Documents {
  constructor(
    private readonly store: Store,
    readonly lifeMs: number,
  ) {}

  async put(name: string, text: string): Promise<void> {
    await this.store.set(`document/${name}`, (await promisify(gzip)(text)).toString("base64"), this.lifeMs);
  }

  async get(name: string): Promise<string | undefined> {
    const stored = await this.store.get(`document/${name}`);
    return stored === undefined ? undefined : (await promisify(gunzip)(Buffer.from(stored, "base64"))).toString();
  }
}
