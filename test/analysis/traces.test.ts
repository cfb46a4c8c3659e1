import { describe, expect, it } from "vitest";
import { diagnosesOf } from "../support/analyze.js";

async function onlyFindingIn(source: string) {
  const [finding, ...others] = await diagnosesOf(`#include <stdlib.h>\n${source}`);
  expect(others).toEqual([]);
  return { message: finding!.message, steps: finding!.trace.map(({ message }) => message) };
}

describe("a trace", () => {
  it("tells of the allocation inside a callee that must fail", async () => {
    const { steps } = await onlyFindingIn(`static int reserve(char **room) {
  *room = malloc(8);
  return *room ? 0 : -1;
}
char *f(char **room) {
  char *name = malloc(4);
  if (!name) return 0;
  if (reserve(room) < 0) return 0;
  return name;
}`);
    expect(steps).toContainEqual(expect.stringMatching(/`malloc` (?:fails|returns NULL)/));
  });

  it("keeps the test that decides it, however many turns follow", async () => {
    const turns = Array.from({ length: 8 }, (_, i) => `if (flags[${i}]) return 0;`).join("\n");
    const { steps } = await onlyFindingIn(
      `int f(int is_set, const int *flags) {\n  int value;\n  if (is_set) value = 1;\n${turns}\n  return value;\n}`,
    );
    expect(steps).toContain("assuming that `is_set` is false");
    expect(steps).not.toContain("assuming that `flags[1]` is false");
  });

  it("names the member that is lost, and not the object that was released", async () => {
    const { message } = await onlyFindingIn(`struct user { char *name; };
static struct user *user_new(void) {
  struct user *user = malloc(sizeof *user);
  if (!user || !(user->name = malloc(8))) abort();
  return user;
}
void f(void) {
  struct user *user = user_new();
  free(user);
}`);
    expect(message).toContain("`user->name`");
  });

  it("ends where its message says that the memory is lost", async () => {
    const { message, steps } = await onlyFindingIn(`int f(int is_late) {
  char *text = malloc(4);
  if (!text) return 0;
  text = 0;
  if (is_late) text = 0;
  return 1;
}`);
    expect(message).toContain("`text` is overwritten");
    expect(steps.join()).not.toContain("is_late");
    expect(steps.at(-1)).toContain("`text` is overwritten");
  });
});
