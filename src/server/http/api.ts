/** The REST API that openapi.yml describes. */
import { createHash, timingSafeEqual } from "node:crypto";
import { readFile } from "node:fs/promises";
import { z } from "zod";
import { ID_PATTERN } from "../documents.js";
import type { Context } from "../jobs/context.js";
import { readScan, readScanReport, submitScan, type ScanStatus } from "../jobs/source-job.js";
import { API_PATH } from "./paths.js";
import { HttpError, json, readBody, type Call, type Reply, type Route } from "./router.js";
import { parseJson } from "./routes.js";

const MAX_BODY_BYTES = 10 * 2 ** 20;
const TYPES = new Map([
  ["json", "application/json"],
  ["sarif", "application/sarif+json"],
]);

function isPlainPath(path: string): boolean {
  return !/[\\\p{Cc}]/u.test(path) && path.split("/").every((part) => part !== "" && part !== "." && part !== "..");
}

const submissionSchema = z.strictObject({
  files: z
    .record(z.string(), z.string("must be the file's text"), "must map paths to texts")
    .superRefine((files, issues) => {
      const paths = Object.keys(files);
      const odd = paths.find((path) => !isPlainPath(path));
      if (odd !== undefined) issues.addIssue(`has ${JSON.stringify(odd)}, which is not a plain relative path`);
      else if (!paths.some((path) => /\.[ch]$/.test(path))) issues.addIssue("has no .c or .h file");
    }),
});

export function apiRoutes(context: Context, token: string): Route[] {
  const hash = (text: string): Buffer => createHash("sha256").update(text).digest();
  const route = (method: Route["method"], path: string, handle: (call: Call) => Promise<Reply>): Route => ({
    method,
    path: API_PATH + path,
    async handle(call) {
      const given = /^Bearer (.+)$/i.exec(call.request.headers.authorization ?? "")?.[1] ?? "";
      if (timingSafeEqual(hash(given), hash(token))) return handle(call);
      throw new HttpError(401, "the bearer token is missing or wrong", { "www-authenticate": "Bearer" });
    },
  });
  const scanOf = async ({ parameters: [id = ""] }: Call): Promise<ScanStatus> => {
    const scan = await readScan(context, id);
    if (scan === undefined) throw new HttpError(404, "there is no such scan, or it has expired");
    return scan;
  };

  return [
    route("GET", "/openapi\\.yml", async () => ({
      status: 200,
      type: "application/yaml",
      body: await readFile(new URL("../../../openapi.yml", import.meta.url), "utf8"),
    })),
    route("POST", "/scans", async ({ request }) => {
      const parsed = submissionSchema.safeParse(parseJson(await readBody(request, MAX_BODY_BYTES)));
      if (!parsed.success) {
        const [issue] = parsed.error.issues;
        throw new HttpError(400, `${issue?.path.join(".") || "the body"}: ${issue?.message}`);
      }
      const scan = await submitScan(context, parsed.data.files);
      return json(202, scan, { location: `${API_PATH}/scans/${scan.id}` });
    }),
    route("GET", `/scans/(${ID_PATTERN})`, async (call) => json(200, await scanOf(call))),
    route("GET", `/scans/(${ID_PATTERN})/report`, async (call) => {
      const format = call.query.get("format") ?? "json";
      const type = TYPES.get(format);
      if (type === undefined) throw new HttpError(400, "format must be json or sarif");
      const scan = await scanOf(call);
      if (scan.status !== "finished") throw new HttpError(409, `the scan has no report: its status is ${scan.status}`);
      const body = await readScanReport(context, scan.id, format);
      if (body === undefined) throw new HttpError(404, "the report has expired");
      return { status: 200, type, body };
    }),
  ];
}
