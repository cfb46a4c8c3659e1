/**
 * Brings a pull request's comments in line with a report: those whose finding has gone or come back are edited, and
 * findings that have none yet go into one review. The work is the difference between the report and what GitHub
 * holds, so it can stop anywhere and start again without saying anything twice.
 */
import type { Finding } from "../finding/finding.js";
import type { Report } from "../finding/report.js";
import { anchorOf, readHunks, type Anchor } from "./anchors.js";
import { statusOf } from "./api/errors.js";
import { findingIdsIn, ignoresIn, readConversation, type Conversation, type Post } from "./conversation.js";
import type { Session } from "./session.js";
import { tally } from "./text/check-output.js";
import { closedText, idOf, openText, type Closure } from "./text/finding-text.js";
import { code, plural, prose, type Revision } from "./text/markdown.js";
import { digest, sectionsOf, type Section } from "./text/markers.js";
import { setResolved } from "./threads.js";
import { verdictOf, type Verdict } from "./verdict.js";
import type { FinishedAnalysis } from "./work.js";

/** Larger reviews tend to time out on GitHub's side. */
export const MAX_COMMENTS = 25;
const COMMENT_BYTES = 20_000;
/** GitHub takes 65,536 characters. The rest is room for the edits that close each finding. */
const REVIEW_BODY_BYTES = 45_000;

export interface Publication {
  readonly number: number;
  readonly revision: Revision;
  readonly analysis: FinishedAnalysis;
  /** Throws when the pull request has moved on. */
  confirmCurrent(): Promise<void>;
}

/** Returns how many of the findings that were ever commented on now stand as fixed. */
export function publishComments(session: Session, publication: Publication): Promise<number> {
  return session.write(async () => {
    const conversation = await readConversation(session, publication.number);
    const verdict = verdictOf(publication.analysis.report, ignoresIn(conversation));
    const edits = conversation.posts.map((post) => ({ post, ...revise(post, verdict, publication) }));
    const changed = edits.filter(({ post, body }) => body !== post.body);
    if (changed.length > 0) await publication.confirmCurrent();

    // An edited comment is not looked at again, so its thread comes first.
    const threads = changed.filter(({ post }) => post.kind === "inline");
    await setResolved(
      session,
      publication.number,
      new Map(threads.map(({ post, states }) => [post.id, states[0] !== "open"])),
    );
    for (const { post, body } of changed) await edit(session, publication.number, post, body);

    await postNew(session, publication, conversation, verdict);
    return edits.flatMap(({ states }) => states).filter((state) => state === "fixed").length;
  });
}

function revise(post: Post, verdict: Verdict, publication: Publication): { body: string; states: string[] } {
  const sections = sectionsOf("finding", post.body);
  const layout = layoutOf(post.kind === "inline", sections.length);
  const states: string[] = [];
  let body = post.body;
  for (const section of sections.toReversed()) {
    const was = section.fields["state"] ?? "open";
    const finding = verdict.open.find((each) => idOf(each) === section.fields["id"]);
    const closure = finding === undefined ? closureOf(section, verdict, publication) : undefined;
    const state = finding === undefined ? (closure?.state ?? was) : "open";
    states.push(state);
    if (state === was) continue;
    const text = finding ? openText(finding, publication.revision, layout) : closure && closedText(section, closure);
    body = `${body.slice(0, section.start)}${text}\n\n${body.slice(section.end)}`.trimEnd();
  }
  return { body, states };
}

/** Why a finding that we once posted is not among the open ones; nothing when we cannot tell. */
function closureOf({ fields }: Section, verdict: Verdict, { analysis, revision }: Publication): Closure | undefined {
  const { report } = analysis;
  const ignored = verdict.ignored.find(({ finding }) => idOf(finding) === fields["id"]);
  if (ignored) {
    return { state: "ignored", status: `**Ignored** by ${code(ignored.user)}: ${prose(ignored.reason, 200)}` };
  }
  if (fields["state"] === "fixed" || analysis.settingsMistakes?.in === "base" || wasSkipped(fields, report)) {
    return undefined;
  }
  if (report.comparison?.older.some((finding) => idOf(finding) === fields["id"])) {
    return { state: "older", status: "**No longer new:** the base branch has this finding too." };
  }
  const commit = `[${code(revision.sha.slice(0, 7))}](${revision.htmlUrl}/commit/${revision.sha})`;
  if (report.suppressions.some(({ file, rule }) => rule === fields["rule"] && digest(file) === fields["file"])) {
    return { state: "suppressed", status: `**Suppressed** in the source, or fixed, as of ${commit}.` };
  }
  return { state: "fixed", status: `**Fixed** in ${commit}.` };
}

function wasSkipped(fields: Section["fields"], report: Report): boolean {
  return [...report.skipped, ...(report.incomplete ?? [])].some((skipped) =>
    skipped.function === "" ? digest(skipped.file) === fields["file"] : digest(skipped.function) === fields["function"],
  );
}

function layoutOf(inline: boolean, sharing: number): { inline: boolean; maxBytes: number } {
  return { inline, maxBytes: Math.min(COMMENT_BYTES, REVIEW_BODY_BYTES / sharing) };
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

async function postNew(
  session: Session,
  publication: Publication,
  conversation: Conversation,
  verdict: Verdict,
): Promise<void> {
  const { number, analysis, revision } = publication;
  const said = new Set(findingIdsIn(conversation.posts));
  const worthSaying = verdict.open.filter((finding) => finding.severity !== "note" || verdict.blocking.has(finding));
  // The cap is on the report, not on what is unsaid: otherwise every rescan would post the next batch.
  const worst = worthSaying.slice(0, MAX_COMMENTS);
  const unsaid = [...new Map(worst.map((finding) => [idOf(finding), finding]))]
    .filter(([id]) => !said.has(id))
    .map(([, finding]) => finding);
  if (unsaid.length === 0) return;

  const hunks = await readHunks(session, number, new Set(unsaid.map((finding) => finding.file)));
  const anchors = new Map<Finding, Anchor>();
  for (const finding of unsaid) {
    const anchor = anchorOf(finding, hunks.get(finding.file) ?? [], analysis.sources[finding.file]);
    if (anchor !== undefined) anchors.set(finding, anchor);
  }

  const { pulls } = session.octokit.rest;
  const pull = { ...session.at, pull_number: number };
  const submit = async (): Promise<void> => {
    const elsewhere = unsaid.filter((finding) => !anchors.has(finding));
    const body = [
      `**cverify** found ${tally(unsaid)}.`,
      worthSaying.length > worst.length &&
        `The check lists ${plural(worthSaying.length - worst.length, "more finding")}.`,
      elsewhere.length > 0 && "GitHub takes no comment on these lines, so they are here:",
      ...elsewhere.map((finding) => openText(finding, revision, layoutOf(false, elsewhere.length))),
    ];
    const comments = [...anchors].map(([finding, { startLine, line, fix }]) => ({
      path: finding.file,
      line,
      side: "RIGHT",
      ...(startLine < line && { start_line: startLine, start_side: "RIGHT" }),
      body: openText(finding, revision, { ...layoutOf(true, 1), fix }),
    }));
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
  try {
    await submit();
  } catch (error) {
    // GitHub does not say which anchor it disliked.
    if (statusOf(error) !== 422 || anchors.size === 0) throw error;
    anchors.clear();
    await submit();
  }
}
