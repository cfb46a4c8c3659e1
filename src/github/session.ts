import type { Client } from "./api/client.js";
import type { Repository } from "./work.js";

/** Access to one repository, as one identity. */
export interface Session extends Client {
  readonly repository: Repository;
  /** The parameters that name the repository in a request. */
  readonly at: { readonly owner: string; readonly repo: string };
  /** Who we post as. Nothing by anyone else is ever trusted, edited or deleted. */
  readonly login: string;
  readonly mayResolveThreads: boolean;
}

export function createSession(
  client: Client,
  repository: Repository,
  identity: Pick<Session, "login" | "mayResolveThreads">,
): Session {
  return { ...client, ...identity, repository, at: { owner: repository.owner, repo: repository.name } };
}

export function isOurs(session: Session, item: { readonly user: { readonly login: string } | null }): boolean {
  return item.user?.login === session.login;
}

/** The most that GitHub puts on a page. */
export const PAGE = { per_page: 100 } as const;
