import { createPathFilter } from "../settings/index.js";
import type { FolderListing } from "../source/folder.js";
import type { Tree } from "../source/tree.js";
import { assemble, byPath } from "./assemble.js";
import { Cache } from "./cache/cache.js";
import { isSourceOrHeader } from "./file-kinds.js";
import { findingOf, Fingerprints } from "./fingerprint.js";
import type { Inputs } from "./inputs.js";
import { runTasks } from "./judge/pool.js";
import { Session } from "./judge/session.js";
import { passedOver, type FileResult, type Task } from "./judge/task.js";
import type { CommonOptions, Result } from "./options.js";
import { pluginsFrom, readSetup, type Setup } from "./setup.js";

export type Targets = Pick<FolderListing, "targets" | "unlisted">;

export async function openSession(
  tree: Tree,
  inputs: Inputs,
  options: CommonOptions,
  adjust = (setup: Setup): Setup => setup,
): Promise<Session> {
  const plugins = await pluginsFrom(inputs.plugins);
  const setup = adjust(await readSetup(inputs, plugins, tree, tree));
  return Session.open({ head: tree }, setup, plugins, Cache.open(options));
}

/** Judges the targets: all their functions, or those named in `only`. */
export async function scan(
  session: Session,
  { targets, unlisted }: Targets,
  options: CommonOptions,
  only?: readonly string[],
): Promise<Result> {
  const excluded = await createPathFilter(session.setup.settings, session.setup.attributes);
  const revision = session.revision("head");
  const tasks: Task[] = [];
  const passed: FileResult[] = [...unlisted].map(([path, reason]) => passedOver({ side: "head", path }, reason));
  for (const [path, target] of targets) {
    if (path !== target && !isSourceOrHeader(path)) continue;
    const task: Task = { side: "head", path, only };
    // What the user names is judged, even if the settings leave it out.
    const wasAskedFor = path === target || (target !== "" && excluded(`${target}/any.c`) !== undefined);
    const byText = (): string | undefined => {
      const decoded = revision.text(path);
      return decoded.kind === "text" ? excluded(path, decoded.text) : undefined;
    };
    const reason = /\.(?:cc|[ch]pp|[ch]xx|hh)$/i.test(path)
      ? "it is C++"
      : wasAskedFor
        ? undefined
        : (excluded(path) ?? byText());
    if (reason === undefined) tasks.push(task);
    else passed.push(passedOver(task, reason));
  }

  const results = byPath([...(await runTasks(session, tasks, options)), ...passed]);
  const fingerprints = new Fingerprints();
  const findings = results
    .flatMap(({ candidates }) => candidates)
    .flatMap((candidate) => {
      const identity = fingerprints.assign(candidate, candidate);
      return candidate.silenced ? [] : [findingOf(candidate, candidate, identity)];
    });
  return assemble(
    session,
    results,
    { findings, suppressions: results.flatMap(({ suppressions }) => suppressions) },
    results.length === 0 ? ["No .c or .h file was found to scan"] : [],
  );
}
