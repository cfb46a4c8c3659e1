import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { onTestFinished } from "vitest";

/** Null deletes the file. */
export type Files = Record<string, string | Uint8Array | null>;

/** A folder that is removed when the test ends. */
export function temporaryFolder(files: Files = {}) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "cverify-")));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  writeFiles(folder, files);
  return folder;
}

export function writeFiles(folder: string, files: Files) {
  for (const [name, content] of Object.entries(files)) {
    const path = join(folder, name);
    mkdirSync(dirname(path), { recursive: true });
    if (content === null) rmSync(path);
    else writeFileSync(path, content);
  }
}

export function temporaryRepository() {
  const folder = temporaryFolder();
  const identity = ["-c", "user.name=Test", "-c", "user.email=test@example.invalid", "-c", "gc.auto=0"];
  const git = (...args: string[]) =>
    execFileSync("git", [...identity, ...args], { cwd: folder, encoding: "utf8", stdio: "pipe" }).trim();
  git("init", "-q", "--template=", "-b", "main");
  const commit = (files: Files = {}) => {
    writeFiles(folder, files);
    git("add", "-A");
    git("commit", "-q", "--allow-empty", "-m", "Change");
    return git("rev-parse", "HEAD");
  };
  return { folder, git, commit };
}
