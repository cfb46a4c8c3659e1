import { describe, expect, it } from "vitest";
import type { Finding } from "../../src/finding/finding.js";
import { brief, project } from "./review.js";

const SEARCH = `struct seat { struct seat *next; int row, is_taken; };
extern struct seat *seats;
struct seat *seat_in(int row) {
  for (struct seat *seat = seats; seat; seat = seat->next)
    if (seat->row == row) return seat;
  return 0;
}
`;
const uses = (count: number) =>
  Array.from({ length: count }, (_, i) => `void use_${i}(int row) { seat_in(row)->is_taken = ${i}; }\n`).join("");

describe("a habit of leaving a result untested", () => {
  it("is not made by the change that it would excuse", async () => {
    const { push } = project({ "seats.c": SEARCH });
    expect((await push({ "seats.c": SEARCH + uses(5) })).findings).toHaveLength(5);
  });

  it("excuses one more use when the base has it", async () => {
    const { push } = project({ "seats.c": SEARCH + uses(4) });
    expect((await push({ "seats.c": SEARCH + uses(5) })).findings).toEqual([]);
  });

  it("follows a file that is renamed", async () => {
    const { push } = project({ "seats.c": SEARCH + uses(4) });
    expect((await push({ "seats.c": null, "rows.c": SEARCH + uses(5) })).findings).toEqual([]);
  });
});

it("judges a static function again when a caller passes what none did before", async () => {
  const source = (parts: number, extra: number) => `static int share(int total, int parts) {
  if (parts == 0) total += ${extra};
  return total / parts;
}
int half(int total) { return share(total, ${parts}); }
`;
  const { push } = project({ "share.c": source(2, 0) });
  expect((await push({ "share.c": source(2, 1) })).findings).toEqual([]);
  await push({ "share.c": source(0, 0) });
  const { findings, comparison } = await push({ "share.c": source(0, 1) });
  expect(brief([...findings, ...comparison!.older])).toContain("division-by-zero share.c:3");
});

it.each([
  ["int *count", 0],
  ["const int *count", 1],
])(
  "takes a function in another file that ignores `%s` for a dummy only if it could write it",
  async (parameter, length) => {
    const declaration = `int probe(${parameter})`;
    const { push } = project({ "probe.c": `${declaration} { return 0; }\n` });
    const caller = `${declaration};\nint share(int total) {\n  int count = 0;\n  return total / probe(&count);\n}\n`;
    expect((await push({ "share.c": caller })).findings).toHaveLength(length);
  },
);

describe("a habit of other files", () => {
  const POOL = "struct page *page_alloc(void);\nvoid page_free(struct page *page);\n";
  const user = (i: number) =>
    `${POOL}void use_${i}(void) {\n  struct page *page = page_alloc();\n  page_free(page);\n}\n`;
  const users = Object.fromEntries([1, 2, 3, 4].map((i) => [`lib/user${i}.c`, user(i)]));
  const LOSER = `${POOL}int lose(void) {\n  struct page *page = page_alloc();\n  return page != 0;\n}\n`;
  const told = ({ trace }: Finding) => trace.map(({ file, line, message }) => `${file}:${line} ${message}`);

  it("accuses, with the count and with examples at the head's lines", async () => {
    const { push } = project(users);
    const { findings } = await push({ "app/lose.c": LOSER, "lib/user1.c": `\n\n${user(1)}` });
    expect(brief(findings)).toEqual(["resource-leak app/lose.c:5"]);
    expect(told(findings[0]!).slice(1, 4)).toEqual([
      "app/lose.c:4 4 of 4 other calls of `page_alloc` are followed by `page_free`",
      "lib/user1.c:6 as `use_1` does here",
      "lib/user2.c:4 as `use_2` does here",
    ]);
  });

  it("is not made by the change itself", async () => {
    expect((await project({ "a.c": "" }).push({ ...users, "app/lose.c": LOSER })).findings).toEqual([]);
  });

  it("is not taken from tests, or from a file with a static function of that name", async () => {
    const own = `static struct page *page_alloc(void) { return 0; }\n${user(1)}${user(2)}`;
    const { push } = project({ "tests/a.c": user(3) + user(4), "own.c": own });
    expect((await push({ "lose.c": LOSER })).findings).toEqual([]);
  });

  it("ends a cached judgement when it is lost", async () => {
    const { push } = project(users);
    await push({ "app/lose.c": LOSER });
    await push({ "app/lose.c": null, ...Object.fromEntries(Object.keys(users).map((path) => [path, null])) });
    expect((await push({ "app/lose.c": LOSER })).findings).toEqual([]);
  });
});

it.each([
  ["never", "", "note"],
  ["always", "if (!box) return 0;", "warning"],
])(
  "where a project %s tests its allocations, an untested one gets its severity accordingly",
  async (_, test, severity) => {
    const boxed = (i: number, guard: string) =>
      `#include <stdlib.h>\nint *box_${i}(void) { int *box = malloc(4); ${guard} *box = 1; return box; }\n`;
    const { push } = project({ "old.c": Array.from({ length: 8 }, (__, i) => boxed(i, test)).join("") });
    expect((await push({ "new.c": boxed(9, "") })).findings).toMatchObject([
      { rule: "unchecked-null-return", severity },
    ]);
  },
);
