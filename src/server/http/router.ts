import { once } from "node:events";
import { createServer, type IncomingMessage, type OutgoingHttpHeaders } from "node:http";
import type { AddressInfo } from "node:net";
import { InputError, messageOf } from "../../source/input-error.js";
import type { Logger } from "../log.js";

export interface Reply {
  readonly status: number;
  readonly body: string;
  readonly type?: string;
  readonly headers?: OutgoingHttpHeaders;
}

export interface Call {
  readonly request: IncomingMessage;
  /** What the path's groups matched. */
  readonly parameters: readonly string[];
  readonly query: URLSearchParams;
}

export interface Route {
  readonly method: "GET" | "POST";
  /** A regular expression for the whole path. */
  readonly path: string;
  handle(call: Call): Promise<Reply>;
}

export interface Listener {
  readonly url: string;
  close(): Promise<void>;
}

/** Its message is for the caller. */
export class HttpError extends Error {
  constructor(
    readonly status: number,
    message: string,
    readonly headers: OutgoingHttpHeaders = {},
  ) {
    super(message);
  }
}

export function json(status: number, value: unknown, headers?: OutgoingHttpHeaders): Reply {
  return { status, body: `${JSON.stringify(value)}\n`, headers };
}

/** Keeps no more than `maxBytes`, whatever the headers claim. */
export function readBody(request: IncomingMessage, maxBytes: number): Promise<string> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let size = 0;
    const refuse = (): void => {
      chunks.length = 0;
      reject(new HttpError(413, `the body is larger than ${maxBytes} bytes`));
    };
    if (Number(request.headers["content-length"]) > maxBytes) return refuse();
    request.on("data", (chunk: Buffer) => ((size += chunk.length) > maxBytes ? refuse() : chunks.push(chunk)));
    request.on("end", () => resolve(Buffer.concat(chunks).toString()));
    request.on("error", () => reject(new HttpError(400, "the body was cut short")));
  });
}

export async function listen(routes: readonly Route[], host: string, port: number, log: Logger): Promise<Listener> {
  const table = routes.map((route) => ({ route, pattern: new RegExp(`^${route.path}$`) }));

  const answer = async (request: IncomingMessage): Promise<Reply> => {
    const [path = "", query] = (request.url ?? "").split("?");
    const matching = table.filter(({ pattern }) => pattern.test(path));
    const method = request.method === "HEAD" ? "GET" : request.method;
    const found = matching.find(({ route }) => route.method === method);
    try {
      if (matching.length === 0) throw new HttpError(404, "not found");
      const allow = matching.map(({ route }) => route.method).join(", ");
      if (found === undefined) throw new HttpError(405, `only ${allow} is allowed here`, { allow });
      const parameters = found.pattern.exec(path)?.slice(1) ?? [];
      return await found.route.handle({ request, parameters, query: new URLSearchParams(query) });
    } catch (err) {
      if (err instanceof HttpError) return json(err.status, { error: err.message }, err.headers);
      // The route's pattern is logged and not the path, which may be a report's secret address.
      log.error({ err, route: found?.route.path }, "a request failed");
      return json(500, { error: "internal error" });
    }
  };

  const server = createServer({ requestTimeout: 60_000, headersTimeout: 20_000 }, (request, response) => {
    void answer(request).then(({ status, body, type = "application/json", headers }) => {
      const always = { "x-content-type-options": "nosniff", "cache-control": "no-store" };
      const closing = server.listening ? {} : { connection: "close" };
      response.writeHead(status, { "content-type": type, ...always, ...closing, ...headers }).end(body);
    });
  });
  try {
    await once(server.listen(port, host), "listening");
  } catch (error) {
    throw new InputError(`cannot listen on ${host}:${port}: ${messageOf(error)}`);
  }

  const { address, family, port: bound } = server.address() as AddressInfo;
  return {
    url: `http://${family === "IPv6" ? `[${address}]` : address}:${bound}`,
    async close() {
      const timer = setTimeout(() => server.closeAllConnections(), 3000);
      await new Promise((resolve) => server.close(resolve));
      clearTimeout(timer);
    },
  };
}
