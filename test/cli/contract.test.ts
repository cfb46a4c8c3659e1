import { spawnSync } from "node:child_process";
import { describe, expect, it } from "vitest";
import { builtCli } from "../support/built.js";
import { temporaryFolder } from "../support/repository.js";

const FILES = {
  "job.c": `#include <stdlib.h>
struct job { int id; char *name; };
int job_finish(struct job *job) {
  if (!job) return -1;
  free(job->name);
  job->id = 0;
  return 0;
}
`,
  "codes.c": `int step(int number);
int start(void) {
  int status;
  if (step(0)) { status = NO_ROOM; goto failed; }
  if (step(1)) { status = NO_KEY; goto failed; }
  if (step(2)) { status = NO_KEY; goto failed; }
  return 0;
failed:
  ${"step(3);".repeat(24)}
  return status;
}
int start_slowly(void) {
  int status;
  if (step(0)) { status = NO_ROOM; goto failed; }
  if (step(1)) { status = -1; goto failed; }
  if (step(2)) { status = 1; goto failed; }
  for (int i = 0; i < step(0); i++) for (int j = 0; j < i; j++) for (int k = 0; k < j; k++) { ${"step(k);".repeat(8)} }
  return 0;
failed:
  return status;
}
`,
  "users.c": [1, 2]
    .map((i) => `void use_${i}(void) { struct page *page = page_alloc(); if (page) page_free(page); }\n`)
    .join(""),
};

function contract(...args: string[]) {
  return spawnSync(process.execPath, [builtCli(), "contract", ...args], {
    cwd: temporaryFolder(FILES),
    encoding: "utf8",
  });
}

describe("cverify contract", () => {
  it("gives a body's cases over access paths, as plain data", () => {
    const { beliefs } = JSON.parse(contract("job_finish", "--format", "json").stdout);
    expect(beliefs).toMatchObject([{ source: "body", file: "job.c", line: 3 }]);
    expect(beliefs[0].contract.cases).toMatchObject([
      { when: ["arg0 != NULL"], returns: "0", writes: ["arg0->id"], releases: ["arg0->name"] },
      { when: ["arg0 == NULL"], returns: "-1", writes: [], releases: [] },
    ]);
  });

  it.each([
    ["keeps codes from a missing header apart", "start", ["0", "NO_KEY", "NO_ROOM"]],
    ["takes such a code for a failure when it must be merged with failures", "start_slowly", ["0", "not 0"]],
  ])("%s", (_, name, results) => {
    const { beliefs } = JSON.parse(contract(name, "--format", "json").stdout);
    expect(beliefs[0].contract.cases.map((each: { returns: string }) => each.returns).toSorted()).toEqual(results);
  });

  it.each([
    ["job_finish", "When arg0 == NULL:\n    returns: -1\n"],
    ["fclose", "From the built-in model of `fclose`:\n  releases arg0"],
    ["kfree", "`linux`"],
    ["page_alloc", "From its callers: 2 of 2 give the result to page_free\n  users.c:1\n  users.c:2\n"],
  ])("says where its belief about %s comes from", (name, text) => {
    expect(contract(name)).toMatchObject({ status: 0, stdout: expect.stringContaining(text) });
  });

  it.each([
    ["missing", "nothing is known of missing"],
    ["a.c:3", "is not the name of a C function"],
  ])("refuses %s", (name, text) => {
    expect(contract(name)).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining(text) });
  });
});
