/** Carries out a slash command. Every step is safe to repeat: a reply's marker names the comment that it answers. */
import { unlessRefused } from "../api/errors.js";
import { listRuns } from "../check-runs.js";
import { findingIdsIn, readConversation } from "../conversation.js";
import type { Session } from "../session.js";
import { idLabel } from "../text/check-output.js";
import { code, prose } from "../text/markdown.js";
import { marker, sectionsOf } from "../text/markers.js";
import type { CommandRequest, Request } from "../work.js";

const HELP = `| Command | Who | What it does |
| --- | --- | --- |
| \`/cverify rescan\` | The author, or anyone with write access | Analyzes afresh, in a new check run. |
| \`/cverify ignore REASON\` | Anyone with write access, replying to a finding | Stops that finding from blocking this pull request. |
| \`/cverify ignore ID REASON\` | Anyone with write access | The same, for a finding with no thread. The check lists the ids. |
| \`/cverify help\` | The author, or anyone with write access | Shows this table. |

To silence a finding for good, put \`// cverify-ignore RULE: reason\` on its line or the one above.`;

export interface CommandedPull {
  readonly number: number;
  readonly head: string;
  readonly author: string | undefined;
}

/** Returns the review that the command calls for, if any. */
export async function obey(
  session: Session,
  pull: CommandedPull,
  command: CommandRequest,
): Promise<Request | undefined> {
  const [word, rest] = firstWord(command.text);
  const name = word.toLowerCase();
  const isAuthorsToGive = name !== "ignore" && command.user === pull.author;
  if (!isAuthorsToGive && !(await mayWrite(session, command.user))) return undefined;

  if (name === "rescan") {
    await react(session, command, "+1");
    return { kind: "review", id: command.id, fresh: true };
  }
  if (name === "ignore") return ignore(session, pull, command, rest);
  const isHelp = name === "help" || name === "";
  await react(session, command, isHelp ? "+1" : "confused");
  await reply(session, pull.number, command, isHelp ? HELP : `There is no command ${code(word)}.\n\n${HELP}`);
  return undefined;
}

function firstWord(text: string): [string, string] {
  const [word = ""] = text.split(/\s/, 1);
  return [word, text.slice(word.length).trim()];
}

/** `author_association` tells a relationship and not a right, so GitHub is asked. A refusal to say is a no. */
async function mayWrite(session: Session, username: string): Promise<boolean> {
  const answer = await unlessRefused(
    session.octokit.rest.repos.getCollaboratorPermissionLevel({ ...session.at, username }),
  );
  return answer?.data.permission === "admin" || answer?.data.permission === "write";
}

/** The finding that an ignore is about: that of its thread, or else the one whose id it begins with. */
async function findingMeant(
  session: Session,
  pull: CommandedPull,
  thread: number | undefined,
  text: string,
): Promise<{ id: string | undefined; reason: string }> {
  const { posts } = await readConversation(session, pull.number);
  const [inThread] = findingIdsIn(posts.filter((post) => post.kind === "inline" && post.id === thread));
  if (inThread !== undefined) return { id: inThread, reason: text };
  const [word, reason] = firstWord(text);
  const id = word.replaceAll("`", "");
  const isKnown =
    findingIdsIn(posts).includes(id) ||
    (await listRuns(session, pull.head)).some(({ summary }) => summary.includes(idLabel(id)));
  return { id: isKnown ? id : undefined, reason };
}

async function ignore(
  session: Session,
  pull: CommandedPull,
  command: CommandRequest,
  text: string,
): Promise<Request | undefined> {
  const { number } = pull;
  const { id, reason } = await findingMeant(session, pull, command.thread, text);
  if (id === undefined || reason === "") {
    const usage =
      id === undefined
        ? "Reply to a finding with `/cverify ignore REASON`, or name it by its id in the check: `/cverify ignore ID REASON`."
        : "Please add a reason, for the check's summary.";
    await react(session, command, "confused");
    await reply(session, number, command, `Nothing was ignored. ${usage}`);
    return undefined;
  }
  await react(session, command, "+1");
  const record = `Finding ${code(id)} no longer blocks this pull request. ${code(command.user)} said: ${prose(reason)}`;
  await reply(session, number, command, record, { ignore: id, user: command.user, reason });
  return { kind: "review", id: command.id, fresh: false };
}

/** A second reaction of the same kind is no change to GitHub. */
async function react(session: Session, command: CommandRequest, content: "+1" | "confused"): Promise<void> {
  const { reactions } = session.octokit.rest;
  const create =
    command.thread === undefined ? reactions.createForIssueComment : reactions.createForPullRequestReviewComment;
  await unlessRefused(session.write(() => create({ ...session.at, comment_id: command.commentId, content })));
}

async function reply(
  session: Session,
  number: number,
  command: CommandRequest,
  text: string,
  fields: Readonly<Record<string, string>> = {},
): Promise<void> {
  const { issues, pulls } = session.octokit.rest;
  const body = `${marker("reply", { to: command.id, ...fields })}\n${text}`;
  const post = session.write(async () => {
    const { posts } = await readConversation(session, number);
    if (posts.flatMap((each) => sectionsOf("reply", each.body)).some((each) => each.fields["to"] === command.id))
      return;
    if (command.thread === undefined) await issues.createComment({ ...session.at, issue_number: number, body });
    else
      await pulls.createReplyForReviewComment({ ...session.at, pull_number: number, comment_id: command.thread, body });
  });
  await unlessRefused(post);
}
