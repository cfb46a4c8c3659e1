import { unlessRefused } from "../../github/api/errors.js";
import type { Analyze } from "../../github/work.js";
import { compare } from "../analysis/compare.js";
import { unguessableId } from "../documents.js";
import { REPORTS_PATH, WEBHOOK_PATH } from "../http/paths.js";
import { cacheOf, type Context } from "./context.js";

/** Analyzes in an installation's own mirror and cache, and keeps the HTML report for the check to link to. */
export function analyzerOf(context: Context, installation: number): Analyze {
  const { app, config, disk, documents, log, metrics } = context;
  const tenant = String(installation);
  return async (comparison, signal) => {
    const { id, cloneUrl } = comparison.repository;
    const publicUrl = await publicUrlOf(context);
    const stopTimer = metrics.analysisSeconds.startTimer();
    const outcome = await compare(comparison, {
      mirror: disk.mirrorOf(tenant, id),
      remote: { url: cloneUrl, pauseMs: config.pauseMs, token: () => app.gitToken(installation, id) },
      cache: cacheOf(context, tenant),
      formats: publicUrl === undefined ? [] : ["html"],
      limits: config.analysis,
      signal,
      onComplaint: (stderr) => log.warn({ change: comparison.title, stderr }, "the analysis process complained"),
    });
    stopTimer({ outcome: outcome.kind === "failed" ? outcome.cause : "finished" });
    if (outcome.kind === "failed" || outcome.documents.html === undefined) return outcome;
    const report = unguessableId();
    await documents.put(`report/${report}`, outcome.documents.html);
    return { ...outcome, reportUrl: `${publicUrl}${REPORTS_PATH}${report}` };
  };
}

/** Unless the operator says otherwise, readers reach the server where GitHub does. */
async function publicUrlOf({ config, app }: Context): Promise<string | undefined> {
  if (config.publicUrl !== undefined) return config.publicUrl;
  const webhookUrl = await unlessRefused(app.webhookUrl());
  return webhookUrl?.endsWith(WEBHOOK_PATH) ? webhookUrl.slice(0, -WEBHOOK_PATH.length) : undefined;
}
