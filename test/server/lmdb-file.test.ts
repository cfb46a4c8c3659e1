import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { expect, it, onTestFinished } from "vitest";
import { openLmdbFile } from "../../src/server/backend/lmdb-file.js";
import { builtFolder } from "../support/built.js";

const WRITES = 800;

it("loses no write while another process keeps opening the store", async () => {
  const directory = mkdtempSync(join(tmpdir(), "cverify-test-"));
  const module = pathToFileURL(join(builtFolder(), "server/backend/lmdb-file.js")).href;
  const file = openLmdbFile(directory);
  const start = (code: string) => {
    const program = `import { openLmdbFile } from "${module}"; const directory = process.argv[1]; ${code}`;
    return spawn(process.execPath, ["--input-type=module", "-e", program, directory], { stdio: "inherit" });
  };
  const opener = start("for (;;) await openLmdbFile(directory).close();");
  const writer = start(`
    const { write, entries } = openLmdbFile(directory);
    for (let count = 0; count < ${WRITES}; count++) {
      write(() => entries.putSync("count", (entries.get("count") ?? 0) + 1));
      await new Promise((resolve) => setTimeout(resolve, 2));
    }`);
  onTestFinished(async () => {
    for (const child of [opener, writer]) child.kill("SIGKILL");
    await file.close();
    rmSync(directory, { recursive: true, force: true });
  });

  const ended = once(writer, "exit");
  // Pausing the opener widens the moment in which it can undo a commit.
  while (writer.exitCode === null && writer.signalCode === null) {
    opener.kill("SIGSTOP");
    await sleep(4);
    opener.kill("SIGCONT");
    await sleep(1);
  }
  file.root.resetReadTxn();
  expect([(await ended)[0], file.entries.get("count")]).toEqual([0, WRITES]);
});
