import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { inject } from "vitest";

export const projectRoot = fileURLToPath(new URL("../..", import.meta.url));

/** A build of the current sources, laid out as dist/ is. It is made on first use and shared by the whole test run. */
export function builtFolder(): string {
  const folder = join(projectRoot, inject("buildName"));
  if (existsSync(folder)) return folder;
  const draft = mkdtempSync(`${folder}-`);
  execFileSync(process.execPath, [join(projectRoot, "scripts/build.js"), "--outdir", draft], { stdio: "inherit" });
  try {
    renameSync(draft, folder);
  } catch {
    // Another test file finished the same build first.
    rmSync(draft, { recursive: true });
  }
  return folder;
}

/** The command line's entry point in that build. */
export function builtCli(): string {
  return join(builtFolder(), "cli/launch.cjs");
}
