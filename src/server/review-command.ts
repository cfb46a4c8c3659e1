/** `cverify review`: one pull request with a token and no server, by the same steps as the App takes. */
import { randomUUID } from "node:crypto";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { createClient, type Client } from "../github/api/client.js";
import { RateLimited, statusOf, unlessRefused } from "../github/api/errors.js";
import { comparisonOf, readChange, Superseded, versionOf } from "../github/change.js";
import { finishRun, openRun } from "../github/check-runs.js";
import { publish } from "../github/review.js";
import { createSession, type Session } from "../github/session.js";
import { failureOutput, type CheckOutput } from "../github/text/check-output.js";
import { digest } from "../github/text/markers.js";
import { repositoryOf } from "../github/work.js";
import { InputError, messageOf } from "../source/input-error.js";
import { compare } from "./analysis/compare.js";
import { readClientConfig, type ClientConfig, type Environment } from "./config.js";

const RESCAN = "To analyze afresh, run the job again.";
const LONGEST_WAIT_MS = 2 * 60_000;

export interface ReviewOutcome {
  readonly status: 0 | 1;
  readonly text: string;
}

export async function reviewOnce(reference: string, post: boolean, environment: Environment): Promise<ReviewOutcome> {
  const [, owner, repo, number] = /^([\w.-]+)\/([\w.-]+)#(\d{1,9})$/.exec(reference) ?? [];
  if (owner === undefined || repo === undefined)
    throw new InputError(`"${reference}" is not of the form OWNER/REPO#NUMBER`);
  const token = environment["GITHUB_TOKEN"];
  if (!token) throw new InputError("GITHUB_TOKEN is not set");
  const config = readClientConfig(environment);
  // Actions names its own API, on Enterprise Server too.
  const baseUrl = (!environment["GHE_HOST"] && environment["GITHUB_API_URL"]) || config.baseUrl;
  const client = createClient({ baseUrl, pauseMs: config.pauseMs, authorization: async () => `token ${token}` });

  const mirror = await mkdtemp(join(tmpdir(), "cverify-"));
  const key = digest(randomUUID());
  const attempt = async (): Promise<ReviewOutcome> => {
    const session = await sessionOf(client, owner, repo, Number(number));
    return review({ session, number: Number(number), post, key, token, mirror, config });
  };
  try {
    return await attempt().catch(async (error: unknown) => {
      const wait = error instanceof RateLimited ? error.until - Date.now() : Infinity;
      if (wait > LONGEST_WAIT_MS) throw error;
      await sleep(Math.max(0, wait));
      return attempt();
    });
  } catch (error) {
    const status = statusOf(error);
    if (status === 401) throw new InputError("GitHub did not accept GITHUB_TOKEN");
    if (status === 404) throw new InputError(`${reference} does not exist, or GITHUB_TOKEN cannot read it`);
    throw new InputError(`cannot review ${reference}: ${messageOf(error)}`);
  } finally {
    await rm(mirror, { recursive: true, force: true });
  }
}

async function sessionOf(client: Client, owner: string, repo: string, number: number): Promise<Session> {
  const { graphql, rest } = client.octokit;
  const { data: pull } = await rest.pulls.get({ owner, repo, pull_number: number });
  // REST tells only a person's token who it is, and that of Actions is an App's.
  const { viewer } = await client.write(() => graphql<{ viewer: { login: string } }>("query { viewer { login } }"));
  return createSession(client, repositoryOf(pull.base.repo), { login: viewer.login, mayResolveThreads: true });
}

interface Job {
  readonly session: Session;
  readonly number: number;
  readonly post: boolean;
  readonly key: string;
  readonly token: string;
  readonly mirror: string;
  readonly config: ClientConfig;
}

async function review({ session, number, post, key, token, mirror, config }: Job): Promise<ReviewOutcome> {
  const target = { kind: "pull", number } as const;
  const change = await readChange(session, target, []);
  const confirmCurrent = async (): Promise<void> => {
    if (versionOf(await readChange(session, target, [])) === versionOf(change)) return;
    throw new Superseded("it changed during the review, so nothing was posted");
  };
  // The run is made only once there is a verdict: nothing would close one that a cancelled job left unfinished.
  const report = async (output: CheckOutput): Promise<boolean> => {
    const run = post ? await unlessRefused(openRun(session, target, change.head, key)) : undefined;
    if (run !== undefined) await finishRun(session, run, output);
    return run !== undefined;
  };

  const analysis = await compare(await comparisonOf(session, change, false), {
    mirror,
    remote: { url: session.repository.cloneUrl, pauseMs: config.pauseMs, token: async () => token },
    cache: undefined,
    formats: ["text"],
    limits: config.analysis,
    signal: new AbortController().signal,
  });
  if (post) await confirmCurrent();
  if (analysis.kind === "failed") {
    await report(failureOutput(analysis.reason, RESCAN));
    throw new Error(analysis.reason);
  }

  const problems: string[] = [];
  const options = { lastTry: true, dryRun: !post, howToRescan: RESCAN, confirmCurrent };
  const output = await publish(session, change, analysis, {
    ...options,
    onProblem: (problem) => problems.push(problem),
  });
  const hasRun = await report(output);
  if (problems.length > 0 && !hasRun) throw new Error(problems.join("\n"));
  const posted = hasRun
    ? "Posted to the pull request."
    : "Comments are up to date. This token cannot create a check run.";
  const lines = [
    analysis.documents.text?.trimEnd(),
    analysis.settingsMistakes?.text,
    ...problems,
    `${output.conclusion === "success" ? "Passes" : "Fails"}: ${output.title}.`,
    post ? posted : "Nothing was posted; add --post for that.",
  ];
  return { status: output.conclusion === "success" ? 0 : 1, text: `${lines.filter(Boolean).join("\n")}\n` };
}
