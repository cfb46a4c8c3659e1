/**
 * Brings a pull request's comments in line with a report: those whose findings have come or gone are edited, and
 * causes that have none yet go into one review. The work is the difference between the report and what GitHub
 * holds, so it can stop anywhere and start again without saying anything twice.
 */
import { groupBy } from "../common/collections.js";
import type { Finding } from "../finding/finding.js";
import { byCause, groupOf } from "../finding/groups.js";
import { anchorOf, readHunks, type Anchor, type Hunk } from "./anchors.js";
import { statusOf } from "./api/errors.js";
import { readConversation, type Conversation, type Post } from "./conversation.js";
import { ledgerOf } from "./ledger.js";
import type { Session } from "./session.js";
import { tally } from "./text/check-output.js";
import { layoutOf, mostMembers, openText, type Layout } from "./text/finding-text.js";
import { plural, type Revision } from "./text/markdown.js";
import { setResolved } from "./threads.js";
import { revise, type Revised } from "./upkeep.js";
import { verdictOf } from "./verdict.js";
import type { FinishedAnalysis } from "./work.js";

/** Larger reviews tend to time out on GitHub's side. */
export const MAX_COMMENTS = 25;

export interface Publication {
  readonly number: number;
  readonly revision: Revision;
  readonly analysis: FinishedAnalysis;
  /** Throws when the pull request has moved on. */
  confirmCurrent(): Promise<void>;
}

/** A comment to post, on the line of `lead` if that has an anchor. */
interface Draft {
  readonly lead: Finding;
  readonly others: readonly Finding[];
  readonly anchor: Anchor | undefined;
}

/** Returns how many of the findings that were ever commented on now stand as fixed. */
export function publishComments(session: Session, publication: Publication): Promise<number> {
  return session.write(async () => {
    const { number, analysis, revision } = publication;
    const conversation = await readConversation(session, number);
    const ledger = ledgerOf(conversation, analysis.report);
    const verdict = verdictOf(analysis.report, ledger.ignores);
    const worthSaying = verdict.open.filter((finding) => finding.severity !== "note" || verdict.blocking.has(finding));
    const said = new Set(ledger.findings.values());
    const unsaid = groupBy(
      worthSaying.filter((finding) => !said.has(finding)),
      groupOf,
    );
    const { newestComment } = conversation;
    const circumstances = { analysis, revision, ledger, open: new Set(verdict.open), unsaid, newestComment };
    const revised = ledger.entries.map((entry) => revise(entry, circumstances));
    await applyRevisions(session, publication, revised);

    // The cap is on the report, not on what is unsaid: otherwise every rescan would post the next batch.
    const causes = byCause(worthSaying);
    const groups = causes.slice(0, MAX_COMMENTS).flatMap(([first]) => {
      const group = unsaid.get(groupOf(first!));
      return group ? [group] : [];
    });
    await postNew(session, publication, conversation, groups, causes.slice(MAX_COMMENTS).flat().length);
    return revised.flatMap(({ members }) => members).filter(({ state }) => state === "fixed").length;
  });
}

async function applyRevisions(session: Session, publication: Publication, revised: readonly Revised[]): Promise<void> {
  const changed = revised.filter(({ text }) => text !== undefined);
  if (changed.length === 0) return;
  await publication.confirmCurrent();
  // An edited comment is not looked at again, so its thread comes first.
  const threads = changed.flatMap(({ entry: { post }, resolved }) =>
    post.kind === "inline" && resolved !== undefined ? [[post.id, resolved] as const] : [],
  );
  await setResolved(session, publication.number, new Map(threads));
  for (const [post, sections] of groupBy(changed, ({ entry }) => entry.post)) {
    const body = sections.reduceRight(
      (whole, { entry: { section }, text }) => `${whole.slice(0, section.start)}${text}\n\n${whole.slice(section.end)}`,
      post.body,
    );
    await edit(session, publication.number, post, body.trimEnd());
  }
}

async function edit(session: Session, number: number, post: Post, body: string): Promise<void> {
  const { pulls } = session.octokit.rest;
  try {
    if (post.kind === "inline") await pulls.updateReviewComment({ ...session.at, comment_id: post.id, body });
    else await pulls.updateReview({ ...session.at, pull_number: number, review_id: post.id, body });
  } catch (error) {
    // Someone has deleted it meanwhile.
    if (statusOf(error) !== 404) throw error;
  }
}

/** The comment goes on the worst finding that GitHub takes one on. */
function draftOf(group: readonly Finding[], hunks: ReadonlyMap<string, Hunk[]>, { sources }: FinishedAnalysis): Draft {
  for (const lead of group) {
    const anchor = anchorOf(lead, hunks.get(lead.file) ?? [], sources[lead.file]);
    if (anchor) return { lead, others: group.filter((finding) => finding !== lead), anchor };
  }
  return { lead: group[0]!, others: group.slice(1), anchor: undefined };
}

async function postNew(
  session: Session,
  publication: Publication,
  conversation: Conversation,
  groups: readonly (readonly Finding[])[],
  leftOut: number,
): Promise<void> {
  if (groups.length === 0) return;
  const { number, analysis, revision } = publication;
  const findings = groups.flat();
  const hunks = await readHunks(session, number, new Set(findings.map((finding) => finding.file)));
  const textOf = ({ lead, others }: Draft, layout: Layout): string =>
    openText(lead, revision, layout, others.slice(0, mostMembers(layout) - 1));

  const { pulls } = session.octokit.rest;
  const pull = { ...session.at, pull_number: number };
  const submit = async (drafts: readonly Draft[]): Promise<void> => {
    const elsewhere = drafts.filter(({ anchor }) => !anchor);
    const body = [
      `**cverify** found ${tally(findings)}${groups.length < findings.length ? `, with ${plural(groups.length, "cause")}` : ""}.`,
      leftOut > 0 && `The check lists ${plural(leftOut, "more finding")}.`,
      elsewhere.length > 0 && "GitHub takes no comment on these lines, so they are here:",
      ...elsewhere.map((draft) => textOf(draft, layoutOf(false, elsewhere.length))),
    ];
    const comments = drafts.flatMap((draft) => {
      if (!draft.anchor) return [];
      const { startLine, line, fix } = draft.anchor;
      return {
        path: draft.lead.file,
        line,
        side: "RIGHT",
        ...(startLine < line && { start_line: startLine, start_side: "RIGHT" }),
        body: textOf(draft, { ...layoutOf(true, 1), fix }),
      };
    });
    // The list of files names no commit, so this also shows that its hunks were the analyzed head's.
    await publication.confirmCurrent();
    await pulls.createReview({
      ...pull,
      commit_id: revision.sha,
      event: "COMMENT",
      body: body.filter((part) => part !== false).join("\n\n"),
      comments,
    });
  };

  if (conversation.pendingReview !== undefined) {
    await pulls.deletePendingReview({ ...pull, review_id: conversation.pendingReview });
  }
  const drafts = groups.map((group) => draftOf(group, hunks, analysis));
  try {
    await submit(drafts);
  } catch (error) {
    // GitHub does not say which anchor it disliked.
    if (statusOf(error) !== 422 || drafts.every(({ anchor }) => !anchor)) throw error;
    await submit(drafts.map((draft) => ({ ...draft, anchor: undefined })));
  }
}
