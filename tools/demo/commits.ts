import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

/** The files of the example project, or those that its pull request changes in its first or second commit. */
export function filesOf(commit: "project" | "bug" | "fix"): Record<string, string> {
  const folder = fileURLToPath(new URL(commit, import.meta.url));
  const paths = readdirSync(folder, { recursive: true, encoding: "utf8" });
  return Object.fromEntries(
    paths
      .filter((path) => statSync(join(folder, path)).isFile())
      .map((path) => [path.replaceAll("\\", "/"), readFileSync(join(folder, path), "utf8")]),
  );
}
