import { describe, expect, it } from "vitest";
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
