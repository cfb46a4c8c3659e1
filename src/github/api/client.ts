/**
 * The one way to GitHub's API. Octokit's retry and throttling plugins are left out: the first repeats writes that may
 * have succeeded, and the second sleeps through a rate limit while it holds a worker.
 */
import { Octokit } from "@octokit/rest";
import { RateLimited, retrying, statusOf } from "./errors.js";

const REQUEST_TIMEOUT_MS = 30_000;
const UNSTATED_WAIT_MS = 60_000;

export interface Access {
  readonly baseUrl: string;
  /** The least time between writes, and the unit of every wait before a retry. */
  readonly pauseMs: number;
  readonly signal?: AbortSignal;
  /** The `Authorization` header; a new one when given the one that GitHub has just refused. */
  authorization(refused?: string): Promise<string>;
  /** Waits until the request may go, or throws `RateLimited`. */
  admit?(isWrite: boolean): Promise<void>;
  onResponse?(status: number): void;
}

export interface Client {
  readonly octokit: Octokit;
  /** For a step that writes. It must be safe to repeat: see `retrying`. */
  readonly write: <T>(step: () => Promise<T>) => Promise<T>;
}

export function createClient(access: Access): Client {
  const quiet = (): void => {};
  const octokit = new Octokit({
    baseUrl: access.baseUrl,
    userAgent: "cverify",
    log: { debug: quiet, info: quiet, warn: quiet, error: quiet },
  });

  octokit.hook.wrap("request", (request, options) => {
    const isWrite = options.method !== "GET";

    const send = async (authorization: string): Promise<Awaited<ReturnType<typeof request>>> => {
      await access.admit?.(isWrite);
      access.signal?.throwIfAborted();
      const call = new AbortController();
      const abort = (): void => call.abort(new Error("GitHub did not answer in time"));
      const timer = setTimeout(abort, REQUEST_TIMEOUT_MS);
      access.signal?.addEventListener("abort", abort);
      options.headers.authorization = authorization;
      options.request = { ...options.request, signal: call.signal };
      try {
        const response = await request(options);
        access.onResponse?.(response.status);
        return response;
      } catch (error) {
        access.signal?.throwIfAborted();
        access.onResponse?.(statusOf(error) ?? 0);
        throw rateLimitIn(error) ?? error;
      } finally {
        clearTimeout(timer);
        access.signal?.removeEventListener("abort", abort);
      }
    };

    const sendAuthorized = async (): ReturnType<typeof send> => {
      const authorization = await access.authorization();
      try {
        return await send(authorization);
      } catch (error) {
        if (statusOf(error) !== 401) throw error;
        return send(await access.authorization(authorization));
      }
    };

    return isWrite ? sendAuthorized() : retrying(access.pauseMs, access.signal, sendAuthorized);
  });

  return { octokit, write: (step) => retrying(2 * access.pauseMs, access.signal, step) };
}

interface FailedRequest extends Error {
  readonly response?: { readonly headers: Readonly<Record<string, string | undefined>> };
}

/** In the order that GitHub documents: `retry-after`, then the reset time of a spent quota, then a minute. */
function rateLimitIn(error: unknown): RateLimited | undefined {
  const status = statusOf(error);
  if (!(error instanceof Error) || (status !== 403 && status !== 429)) return undefined;
  const headers = (error as FailedRequest).response?.headers ?? {};
  const retryAfter = Number(headers["retry-after"]);
  if (retryAfter >= 0) return new RateLimited(Date.now() + retryAfter * 1000);
  const reset = Number(headers["x-ratelimit-reset"]);
  if (headers["x-ratelimit-remaining"] === "0" && reset > 0) return new RateLimited(reset * 1000);
  if (status === 429 || /rate limit|abuse/i.test(error.message)) return new RateLimited(Date.now() + UNSTATED_WAIT_MS);
  return undefined;
}
