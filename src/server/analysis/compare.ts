/** Fetches a change into its repository's mirror and analyzes it there. */
import type { Comparison } from "../../github/work.js";
import { SETTINGS_PATH } from "../../settings/index.js";
import type { AnalysisLimits } from "../config.js";
import { discard } from "../git/disk.js";
import { GitError } from "../git/git.js";
import { Checkout, type Remote } from "../git/mirror.js";
import { arePacksSound } from "../git/packs.js";
import { isolate, type Task } from "./isolate.js";
import type { Failure, Product } from "./protocol.js";

export interface Workplace extends Pick<Task, "cache" | "formats" | "signal" | "onComplaint"> {
  readonly mirror: string;
  readonly remote: Remote;
  readonly limits: AnalysisLimits;
}

export async function compare(comparison: Comparison, workplace: Workplace): Promise<Product | Failure> {
  const { mirror, remote, signal } = workplace;
  const checkout = await Checkout.open(mirror, remote, signal);
  const rejectIfDamaged = async (): Promise<void> => {
    if (await arePacksSound(checkout.directory)) return;
    await discard(mirror);
    throw new Error("The repository's mirror was damaged, and will be fetched again.");
  };
  try {
    const outcome = await compareIn(checkout, comparison, workplace).catch(async (error: unknown) => {
      if (error instanceof GitError) await rejectIfDamaged();
      throw error;
    });
    // To the analyzer, a damaged object is a bad revision or a file to skip.
    const isSuspect =
      outcome.kind === "failed"
        ? outcome.cause === "input" || outcome.cause === "crash"
        : outcome.settingsMistakes !== undefined || outcome.report.skipped.some((skipped) => skipped.function === "");
    if (isSuspect) await rejectIfDamaged();
    return outcome;
  } finally {
    await checkout.close();
  }
}

async function compareIn(checkout: Checkout, comparison: Comparison, workplace: Workplace): Promise<Product | Failure> {
  const { mergeBase: base, head, settingsFrom, fresh, title } = comparison;
  await checkout.fetchCommits([head, base, settingsFrom]);
  const [before, blob] = await Promise.all([
    checkout.blobAt(base, SETTINGS_PATH),
    checkout.blobAt(head, SETTINGS_PATH),
  ]);
  const newSettings = before === blob ? undefined : { blob };
  const input = { kind: "diff", repository: checkout.directory, base, head, settingsFrom, newSettings } as const;
  return isolate(
    { ...workplace, input, fresh, title, fetchBlobs: (ids) => checkout.fetchBlobs(ids) },
    workplace.limits,
  );
}
