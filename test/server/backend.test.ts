import { randomInt } from "node:crypto";
import { existsSync, mkdirSync, mkdtempSync, rmSync, utimesSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, it, onTestFinished } from "vitest";
import type { Backend, Consumer } from "../../src/server/backend/backend.js";
import { openEmbedded } from "../../src/server/backend/embedded.js";
import { openRedis } from "../../src/server/backend/redis.js";
import { Disk } from "../../src/server/git/disk.js";
import { Lanes } from "../../src/server/lanes.js";
import { createLog } from "../../src/server/log.js";
import { until } from "../../tools/processes.js";
import { isEmpty, onBothBackends } from "./backends.js";

const log = createLog("silent");

function folder() {
  const path = mkdtempSync(join(tmpdir(), "cverify-test-"));
  onTestFinished(() => rmSync(path, { recursive: true, force: true }));
  return path;
}

async function open(url: string | undefined) {
  const options = { appId: randomInt(2 ** 31), leaseMs: 500, cacheBytes: 1000 };
  const backend =
    url === undefined ? openEmbedded(folder(), options.leaseMs, log) : await openRedis({ ...options, url }, log);
  onTestFinished(() => backend.close());
  return backend;
}

function consume({ queue }: Backend, run: Consumer["run"], more: Partial<Consumer> = {}) {
  onTestFinished(queue.consume({ concurrency: 1, admits: () => true, run, ...more }));
  return until("the queue to empty", async () => isEmpty(await queue.counts()));
}

onBothBackends("the store and the queue", (settings, isRedis) => {
  it("loses none of many updates at once, and forgets what has expired", async () => {
    const { store } = await open(settings["REDIS_URL"]);
    await store.set("brief", "x", 20);
    await Promise.all(
      Array.from({ length: 20 }, () => store.update("count", 60_000, (old) => String(Number(old ?? 0) + 1))),
    );
    await sleep(30);
    expect([await store.get("count"), await store.get("brief")]).toEqual(["20", undefined]);
  });

  it("gives a lane to one worker at a time, past its lease, and once more if it was woken meanwhile", async () => {
    const backend = await open(settings["REDIS_URL"]);
    const ticket = { lane: "a", tenant: "1" };
    const events: string[] = [];
    const run = async () => {
      events.push("start");
      if (events.length === 1) await Promise.all([backend.queue.wake(ticket), backend.queue.wake(ticket), sleep(800)]);
      events.push("end");
      return undefined;
    };
    await Promise.all([backend.queue.wake(ticket), backend.queue.wake(ticket)]);
    await Promise.all([consume(backend, run, { concurrency: 2 }), consume(backend, run, { concurrency: 2 })]);
    expect(events).toEqual(["start", "end", "start", "end"]);
  });

  it("lets tenants take turns, however long one's backlog is", async () => {
    const backend = await open(settings["REDIS_URL"]);
    for (const lane of ["a1", "a2", "a3", "a4", "a5", "a6", "b1", "b2"])
      await backend.queue.wake({ lane, tenant: lane[0]! });
    const order: string[] = [];
    await consume(backend, async ({ lane, tenant }) => {
      order.push(tenant);
      if (lane === "a4") await backend.queue.wake({ lane: "c1", tenant: "c" });
      return undefined;
    });
    expect(order.join("")).toMatch(/^ababaa(ca|ac)a$/);
  });

  it("runs a ticket again after the delay that it asks for", async () => {
    const backend = await open(settings["REDIS_URL"]);
    await backend.queue.wake({ lane: "a", tenant: "1" });
    const times: number[] = [];
    await consume(backend, async () => (times.push(Date.now()) === 1 ? 150 : undefined));
    expect(times).toHaveLength(2);
    expect(times[1]! - times[0]!).toBeGreaterThanOrEqual(150);
  });

  it("starts a lane afresh when its record cannot be read", async () => {
    const backend = await open(settings["REDIS_URL"]);
    await backend.store.set("lane/x", '{"requests": [{"kind": "unheard-of"', 60_000);
    expect(await new Lanes(backend).read("x")).toMatchObject({ requests: [], failures: 0 });
  });

  if (!isRedis) return;
  it("keeps each tenant's cache from the others, and drops the least recently used past its limit", async () => {
    const backend = await open(settings["REDIS_URL"]);
    const [ours, theirs] = [backend.cacheOf!("1"), backend.cacheOf!("2")];
    const value = "x".repeat(400);
    for (const step of [
      () => ours.putMany([["a", value]]),
      () => ours.putMany([["b", value]]),
      () => ours.getMany(["a"]),
    ]) {
      await step();
      await sleep(3);
    }
    expect(await theirs.getMany(["a", "b"])).toEqual([undefined, undefined]);
    await theirs.putMany([["c", value]]);
    expect(await ours.getMany(["a", "b", "c"])).toEqual([value, undefined, undefined]);
  });
});

describe("the disk limit", () => {
  it("removes the least recently used mirrors and caches, but none that a review is using", async () => {
    const disk = new Disk(folder(), 250_000, 3_600_000);
    const fill = (path: string, hoursAgo: number, scan?: "running" | "dead") => {
      const time = new Date(Date.now() - hoursAgo * 3_600_000);
      const scans = scan ? [join(path, "scans/one"), join(path, "scans")] : [];
      mkdirSync(scans[0] ?? path, { recursive: true });
      writeFileSync(join(path, "data"), Buffer.alloc(100_000));
      for (const each of [...scans, join(path, "data"), path]) utimesSync(each, time, time);
      return path;
    };
    const paths = [
      fill(disk.mirrorOf("1", 1), 9, "dead"),
      fill(disk.mirrorOf("1", 2), 0.9, "running"),
      fill(disk.cacheOf("2"), 0.5),
      fill(disk.mirrorOf("2", 3), 0.1),
    ];
    await disk.trim();
    expect(paths.map((path) => existsSync(path))).toEqual([false, true, false, true]);
  });
});
