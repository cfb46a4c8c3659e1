/** Puts the service together. A server is a worker that also listens for webhooks. */
import { randomUUID } from "node:crypto";
import { Probot, ProbotOctokit } from "probot";
import { App } from "../github/api/app.js";
import { EVENTS, subscribe } from "../github/events.js";
import { InputError, messageOf } from "../source/input-error.js";
import type { Backend } from "./backend/backend.js";
import type { Config } from "./config.js";
import { Documents } from "./documents.js";
import { Disk } from "./git/disk.js";
import { apiRoutes } from "./http/api.js";
import { listen, type Route } from "./http/router.js";
import { operationRoutes, reportRoute, webhookRoute } from "./http/routes.js";
import { analyzerOf } from "./jobs/analyze-change.js";
import { CATCH_UP } from "./jobs/catch-up-job.js";
import type { Context } from "./jobs/context.js";
import type { AnalyzerOf } from "./jobs/review-job.js";
import { startWorker } from "./jobs/worker.js";
import { Lanes } from "./lanes.js";
import type { Logger } from "./log.js";
import { createMetrics } from "./metrics.js";
import { Pace } from "./pace.js";
import { repeat } from "./repeat.js";

const CHORES_INTERVAL_MS = 2 * 60_000;
/** Beyond the analysis deadline, for the fetches and for a second run without plugins. */
const SCAN_SLACK_MS = 3_600_000;

export type Role = "server" | "worker";

export interface Service {
  readonly url: string | undefined;
  readonly backend: Backend;
  /** Takes no more work, and drains. */
  stop(): Promise<void>;
}

export async function startService(
  role: Role,
  config: Config,
  log: Logger,
  analyzer: AnalyzerOf = analyzerOf,
): Promise<Service> {
  if (role === "server" && config.webhookSecret === undefined) {
    throw new InputError("WEBHOOK_SECRET is not set; without it anyone could send webhooks in GitHub's name");
  }
  if (role === "worker" && config.concurrency === 0)
    throw new InputError("CVERIFY_CONCURRENCY must be at least 1 for a worker");

  const probot = await createProbot(config, log);
  const backend = await openBackend(config, log);
  const context = createContext(config, log, backend, probot);
  subscribe(probot, (submission) => context.lanes.submit(submission));

  const port = role === "server" ? config.port : config.workerPort;
  const listener =
    port === undefined
      ? undefined
      : await listen(routesOf(role, context, probot), config.host, port, log).catch(async (error: unknown) => {
          await backend.close();
          throw error;
        });

  const complain = (err: unknown): void => log.warn({ err }, "housekeeping failed");
  const chores = [repeat(CHORES_INTERVAL_MS, () => context.disk.trim(), complain)];
  if (role === "server") {
    chores.push(repeat(CHORES_INTERVAL_MS, () => backend.queue.wake(CATCH_UP), complain));
  }
  const drain = config.concurrency > 0 ? startWorker(context, analyzer) : undefined;
  log.info(
    { role, url: listener?.url, backend: config.redisUrl ? "redis" : "embedded", concurrency: config.concurrency },
    "started",
  );

  return {
    url: listener?.url,
    backend,
    async stop() {
      log.info("draining");
      await Promise.all([listener?.close(), drain?.(), ...chores.map((stop) => stop())]);
      await backend.close();
      log.info("stopped");
    },
  };
}

function createProbot(config: Config, log: Logger): Promise<Probot> {
  const { appId, privateKey, baseUrl } = config;
  return new Probot({
    appId,
    privateKey,
    baseUrl,
    // Probot's default is a well-known word. A worker verifies nothing, and needs no real one.
    secret: config.webhookSecret ?? randomUUID(),
    log,
    // It makes a client for each event. None of them sends a request.
    Octokit: ProbotOctokit.defaults((options: object) => ({
      ...options,
      throttle: { enabled: false },
      retry: { enabled: false },
    })),
  }).ready();
}

async function openBackend(config: Config, log: Logger): Promise<Backend> {
  const { redisUrl: url, dataDirectory, leaseMs } = config;
  if (url !== undefined) return (await import("./backend/redis.js")).openRedis({ ...config, url }, log);
  const { openEmbedded } = await import("./backend/embedded.js");
  try {
    return openEmbedded(dataDirectory, leaseMs, log);
  } catch (error) {
    throw new InputError(`cannot use CVERIFY_DATA_DIR (${dataDirectory}): ${messageOf(error)}`);
  }
}

function createContext(config: Config, log: Logger, backend: Backend, probot: Probot): Context {
  const metrics = createMetrics(backend.queue);
  const { baseUrl, pauseMs } = config;
  const onResponse = (status: number): void => metrics.githubRequests.inc({ status });
  return {
    config,
    log,
    backend,
    metrics,
    lanes: new Lanes(backend),
    pace: new Pace(backend.store, pauseMs),
    documents: new Documents(backend.store, config.reportLifeMs),
    disk: new Disk(config.dataDirectory, config.diskBytes, config.analysis.deadlineMs + SCAN_SLACK_MS),
    app: new App(probot, { baseUrl, pauseMs, onResponse }),
    async receive(delivery) {
      if (EVENTS.has(delivery.name)) await probot.receive(delivery as Parameters<Probot["receive"]>[0]);
    },
  };
}

function routesOf(role: Role, context: Context, probot: Probot): Route[] {
  if (role === "worker") return operationRoutes(context);
  const { apiToken } = context.config;
  return [
    webhookRoute(context, probot),
    reportRoute(context),
    ...operationRoutes(context),
    ...(apiToken === undefined ? [] : apiRoutes(context, apiToken)),
  ];
}
