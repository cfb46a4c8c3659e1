// Follows the Dockerfile's COPY and RUN steps in clean folders, for machines with no container engine, and then runs
// the demo on the result. It leaves out the base image, its system packages and the change of user.
import { execSync } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { runDemo } from "./demo/demo.js";

const project = fileURLToPath(new URL("..", import.meta.url));
const linesOf = (name: string): string[] =>
  readFileSync(join(project, name), "utf8").replaceAll("\\\n", "").split("\n");
const sentToEngine = linesOf(".dockerignore").flatMap((line) => (line.startsWith("!") ? [line.slice(1)] : []));
const scratch = mkdtempSync(join(tmpdir(), "cverify-image-"));
let [root, workdir, cli] = ["", "", ""];

function copy(words: readonly string[]): void {
  const stage = /^--from=(.*)/.exec(words[0] ?? "")?.[1];
  const target = words.at(-1) ?? "";
  for (const source of words.slice(stage === undefined ? 0 : 1, -1)) {
    if (stage === undefined && !sentToEngine.includes(source)) throw new Error(`.dockerignore leaves out ${source}`);
    const from = join(stage === undefined ? project : join(scratch, stage), source);
    cpSync(from, join(workdir, target, target.endsWith("/") ? basename(source) : ""), {
      recursive: true,
      verbatimSymlinks: true,
    });
  }
}

try {
  for (const line of linesOf("Dockerfile")) {
    const [instruction, ...words] = line.split(/\s+/);
    if (instruction === "FROM") root = join(scratch, words[2] ?? "final");
    else if (instruction === "WORKDIR") mkdirSync((workdir = join(root, words[0] ?? "")), { recursive: true });
    else if (instruction === "COPY") copy(words);
    else if (instruction === "RUN" && words[0] !== "apt-get")
      execSync(words.join(" "), { cwd: workdir, stdio: "inherit" });
    else if (instruction === "ENTRYPOINT") cli = join(root, (JSON.parse(words.join(" ")) as string[]).at(-1) ?? "");
  }
  const works = await runDemo(cli, { colour: false, print: () => {} });
  console.log(
    works ? "The image's files review a pull request." : "The image's files did not give the right verdicts.",
  );
  process.exitCode = works ? 0 : 1;
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
