/**
 * One turn at a pull request or merge group: obey its commands, open a check run, analyze, comment, and conclude.
 * The conclusion comes last, so a turn that dies leaves an unfinished run for the next turn to take up.
 */
import { setTimeout as sleep } from "node:timers/promises";
import { messageOf } from "../source/input-error.js";
import { isRefusal, RateLimited, statusOf, unlessRefused } from "./api/errors.js";
import { comparisonOf, isBehind, readChange, Superseded, versionOf, type Change } from "./change.js";
import { belongsTo, cancelRuns, finishRun, listRuns, openRun, type ReviewTarget } from "./check-runs.js";
import { obey } from "./commands/obey.js";
import { publishComments } from "./comments.js";
import { readConversation } from "./conversation.js";
import { ledgerOf } from "./ledger.js";
import type { Session } from "./session.js";
import {
  cancelledOutput,
  failureOutput,
  outputOf,
  sharedFailure,
  withoutDetails,
  type CheckOutput,
} from "./text/check-output.js";
import { digest } from "./text/markers.js";
import { verdictOf, type Ignores } from "./verdict.js";
import type { Analysis, Analyze, FinishedAnalysis, Request, Turn } from "./work.js";

const WATCH_INTERVAL_MS = 250;
const RESCAN_PULL = "To analyze afresh, comment `/cverify rescan` or press Re-run.";
const RESCAN_GROUP = "To analyze afresh, press Re-run.";

export type Outcome = CheckOutput["conclusion"] | "nothing";

export async function takeTurn(session: Session, target: ReviewTarget, turn: Turn, analyze: Analyze): Promise<Outcome> {
  let change = await readChange(session, target, turn.requests);
  if (isBehind(change, turn.requests) && !turn.lastTry) throw new Error("GitHub's API does not show the push yet");

  const requests: Request[] = [];
  for (const request of turn.requests) {
    if (request.kind !== "command") requests.push(request);
    else if (target.kind === "pull") {
      const asked = await obey(session, { number: target.number, head: change.head, author: change.author }, request);
      if (asked !== undefined) requests.push(asked);
    }
  }

  for (;;) {
    try {
      return await review(session, change, requests, turn, analyze);
    } catch (error) {
      if (!(error instanceof Superseded)) throw error;
      change = await readChange(session, target, [...turn.requests, ...(await turn.arrivals())]);
    }
  }
}

async function review(
  session: Session,
  change: Change,
  requests: readonly Request[],
  turn: Turn,
  analyze: Analyze,
): Promise<Outcome> {
  const { target, head } = change;
  const { openHead } = turn.notes;
  if (!change.isOpen || (openHead !== undefined && openHead !== head)) {
    const why = change.isOpen ? "Replaced by a newer push" : "Closed before the scan finished";
    if (openHead !== undefined) await unlessRefused(cancelRuns(session, target, openHead, why));
    await turn.keep({});
    if (!change.isOpen) return openHead === undefined ? "nothing" : "cancelled";
  }

  const cause = await causeOf(session, change, requests, turn);
  if (cause === undefined) return "nothing";
  const key = digest(`${cause} ${change.base}`);
  await turn.keep({ openHead: head });
  const run = await openRun(session, target, head, key);

  let outcome: Outcome = "nothing";
  if (run !== undefined) {
    const confirmCurrent = async (): Promise<void> => {
      const now = await readChange(session, target, await turn.arrivals());
      if (versionOf(now) !== versionOf(change)) throw new Superseded();
    };
    const fresh = requests.some((request) => request.kind === "review" && request.fresh);
    const analysis = await analyzeWatching(turn, confirmCurrent, async (signal) =>
      analyze(await comparisonOf(session, change, fresh), signal),
    );
    await confirmCurrent();
    const output =
      analysis.kind === "failed"
        ? failureOutput(analysis.reason, howToRescan(target))
        : await publish(session, change, analysis, { lastTry: turn.lastTry, confirmCurrent });
    outcome = await conclude(session, change, { id: run, key }, output);
  }
  await turn.keep({ reviewed: versionOf(change) });
  return outcome;
}

/** The id of the request that the check run will answer, if one is due. */
async function causeOf(
  session: Session,
  change: Change,
  requests: readonly Request[],
  turn: Turn,
): Promise<string | undefined> {
  const demand = requests.findLast(({ kind }) => kind === "review");
  if (demand !== undefined) return demand.id;
  if (turn.notes.reviewed === versionOf(change)) return undefined;
  const push = requests.findLast(({ kind }) => kind === "push");
  if (push !== undefined) return push.id;
  const hint = requests.at(-1);
  if (hint === undefined) return undefined;
  const latest = (await listRuns(session, change.head)).find((run) => belongsTo(run, change.target));
  return latest === undefined || latest.state === "unfinished" || latest.state === "cancelled" ? hint.id : undefined;
}

/** Stops the analysis as soon as a new request turns out to mean that the change has moved on. */
async function analyzeWatching(
  turn: Turn,
  confirmCurrent: () => Promise<void>,
  analyze: (signal: AbortSignal) => Promise<Analysis>,
): Promise<Analysis> {
  if (turn.poisoned) return { kind: "failed", reason: "The worker stopped every time that it took up this change." };
  const stop = new AbortController();
  const letGo = (): void => stop.abort(turn.signal.reason);
  turn.signal.throwIfAborted();
  turn.signal.addEventListener("abort", letGo);

  const watch = async (): Promise<void> => {
    for (let seen = 0; !stop.signal.aborted;) {
      try {
        await sleep(WATCH_INTERVAL_MS, undefined, { signal: stop.signal });
        const { length } = await turn.arrivals();
        if (length > seen) await confirmCurrent();
        seen = length;
      } catch (error) {
        if (error instanceof Superseded) stop.abort(error);
        // Other trouble need not stop the analysis: the change is read again before anything is posted.
        else await sleep(8 * WATCH_INTERVAL_MS, undefined, { signal: stop.signal }).catch(() => {});
      }
    }
  };
  void watch();

  try {
    return await analyze(stop.signal);
  } catch (error) {
    stop.signal.throwIfAborted();
    if (!turn.lastTry || error instanceof RateLimited) throw error;
    const status = statusOf(error);
    return {
      kind: "failed",
      reason: `${status === undefined ? "" : `GitHub answered ${status}: `}${messageOf(error)}`,
    };
  } finally {
    turn.signal.removeEventListener("abort", letGo);
    stop.abort();
  }
}

function howToRescan(target: ReviewTarget): string {
  return target.kind === "pull" ? RESCAN_PULL : RESCAN_GROUP;
}

export interface PublishOptions {
  readonly lastTry: boolean;
  /** Read what maintainers have ignored, but write nothing. */
  readonly dryRun?: boolean;
  readonly howToRescan?: string;
  confirmCurrent(this: void): Promise<void>;
  onProblem?(problem: string): void;
}

/** Posts the comments and returns what the check should say. */
export async function publish(
  session: Session,
  { target, head }: Change,
  analysis: FinishedAnalysis,
  options: PublishOptions,
): Promise<CheckOutput> {
  const revision = { htmlUrl: session.repository.htmlUrl, sha: head };
  const problems: string[] = [];
  let fixedSince = 0;
  if (target.kind === "pull" && !options.dryRun) {
    try {
      const { confirmCurrent } = options;
      fixedSince = await publishComments(session, { number: target.number, revision, analysis, confirmCurrent });
    } catch (error) {
      // A locked conversation must not cost the verdict.
      const isFinal = isRefusal(error) || options.lastTry;
      if (!isFinal || error instanceof Superseded || error instanceof RateLimited) throw error;
      const problem = `The review comments could not be posted: ${messageOf(error)}`;
      problems.push(problem);
      options.onProblem?.(problem);
    }
  }
  const ignores: Ignores =
    target.number === undefined || analysis.report.findings.length === 0
      ? new Map()
      : ledgerOf(await readConversation(session, target.number), analysis.report).ignores;
  return outputOf(analysis, verdictOf(analysis.report, ignores), {
    revision,
    fixedSince,
    problems,
    howToRescan: options.howToRescan ?? howToRescan(target),
  });
}

/** Pull requests with one head commit share its newest run, so a pass in one must not hide a failure in another. */
async function conclude(
  session: Session,
  { target, head }: Change,
  run: { readonly id: number; readonly key: string },
  own: CheckOutput,
): Promise<Outcome> {
  const runs = await listRuns(session, head);
  const others = runs.filter((each) => each.state !== "cancelled" && !belongsTo(each, target));
  let output = own;
  let id: number | undefined = run.id;

  if (own.conclusion === "success") {
    for (const other of others) {
      const isLatest = other === others.find((each) => belongsTo(each, other.target));
      if (!isLatest || other.state !== "failed" || other.target.kind !== "pull") continue;
      const now = await readChange(session, other.target, []);
      if (now.isOpen && now.head === head) output = sharedFailure(own, other.target.number);
    }
  } else if (others.some((other) => other.id > run.id)) {
    await finishRun(session, run.id, cancelledOutput("Replaced by a newer scan"));
    id = await openRun(session, target, head, run.key);
  }
  try {
    if (id !== undefined) await finishRun(session, id, output);
  } catch (error) {
    if (id === undefined || statusOf(error) !== 422) throw error;
    await finishRun(session, id, withoutDetails(output, messageOf(error)));
  }
  return output.conclusion;
}
