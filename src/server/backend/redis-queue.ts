/**
 * The queue on BullMQ. Its deduplication gives a lane one active job and at most one behind it. Fairness comes from
 * priorities: a job's is one more than its tenant's last, or than that of the job most recently started if that is
 * higher. A newcomer thus joins the current round rather than the end of another tenant's backlog.
 */
import { DelayedError, Queue as BullQueue, Worker, type Job } from "bullmq";
import { Redis } from "ioredis";
import type { Logger } from "../log.js";
import type { Consumer, Queue, Ticket } from "./backend.js";

const NAME = "lanes";
const NO_ROOM_DELAY_MS = 500;

/** KEYS: each tenant's last round, BullMQ's waiting jobs. Rounds restart when none waits, and at BullMQ's limit. */
const NEXT_ROUND = `
if redis.call("ZCARD", KEYS[2]) == 0 then redis.call("DEL", KEYS[1]) end
local known = redis.call("HMGET", KEYS[1], "now", ARGV[1])
local round = math.max(tonumber(known[1]) or 0, tonumber(known[2]) or 0) + 1
if round > 2000000 then
  redis.call("DEL", KEYS[1])
  round = 1
end
redis.call("HSET", KEYS[1], ARGV[1], round)
return round`;

export interface RedisQueueOptions {
  readonly redis: Redis;
  readonly url: string;
  readonly prefix: string;
  readonly leaseMs: number;
}

export function redisQueue(
  { redis, url, prefix, leaseMs }: RedisQueueOptions,
  log: Logger,
): Queue & { close(): Promise<void> } {
  const complain = (err: unknown): void => log.error({ err }, "the queue failed");
  const queue = new BullQueue<Ticket>(NAME, { connection: redis, prefix, streams: { events: { maxLen: 100 } } });
  queue.on("error", complain);
  const rounds = `${prefix}:rounds`;

  const runJob = async (consumer: Consumer, job: Job<Ticket>, token?: string, lost?: AbortSignal): Promise<void> => {
    let delay: number | undefined = NO_ROOM_DELAY_MS * (1 + Math.random());
    if (consumer.admits(job.data)) {
      redis.hset(rounds, "now", job.priority).catch(complain);
      delay = await consumer.run(job.data, lost ?? new AbortController().signal).catch((error: unknown) => {
        complain(error);
        return leaseMs;
      });
    }
    if (delay === undefined) return;
    await job.moveToDelayed(Date.now() + Math.ceil(delay), token);
    throw new DelayedError();
  };

  return {
    async wake(ticket) {
      const waiting = `${prefix}:${NAME}:prioritized`;
      await queue.add(NAME, ticket, {
        priority: Number(await redis.eval(NEXT_ROUND, 2, rounds, waiting, `tenant:${ticket.tenant}`)),
        deduplication: { id: ticket.lane, keepLastIfActive: true },
        removeOnComplete: true,
        removeOnFail: true,
      });
    },
    consume(consumer) {
      // A worker waits for Redis to come back, so it cannot share the connection that gives up.
      const connection = new Redis(url, { maxRetriesPerRequest: null });
      const worker = new Worker<Ticket>(NAME, (job, token, lost) => runJob(consumer, job, token, lost), {
        connection,
        prefix,
        concurrency: consumer.concurrency,
        lockDuration: leaseMs,
        stalledInterval: leaseMs / 4,
        // Only the lane's own record can tell a job that kills workers from one that was merely there.
        maxStalledCount: 1_000_000,
      });
      worker.on("error", complain);
      worker.on("lockRenewalFailed", (ids) => {
        for (const id of ids) worker.cancelJob(id, "another worker has taken over");
      });
      return async () => {
        await worker.close();
        connection.disconnect();
      };
    },
    async counts() {
      const { active = 0, ...others } = await queue.getJobCounts("active", "waiting", "prioritized", "delayed");
      return { active, waiting: Object.values(others).reduce((sum, count) => sum + count, 0) };
    },
    close: () => queue.close(),
  };
}
