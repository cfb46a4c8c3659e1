import { spawnSync } from "node:child_process";
import { describe, expect, it } from "vitest";
import { builtCli } from "../support/built.js";
import { temporaryFolder } from "../support/repository.js";

const SOURCE = `#include <stdlib.h>
void keep(char *text);
int run(int *out, int is_kept) {
  char *text = malloc(8);
  if (is_kept)
    keep(text);
  if (!out)
    *out = 1; // cverify-ignore null-dereference: a crash on purpose
  return 0;
}

int kept(void) {
  char *text = malloc(8);
  keep(text);
  return 0;
}
`;

function why(files: Record<string, string>, ...args: string[]) {
  return spawnSync(process.execPath, [builtCli(), "why", ...args], { cwd: temporaryFolder(files), encoding: "utf8" });
}

describe("cverify why", () => {
  it("shows a silent candidate with its factors, and the callees that were unknown", () => {
    const { status, stdout } = why({ "a.c": SOURCE }, "a.c:13:3");
    expect(status).toBe(0);
    expect(stdout).toMatch(/^a\.c:15:3: silent, confidence 0\.\d\d: .*\[memory-leak\]\n +-\d\.\d\d +escaped /m);
    expect(stdout).toMatch(/Unknown callees:\n {2}`keep`/);
    expect(stdout).not.toContain("null-dereference");
  });

  it("gives confidences that follow from the weights that it shows, and says what overrides them", () => {
    const { base, functions } = JSON.parse(why({ "a.c": SOURCE }, "a.c:3", "--format", "json").stdout);
    expect(functions[0].candidates).toMatchObject([
      { rule: "null-dereference", severity: "error", override: expect.stringContaining("cverify-ignore") },
      { rule: "memory-leak", line: 9 },
    ]);
    for (const { confidence, factors } of functions[0].candidates) {
      const logOdds = factors.reduce((left: number, { weight }: { weight: number }) => left - weight, base);
      expect(confidence).toBeCloseTo(1 / (1 + Math.exp(-logOdds)));
    }
  });

  it("names a budget that ran out", () => {
    const files = { "a.c": SOURCE, ".github/cverify.yml": "analysis: { step-budget: 100 }\n" };
    const long = `int f(int n) {\n${"  if (n & 1) n = n * 3 + 1;\n".repeat(200)}  return n;\n}\n`;
    expect(why({ ...files, "a.c": long }, "a.c:2").stdout).toMatch(/Budgets that ran out:\n.*100 steps/);
  });

  it.each([
    ["a.c", /a file and a line/],
    ["a.c:11", /line 11 of a\.c is in no function/],
    ["b.c:1", /b\.c/],
    ["src:1", /src is a folder/],
  ])("says what is wrong with %s", (place, message) => {
    const { status, stderr } = why({ "a.c": SOURCE, "src/c.c": SOURCE }, place);
    expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
  });
});
