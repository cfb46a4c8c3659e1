import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const includeFolder = fileURLToPath(new URL("../../../include", import.meta.url));

export function gcc(source: string, flags: readonly string[]) {
  const result = spawnSync("gcc", [...flags, "-xc", "-"], { input: source, encoding: "utf8" });
  if (result.status !== 0) throw new Error(`gcc failed: ${result.error?.message ?? result.stderr}`);
  return result;
}

export function compileAndRun(source: string, flags: readonly string[] = []) {
  const folder = mkdtempSync(join(tmpdir(), "cverify-gcc-"));
  try {
    gcc(source, [...flags, "-o", join(folder, "program")]);
    return spawnSync(join(folder, "program"), { encoding: "utf8", cwd: folder });
  } finally {
    rmSync(folder, { recursive: true });
  }
}
