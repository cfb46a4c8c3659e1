import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { builtCli, projectRoot } from "../support/built.js";
import { temporaryFolder } from "../support/repository.js";

/** Runs `npm run accuracy` as from `folder`. */
export function accuracy(folder: string, ...args: string[]) {
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    ["--import", "tsx", "bench/accuracy/main.ts", ...args],
    {
      cwd: projectRoot,
      env: { ...process.env, INIT_CWD: folder },
      encoding: "utf8",
    },
  );
  return { status, stdout, stderr };
}

/** A built checkout of the current sources. With `settings`, it stands for another build that judges otherwise. */
export function checkout(settings?: string): string {
  const folder = temporaryFolder({ "settings.yml": settings ?? "" });
  const added = settings === undefined ? [] : ["--config", join(folder, "settings.yml")];
  return temporaryFolder({
    "package.json": JSON.stringify({ bin: { cverify: "cli.cjs" } }),
    "cli.cjs": `process.argv.push(...${JSON.stringify(added)});\nrequire(${JSON.stringify(builtCli())});\n`,
  });
}

export function table(...rows: (string | number)[][]): string {
  return rows.map((cells) => `${cells.join("\t")}\n`).join("");
}

/** Each of these is a function on one line. */
export const sound = (name: string): string => `int ${name}(void) { return 0; }\n`;
export const nullRead = (name: string): string => `int ${name}(void) { int *p = 0; return *p; }\n`;
export const zeroDivision = (name: string): string => `int ${name}(int n) { int zero = 0; return n / zero; }\n`;
export const untestedAllocation = (name: string): string =>
  `int *${name}(void) { int *p = malloc(sizeof *p); *p = 1; return p; }\n`;
export const untestedStream = (name: string): string =>
  `FILE *${name}(void) { FILE *f = fopen("a", "w"); fputs("a", f); return f; }\n`;
export const HEADERS = "#include <stdio.h>\n#include <stdlib.h>\n";
