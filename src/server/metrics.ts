import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from "prom-client";
import type { Queue } from "./backend/backend.js";

/** No label names a repository or an installation: the page is served to whoever asks. */
export interface Metrics {
  readonly registry: Registry;
  readonly webhookSeconds: Histogram<"status">;
  readonly turns: Counter<"outcome">;
  readonly analysisSeconds: Histogram<"outcome">;
  readonly githubRequests: Counter<"status">;
}

export function createMetrics(queue: Queue): Metrics {
  const registry = new Registry();
  const registers = [registry];
  collectDefaultMetrics({ register: registry });
  registry.registerMetric(
    new Gauge({
      name: "cverify_queue_jobs",
      help: "Jobs in the shared queue",
      labelNames: ["state"],
      registers: [],
      async collect() {
        const counts = await queue.counts().catch(() => ({}));
        this.reset();
        for (const [state, jobs] of Object.entries<number>(counts)) this.set({ state }, jobs);
      },
    }),
  );
  return {
    registry,
    webhookSeconds: new Histogram({
      name: "cverify_webhook_duration_seconds",
      help: "Time to store and answer a webhook",
      labelNames: ["status"],
      registers,
    }),
    turns: new Counter({
      name: "cverify_jobs_total",
      help: "Jobs by how they ended",
      labelNames: ["outcome"],
      registers,
    }),
    analysisSeconds: new Histogram({
      name: "cverify_analysis_duration_seconds",
      help: "Time to fetch and analyze a change",
      labelNames: ["outcome"],
      buckets: [0.5, 1, 2, 5, 10, 30, 60, 120, 300],
      registers,
    }),
    githubRequests: new Counter({
      name: "cverify_github_requests_total",
      help: "Requests to GitHub's API",
      labelNames: ["status"],
      registers,
    }),
  };
}
