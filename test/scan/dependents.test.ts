import { describe, expect, it } from "vitest";
import type { Limits, Part } from "../../src/scan/diff/limits.js";
import { brief, project } from "./review.js";

const finish = (body: string) => `#include <stdlib.h>
int finished;
void finish(int *job) {
  finished += *job;
  ${body}
}
`;
const caller = (name: string, callee = "finish") => `void ${callee}(int *job);
int ${name}(int *job) {
  ${callee}(job);
  return *job;
}
`;
const BASE = { "finish.c": finish(""), "run.c": caller("run") };
const FREEING = { "finish.c": finish("free(job);") };

describe("a callee whose contract changes", () => {
  it("is blamed at its changed line, with the trace into the unchanged caller", async () => {
    const { findings } = await project(BASE).push(FREEING);
    expect(brief(findings)).toEqual(["use-after-free finish.c:5"]);
    expect(findings[0]).toMatchObject({
      severity: "error",
      function: "run",
      message: expect.stringContaining("breaks `run` (run.c:4)"),
    });
    expect(findings[0]!.trace.at(-1)).toMatchObject({ file: "run.c", line: 4 });
  });

  it("gives the same report from the cache, and the same fingerprint after its lines move", async () => {
    const { push, review, first } = project(BASE);
    const { findings } = await push(FREEING);
    expect((await review({ findFixed: false })).findings).toEqual(findings);
    const moved = await push({ "finish.c": `\n${FREEING["finish.c"]}` }, { base: first });
    expect(moved.findings).toMatchObject([{ line: 6, fingerprint: findings[0]!.fingerprint }]);
  });

  it("reaches callers through an unchanged wrapper", async () => {
    const wrapper = "void finish(int *job);\nvoid wrap(int *job) { finish(job); }\n";
    const { push } = project({ ...BASE, "wrap.c": wrapper, "run.c": caller("run", "wrap") });
    expect(brief((await push(FREEING)).findings)).toEqual(["use-after-free finish.c:5"]);
  });

  it("reaches an unchanged caller in its own file, and leaves that file's other findings single", async () => {
    const own = (body: string, extra = "") => `${finish(body)}${caller("run")}${extra}`;
    const { findings } = await project({ "finish.c": own("") }).push({
      "finish.c": own("free(job);", '_Static_assert(0, "no");\n'),
    });
    expect(brief(findings)).toEqual(["use-after-free finish.c:5", "assertion finish.c:12"]);
  });

  it("is not blamed for what was wrong in the caller before", async () => {
    const old = "void finish(int *job);\nint run(int *job) {\n  int zero = 0;\n  finish(job);\n  return 1 / zero;\n}\n";
    const { findings, stats } = await project({ ...BASE, "run.c": old }).push(FREEING);
    expect([findings, stats.analyzed]).toEqual([[], 2]);
  });

  it("says when it reaches the limit", async () => {
    const callers = { "b.c": caller("b"), "c.c": caller("c"), ".github/cverify.yml": "dependents: 2\n" };
    const { findings, incomplete } = await project({ ...BASE, ...callers }).push(FREEING);
    expect(findings).toHaveLength(2);
    expect(incomplete).toEqual([
      { file: "finish.c", function: "finish", reason: expect.stringContaining("not all of its callers") },
    ]);
  });

  it("compares no contract after the limit has turned a caller away, with any number of jobs", async () => {
    const later = (body: string) => ({ "later.c": finish(body).replaceAll("finish", "later") });
    const callers = { "b.c": caller("b"), "c.c": caller("c", "later"), ".github/cverify.yml": "dependents: 1\n" };
    const { push, review } = project({ ...BASE, ...later(""), ...callers });
    const begun: string[] = [];
    const limits = { onBegin: (part: Part) => void begun.push(part.function), whyLeave() {}, whyStop() {} } as Limits;
    const { findings, incomplete } = await push({ ...FREEING, ...later("free(job);") }, { limits, findFixed: false });
    expect(["finish", "later"].map((name) => begun.filter((each) => each === name).length)).toEqual([2, 1]);
    expect(incomplete).toMatchObject([{ function: "finish", reason: expect.stringContaining("functions after it") }]);
    expect(await review({ jobs: 4, findFixed: false })).toMatchObject({ findings, incomplete });
  });

  it.each(["dependents: 0\n", "ignore: run.c\n"])("touches nobody under %j", async (settings) => {
    const report = await project({ ...BASE, ".github/cverify.yml": settings }).push(FREEING);
    expect(report).toMatchObject({ findings: [], incomplete: [], stats: { analyzed: 1 } });
  });
});

it("a callee that behaves as before touches nobody", async () => {
  expect((await project(BASE).push({ "finish.c": finish("finished++;") })).stats.analyzed).toBe(1);
});

it("a constructor that gains a member touches the destructor", async () => {
  const song = (more: string) => `#include <stdlib.h>
struct song { char *title, *artist; };
struct song *song_new(void) {
  struct song *song = calloc(1, sizeof *song);
  if (!song) return NULL;
  song->title = malloc(8);
  ${more}
  return song;
}
void song_free(struct song *song) {
  free(song->title);
  free(song);
}
`;
  const { findings } = await project({ "song.c": song("") }).push({ "song.c": song("song->artist = malloc(8);") });
  expect(findings).toMatchObject([{ rule: "memory-leak", line: 7, function: "song_free" }]);
});
