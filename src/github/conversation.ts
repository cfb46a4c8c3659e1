/** What we have said on a pull request, read back from GitHub by author and marker. */
import { isOurs, PAGE, type Session } from "./session.js";
import { sectionsOf } from "./text/markers.js";
import type { Ignore, Ignores } from "./verdict.js";

/** A review comment, a review's body or a comment in the conversation. */
export interface Post {
  readonly kind: "inline" | "review" | "comment";
  readonly id: number;
  readonly body: string;
}

export interface Conversation {
  readonly posts: readonly Post[];
  /** A review of ours that was never submitted. While it exists, GitHub refuses another. */
  readonly pendingReview: number | undefined;
}

/** Reads every page, and outdated, answered and resolved threads alike. */
export async function readConversation(session: Session, number: number): Promise<Conversation> {
  const { paginate, rest } = session.octokit;
  const pull = { ...session.at, ...PAGE, pull_number: number };
  const inline = await paginate(rest.pulls.listReviewComments, pull);
  const reviews = (await paginate(rest.pulls.listReviews, pull)).filter((review) => isOurs(session, review));
  const comments = await paginate(rest.issues.listComments, { ...session.at, ...PAGE, issue_number: number });

  const pending = reviews.find((review) => review.state === "PENDING");
  const postsOf = (
    kind: Post["kind"],
    items: readonly { id: number | bigint; body?: string; user: { login: string } | null }[],
  ): Post[] =>
    items.filter((item) => isOurs(session, item)).map(({ id, body }) => ({ kind, id: Number(id), body: body ?? "" }));
  return {
    posts: [
      ...postsOf(
        "inline",
        inline.filter((comment) => pending === undefined || comment.pull_request_review_id !== pending.id),
      ),
      ...postsOf(
        "review",
        reviews.filter((review) => review !== pending),
      ),
      ...postsOf("comment", comments),
    ],
    pendingReview: pending && Number(pending.id),
  };
}

export function findingIdsIn(posts: readonly Post[]): string[] {
  return posts.flatMap((post) => sectionsOf("finding", post.body).flatMap(({ fields }) => fields["id"] ?? []));
}

/** Our answer to `/cverify ignore` is its record, so it outlives both the store and the command's own comment. */
export function ignoresIn({ posts }: Conversation): Ignores {
  const ignores = new Map<string, Ignore>();
  for (const { fields } of posts.flatMap((post) => sectionsOf("reply", post.body))) {
    const { ignore, user = "", reason = "" } = fields;
    if (ignore !== undefined) ignores.set(ignore, { user, reason });
  }
  return ignores;
}
