/** Resolves review threads, which only GraphQL can do. */
import { unlessRefused } from "./api/errors.js";
import type { Session } from "./session.js";

const THREADS = `query ($owner: String!, $repo: String!, $number: Int!, $after: String) {
  repository(owner: $owner, name: $repo) {
    pullRequest(number: $number) {
      reviewThreads(first: 100, after: $after) {
        nodes { id isResolved comments(first: 1) { nodes { fullDatabaseId } } }
        pageInfo { hasNextPage endCursor }
      }
    }
  }
}`;

interface Thread {
  readonly id: string;
  readonly isResolved: boolean;
  readonly comments: { readonly nodes: readonly { readonly fullDatabaseId: string }[] };
}

interface ThreadPage {
  readonly repository: {
    readonly pullRequest: {
      readonly reviewThreads: {
        readonly nodes: readonly Thread[];
        readonly pageInfo: { readonly hasNextPage: boolean; readonly endCursor: string | null };
      };
    };
  };
}

/** `wanted` says, by the id of a thread's first comment, whether it should be resolved. */
export async function setResolved(
  session: Session,
  number: number,
  wanted: ReadonlyMap<number, boolean>,
): Promise<void> {
  if (session.mayResolveThreads && wanted.size > 0) await unlessRefused(walkThreads(session, number, wanted));
}

async function walkThreads(session: Session, number: number, wanted: ReadonlyMap<number, boolean>): Promise<void> {
  const { graphql } = session.octokit;
  let after: string | null = null;
  do {
    const page: ThreadPage = await graphql<ThreadPage>(THREADS, { ...session.at, number, after });
    const { nodes, pageInfo } = page.repository.pullRequest.reviewThreads;
    for (const { id, isResolved, comments } of nodes) {
      const resolve = wanted.get(Number(comments.nodes[0]?.fullDatabaseId));
      if (resolve === undefined || resolve === isResolved) continue;
      const mutation = resolve ? "resolveReviewThread" : "unresolveReviewThread";
      await graphql(`mutation ($id: ID!) { ${mutation}(input: { threadId: $id }) { thread { id } } }`, { id });
    }
    after = pageInfo.hasNextPage ? pageInfo.endCursor : null;
  } while (after !== null);
}
