/** What we have said on a pull request, read back from GitHub by author and marker. */
import { isOurs, PAGE, type Session } from "./session.js";
import { sectionsOf, type Section } from "./text/markers.js";
import { membersOf, type Member } from "./text/members.js";

/** A review comment, a review's body or a comment in the conversation. */
export interface Post {
  readonly kind: "inline" | "review" | "comment";
  readonly id: number;
  readonly body: string;
}

/** What a post says of one cause. */
export interface Entry {
  readonly post: Post;
  readonly section: Section;
  readonly members: readonly Member[];
}

export interface Conversation {
  readonly posts: readonly Post[];
  /** A review of ours that was never submitted. While it exists, GitHub refuses another. */
  readonly pendingReview: number | undefined;
  /** The id of the newest review comment, whoever wrote it. Ids rise with time. */
  readonly newestComment: number;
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
    newestComment: inline.reduce((newest, { id }) => Math.max(newest, Number(id)), 0),
  };
}

export function entriesIn(posts: readonly Post[]): Entry[] {
  return posts.flatMap((post) =>
    sectionsOf("finding", post.body).map((section) => ({ post, section, members: membersOf(section) })),
  );
}
