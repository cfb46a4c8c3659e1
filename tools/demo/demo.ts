/** The real App reviews a pull request on the stand-in. All that is shown is read back from what it posted there. */
import { startCverify, until } from "../processes.js";
import type { CheckRun, Pull, ReviewComment } from "../stand-in/model.js";
import { StandIn } from "../stand-in/stand-in.js";
import { readCommits } from "./commits.js";

const STYLES = { bold: 1, dim: 2, red: 31, green: 32 };

export interface Terminal {
  readonly colour: boolean;
  print(text: string): void;
}

/** Returns whether the check failed for the bugs and then passed for the fix. */
export async function runDemo(cli: string, terminal: Terminal): Promise<boolean> {
  const paint = (style: keyof typeof STYLES, text: string): string =>
    terminal.colour ? `\x1b[${STYLES[style]}m${text}\x1b[0m` : text;
  const step = (text: string): void => terminal.print(`\n${paint("bold", `== ${text}`)}\n`);
  const box = (title: string, markdown: string): void => {
    const lines = readable(markdown).split("\n");
    terminal.print([`┌─ ${title}`, ...lines.map((line) => `│ ${line}`.trimEnd()), "└─"].join("\n"));
  };
  const showDiff = async (pull: Pull, from: string): Promise<void> => {
    for (const { filename, patch = "" } of await pull.repository.git.diff(from, pull.head)) {
      const lines = patch
        .split("\n")
        .map((line) => (/^[+-]/.test(line) ? paint(line[0] === "+" ? "green" : "red", line) : paint("dim", line)));
      terminal.print([filename, ...lines, ""].join("\n"));
    }
  };
  const showComment = ({ user, path, line, body }: ReviewComment): void =>
    box(`${user.login} on ${path}:${line}`, body);
  const showCheck = ({ name, conclusion, title, summary }: CheckRun): void =>
    box(paint(conclusion === "success" ? "green" : "red", `Check "${name}": ${conclusion} - ${title}`), summary);
  const verdictOf = (pull: Pull): Promise<CheckRun> =>
    until("the check", () => pull.check?.status === "completed" && pull.check);

  const commits = readCommits();
  const github = await StandIn.start();
  const server = startCverify("serve", {
    cli,
    github,
    directory: github.directory,
    environment: { CVERIFY_WRITE_INTERVAL_MS: "0" },
  });
  try {
    terminal.print(`cverify serves at ${await server.started}, and a stand-in for GitHub at ${github.url}.`);
    const repository = github.createRepository("acme/journal", commits.main);

    step("A contributor opens a pull request");
    const pull = await repository.openPull(commits.bug);
    await showDiff(pull, repository.tip());
    const first = await verdictOf(pull);
    step("cverify reviews it");
    pull.inline.forEach(showComment);
    showCheck(first);

    step("The contributor pushes a fix");
    const buggy = pull.head;
    await pull.push(commits.fix);
    await showDiff(pull, buggy);
    const second = await verdictOf(pull);
    step("cverify edits its comments, and the check passes");
    pull.inline.forEach(showComment);
    showCheck(second);
    return first.conclusion === "failure" && second.conclusion === "success";
  } finally {
    await server.stop();
    await github.stop();
  }
}

/** Markdown as a browser shows it: no markers, folded text or link addresses. */
function readable(markdown: string): string {
  return markdown
    .replace(/<!--.*-->\n?|<details>[^]*<\/details>|<\/?sub>|\*\*|^#+ |^\[Open the full report.*\n\n/gm, "")
    .replace(/\[([^\]]*)\]\(http[^)]*\)/g, "$1")
    .replace(/\\(\W)/g, "$1")
    .replace(/^\| (.*) \|\n.*\n\| (.*) \|$/m, (_, heads: string, counts: string) =>
      heads
        .split(" | ")
        .map((head, index) => `${head}: ${counts.split(" | ")[index]}`)
        .join("   "),
    )
    .trim();
}
