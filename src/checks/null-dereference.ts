import type { Check } from "../analysis/check.js";
import type { Support, Via } from "../analysis/events.js";
import type { Evidence } from "../analysis/values/story.js";
import { nullablePart } from "../analysis/values/term.js";
import { atMostWarning, byEvidence, byPath, happens, onlyIfAlways, unlessTrusted } from "./grading.js";

/** Whether the way from a test to the use rests on two names being one pointer, on its staying so, or on more choices. */
function isIndirect(
  cause: Evidence | undefined,
  name: string,
  via: Via | undefined,
  { crossesCall, isStraight, always }: Support,
): boolean {
  if (!cause) return !via?.story;
  const tested = cause.tested?.();
  if (!tested) return false;
  const isMember = /->|\./.test(name);
  return !tested.includes(name) || (isMember && crossesCall) || !(isStraight || always);
}

export const nullDereference: Check = {
  rule: {
    id: "null-dereference",
    summary: "A pointer that is null on some path is used as if it pointed to an object",
    description: `Reports a pointer that is followed, or passed to a function that follows it, on a path where it is null:
the function set it so, tested it and went on, or got it from a callee that returns null for these arguments.

It is a warning when the path needs two tests to agree that an invariant might tie together, when further choices
lie between a test and the use, when a callee only may return null, or when the function tests the pointer only after
every path has already used it.

A parameter that nobody tests is taken to be valid, and so is one that only a macro or a callee tests. A callee's
possible null is left alone when the function has just tested another call on the same arguments, or when the rest
of the file mostly uses that callee's result untested.`,
    advice: "Test the pointer before this use, and leave or recover when it is null.",
    cwe: 476,
    examples: {
      bad: `#include <stdio.h>

struct user { int id; };

int id_of(const struct user *user) {
  if (user == NULL)
    fputs("no such user\\n", stderr);
  return user->id;
}
`,
      good: `#include <stdio.h>

struct user { int id; };

int id_of(const struct user *user) {
  if (user == NULL) {
    fputs("no such user\\n", stderr);
    return -1;
  }
  return user->id;
}
`,
    },
  },

  onAccess({ pointer, at, text, via }, path) {
    if (!pointer) return;
    const { min, max, maxBy: cause } = path.bounds(nullablePart(pointer));
    const grade = min === 0n && max === 0n ? byEvidence(cause) : undefined;
    // A failure that nothing has tested for belongs to `unchecked-null-return`.
    if (!grade || cause?.failure) return;
    // A literal zero that is followed on the spot is an absolute address, or a crash on purpose.
    if (!cause && !via) return;
    const outcome = happens(text(), via, "is dereferenced");
    const why = cause?.chosen ? `\`${cause.callee}\` may have left it NULL` : "it is NULL";
    path.suspect({
      at,
      subject: text(),
      message: `${outcome}, but ${why}`,
      cause,
      outcome,
      sequel: via?.story,
      unlessAssigned: text(),
      grade: unlessTrusted(cause, (support) =>
        (isIndirect(cause, text(), via, support) ? atMostWarning(grade) : grade)(support),
      ),
    });
  },

  onBelief({ use, at, text, via, testedAt }, path) {
    if (use !== "dereference") return;
    const outcome = happens(text(), via, "is dereferenced");
    path.suspect({
      at,
      subject: text(),
      message: `${outcome} before the test that expects it to be NULL at times`,
      cause: { time: path.time, story: () => [] },
      outcome,
      sequel: () => [{ at: testedAt, message: `only here is \`${text()}\` tested for NULL` }],
      advice: "Move the test above the first use, or drop it if the pointer cannot be null.",
      grade: atMostWarning(onlyIfAlways(byPath)),
    });
  },
};
