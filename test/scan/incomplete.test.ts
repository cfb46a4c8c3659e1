import { describe, expect, it } from "vitest";
import { outputOf } from "../../src/github/text/check-output.js";
import { verdictOf } from "../../src/github/verdict.js";
import { renderReport } from "../../src/report/index.js";
import { analyzeFiles } from "../../src/scan/index.js";
import { temporaryFolder } from "../support/repository.js";
import { brief, nestedLoops, project, TIGHT_BUDGET } from "./review.js";

const TIGHT = { ".github/cverify.yml": TIGHT_BUDGET };

function nested(loops: number) {
  return `int deep(int total)\n{\n  int *p = 0, sum = 0;\n${nestedLoops(loops)}    sum++;\n  return sum + *p;\n}\n`;
}

describe("a function that outlasts its budget", () => {
  const files = { ...TIGHT, "a.c": `${nested(60)}int fine(void) { return 1; }\n` };

  it("is listed as incomplete, from the cache too", async () => {
    const cache = { directory: temporaryFolder() };
    const { report: first } = await analyzeFiles(files, { cache });
    const { report: second } = await analyzeFiles(files, { cache });
    expect(first.incomplete).toEqual([{ file: "a.c", function: "deep", reason: expect.stringContaining("budget") }]);
    expect([second.stats.cached, second.incomplete]).toEqual([2, first.incomplete]);
  });

  it.each(["text", "json", "sarif", "html"] as const)("is named in %s", async (format) => {
    const { report } = await analyzeFiles(files);
    const text = renderReport(format, report);
    expect(text).toMatch(/incomplete/);
    expect(text).toContain("deep");
    expect(text).toContain(report.incomplete![0]!.reason);
    expect(text).not.toMatch(/No findings[.<]/);
  });

  it("shows in the check's title and summary, and does not block", async () => {
    const result = await analyzeFiles(files);
    const circumstances = { revision: { htmlUrl: "", sha: "" }, fixedSince: 0, problems: [], howToRescan: "" };
    expect(outputOf({ kind: "finished", ...result }, verdictOf(result.report, new Map()), circumstances)).toMatchObject(
      {
        conclusion: "success",
        title: "No new findings, but the analysis of 1 function is incomplete",
        summary: expect.stringMatching(/### Incomplete.*\n\n- `deep` in `a\.c`/),
      },
    );
  });

  it("has not fixed what the base had", async () => {
    const { push, first } = project({ ...TIGHT, "a.c": nested(0) });
    expect((await push({ "a.c": nested(60) })).comparison).toEqual({ fixed: [], older: [] });
    const mended = await push({ "a.c": nested(0).replace(" + *p", "") }, { base: first });
    expect(brief(mended.comparison?.fixed)).toEqual(["null-dereference a.c:5"]);
  });
});

it("a function that can be read in only one of its configurations is incomplete", async () => {
  const { report } = await analyzeFiles({ "a.c": "int f(int n)\n{\n#ifdef A\n  n = n @ 2;\n#endif\n  return n;\n}\n" });
  expect([report.skipped, report.incomplete]).toEqual([
    [],
    [{ file: "a.c", function: "f", reason: expect.stringContaining("one of its configurations was skipped") }],
  ]);
});
