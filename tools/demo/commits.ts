import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { applyPatch, parsePatch } from "diff";

type Files = Readonly<Record<string, string>>;

const HERE = fileURLToPath(new URL(".", import.meta.url));

function read(path: string): string {
  return readFileSync(join(HERE, path), "utf8");
}

function patched(files: Files, patchFile: string): Files {
  const changed = parsePatch(read(patchFile)).map((patch) => {
    const path = patch.newFileName?.slice("b/".length) ?? "";
    const text = applyPatch(files[path] ?? "", patch);
    if (text === false) throw new Error(`${patchFile} does not apply to ${path}`);
    return [path, text];
  });
  return { ...files, ...Object.fromEntries(changed) };
}

/** The example project's files: on its main branch, and in its pull request's two commits. */
export function readCommits(): { main: Files; bug: Files; fix: Files } {
  const main = Object.fromEntries(
    readdirSync(join(HERE, "project"), { recursive: true, encoding: "utf8" })
      .filter((path) => statSync(join(HERE, "project", path)).isFile())
      .map((path) => [path.replaceAll("\\", "/"), read(join("project", path))]),
  );
  const bug = patched(main, "bug.patch");
  return { main, bug, fix: patched(bug, "fix.patch") };
}
