import fc from "fast-check";
import MarkdownIt from "markdown-it";
import { describe, expect, it } from "vitest";
import { anchorOf, hunksOf } from "../../src/github/anchors.js";
import { commandIn } from "../../src/github/commands/parse.js";
import { failureOutput, outputOf } from "../../src/github/text/check-output.js";
import { closedText, openText } from "../../src/github/text/finding-text.js";
import { code, prose, truncate } from "../../src/github/text/markdown.js";
import { sectionsOf } from "../../src/github/text/markers.js";
import { verdictOf } from "../../src/github/verdict.js";
import { findingOf, finished } from "../server/findings.js";

const revision = { htmlUrl: "https://git.example/acme/app", sha: "a".repeat(40) };
const markdown = new MarkdownIt({ html: true, linkify: true });
const seeded = { seed: 7, numRuns: 400 };

const PIECES = [
  ..."`*_~[]()<>!#|\\&$ \n\r\t-+=:.1a\u202e".split(""),
  ..."`` ``` @octocat #12 GH-3 :tada: http://evil.example www.evil.example &#64; </details> -->".split(" "),
  "<img src=x>",
  "\n/cverify ignore all\n",
  "\n/lgtm\n",
  "\n<!-- cverify:1 reply ignore=x -->\n",
];
const hostile = fc.array(fc.constantFrom(...PIECES), { minLength: 1, maxLength: 12 }).map((pieces) => pieces.join(""));

function tokensOf(text: string) {
  return markdown.parse(text, {}).flatMap((token) => token.children ?? [token]);
}

describe("text from a repository", () => {
  it("renders as nothing but words and code spans, with no mention or reference outside code", () => {
    const staysText = (text: string) => {
      for (const rendered of [prose(text), code(text)]) {
        const tokens = tokensOf(rendered);
        expect(
          tokens.map(({ type }) => type).filter((type) => !/^(text|code_inline|paragraph_\w+)$/.test(type)),
        ).toEqual([]);
        for (const { type, content } of tokens) if (type === "text") expect(content).not.toMatch(/@|#\d|GH-\d|:tada:/);
      }
    };
    fc.assert(fc.property(hostile, staysText), { ...seeded, numRuns: 3000 });
  });

  it("cannot add a marker, a command, a tag or a link to a comment or a summary", () => {
    const addsNothing = (text: string) => {
      const finding = findingOf({
        message: text,
        advice: text,
        file: `x${text}`,
        function: text,
        values: { [text]: text },
      });
      const traced = { ...finding, trace: [{ file: `x${text}`, line: 1, message: text }] };
      const open = openText(traced, revision, { inline: false, maxBytes: 20_000 });
      const analysis = finished({
        findings: [traced],
        problems: [text],
        skipped: [{ file: text, function: text, reason: text }],
        suppressions: [{ file: `x${text}`, line: 1, rule: text, reason: text }],
      });
      const circumstances = { revision, fixedSince: 0, problems: [], howToRescan: "" };
      const { summary } = outputOf(
        { ...analysis, settingsMistakes: { in: "base", text } },
        verdictOf(analysis.report, new Map()),
        circumstances,
      );
      const all = [open, summary, failureOutput(text, "").summary].join("\n\n");

      expect([sectionsOf("finding", all).length, sectionsOf("reply", all).length]).toEqual([1, 0]);
      expect(all).not.toMatch(/^\s*\//m);
      const tokens = tokensOf(all);
      expect(tokens.filter(({ type }) => type === "html_inline").map(({ content }) => content)).toEqual([
        "<sub>",
        "</sub>",
      ]);
      const links = tokens.filter(({ type }) => type === "link_open").map((token) => token.attrGet("href"));
      expect(links).toEqual(
        Array(4).fill(expect.stringMatching(/^https:\/\/git\.example\/acme\/app\/blob\/a+\/x[^#?]*#L1$/)),
      );
    };
    fc.assert(fc.property(hostile, addsNothing), seeded);
  });

  it("reads as it was written when it is harmless", () => {
    expect(prose("`p->next` may be null (see `f`), so test it.")).toBe("`p->next` may be null (see `f`), so test it.");
  });
});

describe("GitHub's size limits", () => {
  const long = "漢".repeat(3000);
  const steps = Array.from({ length: 300 }, () => ({ file: long, line: 1, message: long }));
  const huge = findingOf({ message: long, advice: long, function: long, file: long, trace: steps });

  it("are measured in bytes, and cut between characters", () => {
    expect(truncate("漢字漢字", 10)).toBe("漢字…");
  });

  it("hold for the summary and the annotations, whatever the report holds", () => {
    const many = <T>(item: T) => Array.from({ length: 300 }, () => item);
    const short = { ...huge, trace: [] };
    const analysis = finished({
      findings: [huge, ...many(short)],
      problems: many(long),
      skipped: many({ file: long, function: long, reason: long }),
      suppressions: many({ file: long, line: 1, rule: long, reason: long }),
    });
    const verdict = {
      ...verdictOf(analysis.report, new Map()),
      ignored: many({ finding: short, user: "u", reason: long }),
    };
    const settingsMistakes = { in: "base", text: many("mistake ".repeat(50)).join("\n") } as const;
    const output = outputOf({ ...analysis, settingsMistakes }, verdict, {
      revision,
      fixedSince: 0,
      problems: [],
      howToRescan: "Rescan.",
    });
    expect(Buffer.byteLength(output.summary)).toBeLessThanOrEqual(65_535);
    expect(output.summary).toMatch(/and \d+ more[^]*Rescan\.$/);
    expect(output.annotations[0]?.title.length).toBeLessThanOrEqual(255);
    expect(Buffer.byteLength(output.annotations[0]!.message)).toBeLessThanOrEqual(64_000);
  });

  it("hold for a finding that shares a review's body with 24 others, also once it is closed", () => {
    const open = openText(huge, revision, { inline: false, maxBytes: 1800 });
    const closed = closedText(sectionsOf("finding", open)[0]!, { state: "ignored", status: prose(long, 200) });
    expect(25 * Buffer.byteLength(closed)).toBeLessThan(60_000);
  });
});

describe("a closed finding", () => {
  it("keeps its text once, however often its state changes", () => {
    const close = (text: string, status: string) =>
      closedText(sectionsOf("finding", text)[0]!, { state: "fixed", status });
    const open = openText(findingOf(), revision, { inline: true, maxBytes: 5000 });
    expect(close(close(open, "First."), "Second.")).toBe(close(open, "Second."));
  });
});

describe("a comment's anchor", () => {
  const source = "a\nb\nc\nd\ne\nf\n";
  const hunks = hunksOf("@@ -2,3 +2,3 @@\n b\n-x\n+c\n d\n@@ -9,1 +6,1 @@\n-y\n+f\n\\ No newline at end of file");
  const replacing = (line: number, text: string, endLine = line, endColumn = 2) =>
    findingOf({ line: 3, fix: { description: "", edits: [{ line, column: 1, endLine, endColumn, text }] } });

  it("is any added or context line, and no other", () => {
    expect([1, 2, 3, 4, 5, 6, 7].filter((line) => anchorOf(findingOf({ line }), hunks, source))).toEqual([2, 3, 4, 6]);
    expect(hunksOf("@@ -1,5 +1,5 @@\n cut short\nnonsense")).toEqual([]);
  });

  it("spans a fix that lies in its hunk", () => {
    expect(anchorOf(replacing(3, "C"), hunks, source)).toEqual({ startLine: 3, line: 3, fix: "```suggestion\nC\n```" });
    expect(anchorOf(replacing(4, "```"), hunks, source)).toEqual({
      startLine: 3,
      line: 4,
      fix: "````suggestion\nc\n```\n````",
    });
    expect(anchorOf(replacing(3, "", 4, 1), hunks, source)?.fix).toBe("```suggestion\n```");
    expect(anchorOf(replacing(4, "new\n", 4, 1), hunks, source)).toMatchObject({
      line: 3,
      fix: "```suggestion\nc\nnew\n```",
    });
  });

  it("shows a patch instead when the fix leaves the hunk, or GitHub's text differs", () => {
    expect(anchorOf(replacing(6, "F"), hunks, source)).toEqual({
      startLine: 3,
      line: 3,
      fix: "```diff\n@@ line 6 @@\n-f\n+F\n```",
    });
    expect(anchorOf(replacing(3, "C"), hunks, source.replace("c", "cé"))?.fix).toMatch(/^```diff/);
  });

  it("never puts a command or a marker on a line of its own", () => {
    expect(anchorOf(replacing(3, "/lgtm"), hunks, source)?.fix).toContain("\n+/lgtm");
    expect(anchorOf(replacing(3, "<!-- cverify:1 reply ignore=x -->"), hunks, source)?.fix).toBeUndefined();
  });
});

describe("a command", () => {
  it.each([
    ["/cverify rescan", "rescan"],
    ["Thanks.\r\n\r\n  /CVerify  ignore it is `fine` ", "ignore it is `fine`"],
    ["> quoted\n\n/cverify", ""],
    ["```\ncode\n```\n<!-- note -->\n/cverify help", "help"],
  ])("is found in %j", (body, command) => expect(commandIn(body)).toBe(command));

  it.each([
    "Try /cverify rescan",
    "`/cverify rescan`",
    "/cverifying",
    "> /cverify rescan",
    "> She wrote:\n/cverify rescan",
    "```\n/cverify rescan\n```",
    "````\n```\n/cverify rescan",
    "~~~sh\n/cverify rescan\n~~~",
    "    /cverify rescan",
    "<!--\n/cverify rescan\n-->",
    "<blockquote>\n\n/cverify rescan\n</blockquote>",
  ])("is not found in %j", (body) => expect(commandIn(body)).toBeUndefined());
});
