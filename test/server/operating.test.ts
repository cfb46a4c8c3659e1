import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { readConfig } from "../../src/server/config.js";
import type { doctor } from "../../src/server/operator/doctor.js";
import type { JobsCommand, runJobsCommand } from "../../src/server/operator/jobs.js";
import { beginTrouble } from "../../tools/stand-in/troubles.js";
import type { Environment } from "./backends.js";
import { BAD, GOOD } from "./sources.js";
import { built, conclusionsOf, cverify, fileWith, onBothBackends, until, World } from "./world.js";

const BUG = { "a.c": fileWith({ 10: "error one" }) };

describe("an installation", () => {
  it("has its open pull requests checked when it is made, and those of a repository that is added", async () => {
    const { world, github } = await World.running();
    const [first, second] = ["new/one", "new/two"].map((name) =>
      Object.assign(github.createRepository(name, { "a.c": fileWith() }, 2), { isInstalled: false }),
    );
    const pulls = [first!, first!, second!].map((repository, i) => repository.createPull({ ...BUG, [i]: "" }));
    for (const pull of pulls) pull.updatedAt = new Date(0);
    pulls[1]!.state = "closed";
    first!.isInstalled = true;
    beginTrouble(github, "the API forbids everything", 2);
    await world.idle(github.setInstalled(2, true, [first!]));
    expect(pulls.map(({ check }) => check?.conclusion)).toEqual(["failure", undefined, undefined]);
    await world.idle(github.setInstalled(2, true));
    expect([first!.runs.length, pulls[2]?.check?.conclusion]).toEqual([1, "failure"]);
  });
});

onBothBackends("removal", (settings) => {
  it("deletes a repository's or an installation's mirrors, cache, reports and jobs, and no one else's", async () => {
    const { world, github, repository } = await World.analyzing({ "a.c": GOOD }, settings);
    const repositories = [
      repository,
      github.createRepository("acme/lib", { "a.c": GOOD }),
      github.createRepository("other/app", { "a.c": GOOD }, 2),
    ];
    const pulls = await world.idle(Promise.all(repositories.map((each) => each.openPull({ "a.c": BAD }))));
    const reports = () => Promise.all(pulls.map(async ({ check }) => (await fetch(check!.details_url!)).status));
    const folder = (installation: number) => join(world.directory, `v1/tenants/${installation}`);

    await world.idle(github.setInstalled(1, false, [repository]));
    expect([await reports(), readdirSync(folder(1))]).toEqual([[404, 200, 200], [`mirror-${repositories[1]!.id}`]]);
    await world.idle(pulls[1]!.announce("reopened"));
    expect(pulls[1]?.check?.summary).toContain("0 from the cache");

    await world.idle(github.setInstalled(1, false));
    expect([await reports(), existsSync(folder(1)), existsSync(folder(2))]).toEqual([[404, 404, 200], false, true]);
    expect(await world.service.backend.store.keys("lane/")).toEqual([`lane/2/${repositories[2]!.id}/pull/1`]);
  });
});

describe("removal", () => {
  it("also takes what a review that was under way stores afterwards", async () => {
    const { world, github, repository } = await World.analyzing({ "a.c": GOOD });
    const { store } = world.service.backend;
    world.once("after", "apps/get-webhook-config-for-app", async () => {
      await github.deliver("installation", { action: "deleted", installation: { id: 1 } });
      await until("the deletion", () => world.logs.some((line) => line.includes("deleted what was kept")));
    });
    await world.idle(repository.openPull({ "a.c": BAD }));
    expect([await store.keys("document/"), existsSync(join(world.directory, "v1/tenants/1"))]).toEqual([[], false]);
  });

  it("reaches the mirrors of a machine that did not see it", async () => {
    const { world, repository } = await World.analyzing({ "a.c": GOOD });
    await world.idle(repository.openPull({ README: "" }));
    await world.service.backend.store.set(`erased/1/${repository.id}/`, String(Date.now()), 60_000);
    await world.stop();
    await world.start();
    await until("the mirror to go", () => !existsSync(join(world.directory, `v1/tenants/1/mirror-${repository.id}`)));
  });
});

describe("cverify jobs", () => {
  const jobs = async (world: World, command: JobsCommand) => {
    const config = readConfig({ ...world.github.environment, CVERIFY_DATA_DIR: world.directory });
    return (await built<{ runJobsCommand: typeof runJobsCommand }>("server/operator/jobs.js")).runJobsCommand(
      command,
      config,
    );
  };

  it("lists a job whose trouble outlasted the patience, and retries it", async () => {
    const { world, github, repository } = await World.analyzing({ "a.c": GOOD }, { CVERIFY_PATIENCE_HOURS: "0.00001" });
    const trouble = beginTrouble(github, "git is down");
    const pull = await world.idle(repository.openPull({ README: "" }));
    expect(pull.check).toMatchObject({ conclusion: "failure", summary: expect.stringContaining("git fetch failed") });
    expect((await cverify(world, ["jobs"])).stdout).toMatch(/^acme\/app#1 {2}failed +git fetch failed.*503\n$/);

    trouble.end();
    await expect(jobs(world, { kind: "retry", names: ["acme/app#2"], all: false })).rejects.toThrow("is not among");
    await world.idle(jobs(world, { kind: "retry", names: ["acme/app#1"], all: false }));
    expect([conclusionsOf(pull), await jobs(world, { kind: "list", json: true })]).toEqual([
      ["failure", "success"],
      "[]",
    ]);
  });

  it("still fails the check of a job whose patience runs out in the middle of a slow try", async () => {
    const { world, github, repository } = await World.analyzing({ "a.c": GOOD }, { CVERIFY_PATIENCE_HOURS: "0.0001" });
    beginTrouble(github, "git is down");
    let isSlowed = false;
    github.interceptors.add(async () => {
      if (isSlowed || !world.logs.some((line) => line.includes("will be tried again"))) return;
      isSlowed = true;
      await new Promise((resolve) => setTimeout(resolve, 1600));
    });
    const pull = await world.idle(repository.openPull({ README: "" }));
    expect(pull.check).toMatchObject({ conclusion: "failure" });
  });

  it("reviews all open pull requests of a repository", async () => {
    const { world, repository } = await World.running();
    const pulls = [await world.idle(repository.openPull(BUG)), repository.createPull({ "b.c": "" })];
    expect(await world.idle(jobs(world, { kind: "review", repository: "acme/app" }))).toBe(
      "Queued 2 open pull requests of acme/app.",
    );
    expect(pulls.map(({ head }) => repository.runsOn(head).length)).toEqual([2, 1]);
    await expect(jobs(world, { kind: "review", repository: "acme/none" })).rejects.toThrow(
      "not installed on acme/none",
    );
  });
});

describe("cverify doctor", () => {
  async function examine({ github, directory }: World, more: Environment = {}) {
    const lines: string[] = [];
    const environment = { ...github.environment, CVERIFY_DATA_DIR: directory, CVERIFY_WRITE_INTERVAL_MS: "0", ...more };
    await (
      await built<{ doctor: typeof doctor }>("server/operator/doctor.js")
    ).doctor(environment, (line) => void lines.push(line));
    return lines
      .join("\n")
      .match(/^FAIL.*\n.*/gm)
      ?.map((text) => text.replaceAll(/\s+/g, " "));
  }

  it("passes a sound set-up", async () => {
    const { world, repository } = await World.running();
    await world.idle(repository.openPull(BUG));
    const { status, stdout } = await cverify(world, ["doctor"]);
    expect([status, stdout.match(/(?<=^ok +)\w+/gm)?.join()]).toEqual([
      0,
      "key,permissions,events,installations,webhook,deliveries,git,store",
    ]);
  });

  it("names each fault with its remedy", async () => {
    const { world, github, repository } = await World.running({ WEBHOOK_SECRET: "another" });
    await repository.openPull(BUG);
    github.permissions["checks"] = "read";
    github.events.splice(github.events.indexOf("merge_group"), 1);
    github.webhookUrl = world.url;
    beginTrouble(github, "git is down");
    expect(await examine(world, { REDIS_URL: "redis://127.0.0.1:1" })).toEqual(
      [
        /permissions .*checks: write.* Grant/,
        /events .*merge_group.* Subscribe/,
        /installations acme has not granted checks: write.* accept/,
        /webhook .* Set the webhook URL/,
        /deliveries .*400.* WEBHOOK_SECRET/,
        /git .*503.* proxy/,
        /store .*ECONNREFUSED.* Start Redis/,
      ].map((pattern) => expect.stringMatching(pattern)),
    );
    world.once("before", "apps/get-authenticated", () => ({ status: 404, body: { message: "Integration not found" } }));
    expect(await examine(world)).toEqual([expect.stringMatching(/key .*not found.* APP_ID/)]);
    expect(await examine(world, { APP_ID: "" })).toEqual([expect.stringContaining("APP_ID is not set")]);
  });
});
