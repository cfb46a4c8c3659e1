import { mkdtempSync } from "node:fs";
import { join } from "node:path";
import { it } from "vitest";
import { startCverify, until, untilIdle, type RunningService } from "../../tools/processes.js";
import { StandIn } from "../../tools/stand-in/stand-in.js";
import { builtCli } from "../support/built.js";
import { onBothBackends } from "./backends.js";
import { BAD, GOOD } from "./sources.js";

/** Each has taken effect on GitHub when the process dies, and its answer never arrives. */
const STEPS = ["checks/create", "git", "pulls/create-review", "checks/update"];

onBothBackends("real processes", (settings) => {
  it("killed at each step of a review, leave one verdict, whole annotations and no second comment", async ({
    expect,
    onTestFinished,
  }) => {
    const github = await StandIn.start();
    const repository = github.createRepository("acme/app", { "a.c": GOOD });
    const directory = mkdtempSync(join(github.directory, "service-"));
    const started: RunningService[] = [];
    const start = (command: "serve" | "worker", more = {}) => {
      const environment = { ...settings, CVERIFY_WRITE_INTERVAL_MS: "0", CVERIFY_LEASE_SECONDS: "1", ...more };
      started.push(startCverify(command, { cli: builtCli(), github, directory, environment }));
      return started.at(-1)!;
    };
    onTestFinished(async () => {
      await Promise.all(started.map((each) => each.stop("SIGKILL")));
      await github.stop();
    });

    // The server takes the first turn. Workers take the rest, as the second server analyzes nothing.
    let victim = start("serve");
    await untilIdle(await victim.started);
    const pull = await (async () => {
      const remaining = [...STEPS];
      github.interceptors.add(async ({ operation }, when) => {
        if (operation !== remaining[0] || (when === "before" && operation !== "git")) return;
        remaining.shift();
        await victim.stop("SIGKILL");
        victim = start("worker");
      });
      const functions = Array.from({ length: 60 }, (_, index) => BAD.replace("drop", `drop_${index}`));
      return repository.openPull({ "b.c": functions.join("") });
    })();
    await until("the verdict", () => pull.check?.conclusion, 55_000);

    const server = start("serve", { CVERIFY_CONCURRENCY: "0" });
    await untilIdle(await server.started);
    expect(started).toHaveLength(STEPS.length + 2);
    expect(repository.runs).toMatchObject([
      { conclusion: "failure", title: "60 new errors", annotations: { length: 60 } },
    ]);
    expect([pull.reviews.length, pull.inline.length]).toEqual([1, 25]);
    expect(await Promise.all([server.stop(), victim.stop()])).toEqual([0, 0]);
    expect(victim.output.map((line) => JSON.parse(line).msg)).toContain("stopped");
  });
});
