import { readdirSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { Cache } from "../../src/scan/cache/cache.js";
import { temporaryFolder } from "../support/repository.js";

function filesIn(folder: string) {
  const paths = readdirSync(folder, { recursive: true, encoding: "utf8" }).map((name) => join(folder, name));
  return paths.filter((path) => statSync(path).isFile());
}

describe("the cache folder", () => {
  it("stays under its limit, and keeps what is still used", async () => {
    const directory = temporaryFolder({ "mine.txt": "not the cache's" });
    const cache = Cache.open({ cache: { directory, maxBytes: 100_000 } })!;
    await cache.putMany([
      ["used", 1],
      ["unused", 2],
    ]);
    for (let i = 0; i < 100; i++) {
      await cache.putMany([[`entry ${i}`, "x".repeat(4000)]]);
      expect(await cache.getMany(["used"])).toEqual([1]);
    }
    expect(await cache.getMany(["unused"])).toEqual([undefined]);
    expect(filesIn(directory).reduce((sum, path) => sum + statSync(path).size, 0)).toBeLessThan(100_000);
    expect(filesIn(directory)).toContain(join(directory, "mine.txt"));
  });

  it("treats a damaged entry as absent, and mends it", async () => {
    const directory = temporaryFolder();
    const cache = Cache.open({ cache: { directory } })!;
    await cache.putMany([["a", [1]]]);
    for (const path of filesIn(directory)) writeFileSync(path, `${"0".repeat(40)}[2]`);
    expect(await cache.getMany(["a"])).toEqual([undefined]);
    await cache.putMany([["a", [1]]]);
    expect(await cache.getMany(["a"])).toEqual([[1]]);
  });

  it("costs nothing when it cannot be made", async () => {
    const cache = Cache.open({ cache: { directory: join(temporaryFolder({ file: "" }), "file") } })!;
    await cache.putMany([["a", 1]]);
    expect((await cache.getMany(["a"]))[0]).toBeUndefined();
  });
});
