import { afterAll, beforeAll, describe } from "vitest";
import { hasRedis, startRedis } from "../../tools/processes.js";

export type Environment = Record<string, string | undefined>;

/** Declares the same tests for each back end. `settings` selects it. */
export function onBothBackends(name: string, declare: (settings: Environment, isRedis: boolean) => void) {
  describe(`${name}, on the embedded store`, () => declare({}, false));
  const canRun = hasRedis() || Boolean(process.env["CVERIFY_REQUIRE_REDIS"]);
  if (!canRun) process.stderr.write(`Skipping "${name}, on Redis": redis-server is not installed.\n`);
  describe.runIf(canRun)(`${name}, on Redis`, () => {
    const settings: Environment = {};
    let redis: Awaited<ReturnType<typeof startRedis>>;
    beforeAll(async () => {
      redis = await startRedis();
      settings["REDIS_URL"] = redis.url;
    });
    afterAll(() => redis.stop());
    declare(settings, true);
  });
}

export function isEmpty({ waiting, active }: { waiting: number; active: number }) {
  return waiting + active === 0;
}
