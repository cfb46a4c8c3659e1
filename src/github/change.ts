/** The change under review as GitHub has it now. Events come late and out of order, so none is taken at its word. */
import type { ReviewTarget } from "./check-runs.js";
import type { Session } from "./session.js";
import { shaSchema, type Comparison, type Request } from "./work.js";

export interface Change {
  readonly target: ReviewTarget;
  readonly isOpen: boolean;
  readonly head: string;
  /** A pull request's base branch, or the commit that a merge group builds on. */
  readonly base: string;
  readonly author?: string;
  readonly updatedAt?: string;
}

/** The change moved on while it was being reviewed. */
export class Superseded extends Error {
  override readonly name = "Superseded";
}

/** `requests` are those received so far: only they can tell that a merge group is gone. */
export async function readChange(
  session: Session,
  target: ReviewTarget,
  requests: readonly Request[],
): Promise<Change> {
  if (target.kind === "group") {
    return { target, isOpen: !requests.some(({ kind }) => kind === "close"), head: target.head, base: target.base };
  }
  const { data } = await session.octokit.rest.pulls.get({ ...session.at, pull_number: target.number });
  return {
    target,
    isOpen: data.state === "open",
    head: shaSchema.parse(data.head.sha),
    base: data.base.ref,
    author: data.user?.login,
    updatedAt: data.updated_at,
  };
}

export function versionOf(change: Change): string {
  return change.isOpen ? `${change.head} ${change.base}` : "closed";
}

/** Whether an event tells of a push that the API does not show yet. */
export function isBehind(change: Change, requests: readonly Request[]): boolean {
  return requests.some(
    (request) =>
      request.kind === "push" &&
      request.before === change.head &&
      Date.parse(request.at ?? "") >= Date.parse(change.updatedAt ?? ""),
  );
}

export async function comparisonOf(session: Session, change: Change, fresh: boolean): Promise<Comparison> {
  const { repository, at } = session;
  const { target, head } = change;
  const name = `${at.owner}/${at.repo}`;
  if (target.kind === "group") {
    const title = `${name} merge group ${head.slice(0, 7)}`;
    return { repository, head, mergeBase: target.base, settingsFrom: target.base, fresh, title };
  }
  // A pull request's `base.sha` is neither the merge base nor, reliably, the branch's tip.
  const { git, repos } = session.octokit.rest;
  const tip = shaSchema.parse((await git.getRef({ ...at, ref: `heads/${change.base}` })).data.object.sha);
  const { data } = await repos.compareCommitsWithBasehead({ ...at, basehead: `${tip}...${head}`, per_page: 1 });
  const mergeBase = shaSchema.parse(data.merge_base_commit.sha);
  return { repository, head, mergeBase, settingsFrom: tip, fresh, title: `${name}#${target.number}` };
}
