/**
 * The App's own identity and its installations' tokens. Tokens are minted by an ordinary request, because
 * `octokit.auth({ type: "installation" })` ignores the base URL and would send the App's JWT to github.com.
 */
import type { Probot } from "probot";
import { z } from "zod";
import { createClient, type Access, type Client } from "./client.js";

const RENEW_BEFORE_MS = 5 * 60_000;
const jwtSchema = z.object({ token: z.string() });

type Connection = Omit<Access, "authorization">;

interface Token {
  readonly authorization: string;
  readonly renewAt: number;
  readonly mayWriteContents: boolean;
}

export class App {
  readonly #probot: Probot;
  readonly #tokens = new Map<number, Token>();
  /** Authenticated as the App itself. */
  readonly client: Client;
  #slug: string | undefined;
  #webhookUrl: string | undefined;

  constructor(probot: Probot, connection: Connection) {
    this.#probot = probot;
    this.client = createClient({ ...connection, authorization: () => this.#jwt() });
  }

  async #jwt(): Promise<string> {
    const octokit = await this.#probot.auth();
    return `Bearer ${jwtSchema.parse(await octokit.auth({ type: "app" })).token}`;
  }

  /** The name under which its comments appear. */
  async login(): Promise<string> {
    this.#slug ??= (await this.client.octokit.rest.apps.getAuthenticated()).data?.slug;
    if (this.#slug === undefined) throw new Error("GitHub did not say what the App is called");
    return `${this.#slug}[bot]`;
  }

  async webhookUrl(): Promise<string> {
    this.#webhookUrl ??= (await this.client.octokit.rest.apps.getWebhookConfigForApp()).data.url ?? "";
    return this.#webhookUrl;
  }

  installation(id: number, connection: Connection): Client {
    return createClient({
      ...connection,
      authorization: async (refused) => (await this.#token(id, refused)).authorization,
    });
  }

  /** Resolving a thread takes `contents: write`, which app.yml does not ask for. */
  async mayResolveThreads(installation: number): Promise<boolean> {
    return (await this.#token(installation)).mayWriteContents;
  }

  /** A token that can only read that one repository. */
  async gitToken(installation: number, repositoryId: number): Promise<string> {
    const { data } = await this.client.write(() =>
      this.client.octokit.rest.apps.createInstallationAccessToken({
        installation_id: installation,
        repository_ids: [repositoryId],
        permissions: { contents: "read" },
      }),
    );
    return data.token;
  }

  async #token(installation: number, refused?: string): Promise<Token> {
    const known = this.#tokens.get(installation);
    if (known !== undefined && known.renewAt > Date.now() && known.authorization !== refused) return known;
    const { data } = await this.client.write(() =>
      this.client.octokit.rest.apps.createInstallationAccessToken({ installation_id: installation }),
    );
    const token = {
      authorization: `token ${data.token}`,
      renewAt: Date.parse(data.expires_at) - RENEW_BEFORE_MS,
      mayWriteContents: data.permissions?.contents === "write",
    };
    for (const [id, { renewAt }] of this.#tokens) if (renewAt < Date.now()) this.#tokens.delete(id);
    this.#tokens.set(installation, token);
    return token;
  }
}
