/** Takes a turn at a lane, and decides from how it ended whether and when to take another. */
import { randomUUID } from "node:crypto";
import { causeOf, isRefusal, RateLimited } from "../../github/api/errors.js";
import { targetsOfCommit } from "../../github/discovery.js";
import { takeTurn, type Outcome } from "../../github/review.js";
import { createSession } from "../../github/session.js";
import type { Analyze, Subject, Turn } from "../../github/work.js";
import type { Ticket } from "../backend/backend.js";
import type { Lane } from "../lanes.js";
import { redact } from "../log.js";
import { explainerOf } from "./analyze-change.js";
import { clientOf, type Context } from "./context.js";
import { backOffMs, isHopeless } from "./patience.js";

const MAX_UNENDED = 20;
const MAX_PAUSE_MS = 3_600_000;

export type AnalyzerOf = (context: Context, installation: number) => Analyze;

export async function runReviewJob(
  context: Context,
  analyzerOf: AnalyzerOf,
  { lane: name, tenant }: Ticket,
  signal: AbortSignal,
): Promise<number | undefined> {
  const { lanes, pace, metrics, config } = context;
  const paused = await pace.remainingPause(tenant);
  if (paused > 0) return paused;
  const lane = await lanes.update(name, ({ unended, requests }) => ({
    unended: requests.length > 0 ? unended + 1 : 0,
  }));
  const { subject, requests } = lane;
  if (subject === undefined || requests.length === 0) return undefined;

  const ids = requests.map(({ id }) => id);
  const { installation, repository, target } = subject;
  const log = context.log.child({
    installation,
    repository: `${repository.owner}/${repository.name}`,
    target,
    requests: ids,
  });
  const started = Date.now();
  const waited = waitedMs(lane);
  const turn = turnOf(context, name, lane, signal);
  try {
    const outcome = await review(context, subject, turn, analyzerOf(context, installation));
    await lanes.retire(name, ids);
    metrics.turns.inc({ outcome });
    log.info({ outcome, ms: Date.now() - started }, "job finished");
    return undefined;
  } catch (err) {
    if (signal.aborted) {
      await lanes.update(name, () => ({ unended: 0 }));
      log.info("job handed back");
      return 0;
    }
    if (err instanceof RateLimited) {
      // GitHub asks for longer waits when the limit is met again and again.
      const wait = Math.max(err.until - Date.now(), Math.min(MAX_PAUSE_MS, config.pauseMs * 4 ** lane.limited));
      await pace.pause(tenant, Date.now() + wait);
      await lanes.update(name, () => ({ unended: 0, limited: lane.limited + 1 }));
      metrics.turns.inc({ outcome: "rate-limited" });
      log.warn({ waitMs: wait }, "rate limited");
      return wait;
    }
    if (isRefusal(err)) context.app.doubtToken(installation);
    // As the turn began: one that was not yet the last try has left the check open, however long it took.
    const streak = { failures: lane.failures, waitedMs: waited };
    const cause = redact(causeOf(err));
    if (isHopeless(config, streak, err, turn.notes.openHead !== undefined)) {
      await lanes.update(name, ({ notes }) => ({ notes: { ...notes, failure: cause } }));
      await lanes.retire(name, ids);
      metrics.turns.inc({ outcome: "abandoned" });
      log.error({ err }, "job abandoned");
      return undefined;
    }
    const trouble = { since: lane.trouble?.since ?? Date.now(), cause };
    await lanes.update(name, () => ({ unended: 0, failures: lane.failures + 1, trouble }));
    metrics.turns.inc({ outcome: "retried" });
    log.warn({ err }, "job failed, and will be tried again");
    return backOffMs(config, streak);
  } finally {
    // Access was revoked during the turn, which may have stored more since all was deleted.
    if ((await lanes.read(name)).subject === undefined) {
      await context.access.submit(installation, { kind: "revoked", id: randomUUID(), repositories: [repository.id] });
    }
  }
}

function waitedMs({ trouble }: Lane): number {
  return trouble === undefined ? 0 : Date.now() - trouble.since;
}

function turnOf({ lanes, config }: Context, name: string, lane: Lane, signal: AbortSignal): Turn {
  const begunWith = new Set(lane.requests.map(({ id }) => id));
  let { notes } = lane;
  return {
    requests: lane.requests,
    get notes() {
      return notes;
    },
    failures: lane.failures,
    lastTry: waitedMs(lane) >= config.patienceMs,
    poisoned: lane.unended > MAX_UNENDED,
    signal,
    async keep(next) {
      signal.throwIfAborted();
      ({ notes } = await lanes.update(name, () => ({ notes: next })));
    },
    arrivals: async () => (await lanes.read(name)).requests.filter(({ id }) => !begunWith.has(id)),
  };
}

async function review(context: Context, subject: Subject, turn: Turn, analyze: Analyze): Promise<Outcome> {
  const { app, lanes } = context;
  const { installation, repository, target } = subject;
  const identity = {
    login: await app.login(),
    isApp: true,
    mayResolveThreads: await app.mayResolveThreads(installation),
  };
  const session = createSession(clientOf(context, installation, turn.signal), repository, identity);
  if (target.kind !== "commit")
    return takeTurn(session, target, turn, { analyze, explain: explainerOf(context, installation) });

  for (const found of await targetsOfCommit(session, target.head)) {
    for (const request of turn.requests) await lanes.submit({ subject: { ...subject, target: found }, request });
  }
  return "nothing";
}
