import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import type { CacheStore, CommonOptions } from "../options.js";
import { fileStore } from "./file-store.js";

const DIGEST_LENGTH = 40;

export function digest(...parts: unknown[]): string {
  return createHash("sha256").update(JSON.stringify(parts)).digest("hex").slice(0, DIGEST_LENGTH);
}

/** A digest of the sources, which the build writes. It also stands for the format of what is stored. */
function engineVersion(): string {
  try {
    return readFileSync(new URL("../../engine-version", import.meta.url), "utf8");
  } catch {
    return "unbuilt";
  }
}

/** JSON values in a store. An entry that is damaged, or a store that fails, counts as a miss. */
export class Cache {
  private readonly version = engineVersion();

  private constructor(
    private readonly store: CacheStore,
    private readonly fresh: boolean,
  ) {}

  static open({ cache, fresh = false }: Pick<CommonOptions, "cache" | "fresh">): Cache | undefined {
    return cache && new Cache("getMany" in cache ? cache : fileStore(cache.directory, cache.maxBytes), fresh);
  }

  /** `names` say what is wanted, and must cover all that the value depends on. */
  async getMany<Value>(names: readonly string[]): Promise<(Value | undefined)[]> {
    if (this.fresh || names.length === 0) return [];
    const keys = names.map((name) => digest(this.version, name));
    const entries = await this.store.getMany(keys).catch(() => []);
    return entries.map((entry, i) => {
      const json = entry?.slice(DIGEST_LENGTH);
      return json && entry?.startsWith(digest(keys[i], json)) ? (JSON.parse(json) as Value) : undefined;
    });
  }

  async putMany(values: readonly (readonly [name: string, value: unknown])[]): Promise<void> {
    if (values.length === 0) return;
    const entries = values.map(([name, value]) => {
      const [key, json] = [digest(this.version, name), JSON.stringify(value)];
      return [key, digest(key, json) + json] as const;
    });
    await this.store.putMany(entries).catch(() => {});
  }
}
