import { demand, found, ok, paged, Rejection, repositoryOf, type Call, type Handler } from "./call.js";
import { nextId, type Annotation, type CheckRun } from "./model.js";

interface RunRequest {
  readonly name: string;
  readonly head_sha: string;
  readonly external_id?: string;
  readonly status?: string;
  readonly conclusion?: string;
  readonly details_url?: string;
  readonly output?: { title: string; summary: string; text?: string; annotations?: Annotation[] };
}

function payloadOf({ title, summary, annotations, ...run }: CheckRun): object {
  return { ...run, output: { title, summary, annotations_count: annotations.length } };
}

function runOf(call: Call): CheckRun {
  return found(repositoryOf(call).runs.find(({ id }) => id === Number(call.parameters["check_run_id"])));
}

/** The limits that the OpenAPI description states only in prose, or in characters where GitHub counts bytes. */
function apply(run: CheckRun, { status, conclusion, details_url, output }: RunRequest): void {
  demand(status !== "completed" || conclusion !== undefined, "a completed run needs a conclusion");
  for (const text of [output?.summary, output?.text])
    demand(Buffer.byteLength(text ?? "") <= 65_535, "the output is too long");
  for (const { title, message, start_line, end_line, start_column } of output?.annotations ?? []) {
    demand((title ?? "").length <= 255 && Buffer.byteLength(message) <= 65_536, "an annotation is too long");
    demand(start_line >= 1 && end_line >= start_line, "an annotation's lines are out of order");
    demand(start_column === undefined || start_line === end_line, "columns are for single lines");
  }
  if (run.status !== "completed") run.status = conclusion === undefined ? (status ?? run.status) : "completed";
  run.conclusion = conclusion ?? run.conclusion;
  run.details_url = details_url ?? run.details_url;
  run.title = output?.title ?? run.title;
  run.summary = output?.summary ?? run.summary;
  run.annotations.push(...(output?.annotations ?? []));
}

export const checkHandlers: Readonly<Record<string, Handler>> = {
  "checks/create": {
    needs: "checks:write",
    handle(call: Call<RunRequest>) {
      if (call.grant?.user.type !== "Bot") throw new Rejection(403, "You must authenticate via a GitHub App.");
      const { name, head_sha, external_id = null } = call.body;
      const app = { slug: call.grant.user.login.replace("[bot]", "") };
      const blank = { status: "queued", conclusion: null, details_url: null, title: "", summary: "", annotations: [] };
      const run: CheckRun = { id: nextId(), name, head_sha, external_id, app, ...blank };
      apply(run, call.body);
      repositoryOf(call).runs.push(run);
      return ok(payloadOf(run), 201);
    },
  },
  "checks/update": {
    needs: "checks:write",
    handle(call: Call<RunRequest>) {
      const run = runOf(call);
      if (`${run.app.slug}[bot]` !== call.grant?.user.login) throw new Rejection(403, "This run is another App's.");
      apply(run, call.body);
      return ok(payloadOf(run));
    },
  },
  "checks/get": { needs: "checks:read", handle: (call) => ok(payloadOf(runOf(call))) },
  "checks/list-for-ref": {
    needs: "checks:read",
    handle(call) {
      const query = call.url.searchParams;
      const runs = repositoryOf(call)
        .runsOn(call.parameters["ref"] ?? "")
        .filter(({ name }) => name === (query.get("check_name") ?? name));
      return paged(
        call,
        (query.get("filter") === "all" ? runs : runs.slice(-1)).map(payloadOf).toReversed(),
        "check_runs",
      );
    },
  },
};
