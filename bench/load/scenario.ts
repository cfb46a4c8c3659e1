/** The load script's repositories and pull requests, each with the verdict and comments that it must end with. */
import type { Changes } from "../../tools/stand-in/git-store.js";
import type { Pull } from "../../tools/stand-in/model.js";

export const PROJECT: Changes = {
  "copy.h": "char *copy_of(const char *text);\n",
  "copy.c":
    '#include <string.h>\n#include "copy.h"\n\nchar *copy_of(const char *text)\n{\n    return strdup(text);\n}\n',
};

/** Every pull request has a function of its own, so that none is answered from another's cache. */
function feature(serial: number, leaks: boolean): Changes {
  const text = `#include <stdlib.h>
#include "copy.h"

int starts_with_${serial}(const char *text)
{
    char *copy = copy_of(text);
    if (copy == NULL)
        return -1;
    if (copy[0] == ${1 + (serial % 100)}) {
        ${leaks ? "/* found */" : "free(copy);"}
        return ${serial};
    }
    free(copy);
    return 0;
}
`;
  return { "feature.c": text };
}

export interface Story {
  readonly name: string;
  first(serial: number): Changes;
  /** A second push, some seconds later, when the first scan may be waiting, running or done. */
  second?(serial: number): Changes;
  readonly conclusion: "success" | "failure";
  /** How many comments must stand open at the end. */
  readonly open: number;
}

export const STORIES: readonly Story[] = [
  { name: "a bug", first: (serial) => feature(serial, true), conclusion: "failure", open: 1 },
  { name: "good code", first: (serial) => feature(serial, false), conclusion: "success", open: 0 },
  {
    name: "a bug, then its fix",
    first: (serial) => feature(serial, true),
    second: (serial) => feature(serial, false),
    conclusion: "success",
    open: 0,
  },
  {
    name: "a bug, then another push",
    first: (serial) => feature(serial, true),
    second: (serial) => ({ "NOTES.md": `${serial}\n` }),
    conclusion: "failure",
    open: 1,
  },
  { name: "no C", first: (serial) => ({ "NOTES.md": `${serial}\n` }), conclusion: "success", open: 0 },
];

export const FAULTS = [
  "wrong verdict",
  "not exactly one verdict",
  "stuck check",
  "duplicate comment",
  "wrong comments",
] as const;

export function faultsOf(pull: Pull, story: Story): (typeof FAULTS)[number][] {
  const runs = pull.repository.runs.filter((run) => run.external_id?.startsWith(`v1:pull:${pull.number}:`));
  const verdicts = runs.filter((run) => run.head_sha === pull.head && run.conclusion !== "cancelled");
  const said = [...pull.inline, ...pull.reviews].filter(({ body }) => body.includes("memory-leak"));
  const isFaulty = {
    // A check that failed because the analysis did is no right verdict: it has no annotation.
    "wrong verdict": pull.check?.conclusion !== story.conclusion || pull.check.annotations.length !== story.open,
    "not exactly one verdict": verdicts.length !== 1,
    "stuck check": runs.some((run) => run.status !== "completed"),
    "duplicate comment": said.length > 1 || pull.reviews.length > 1,
    "wrong comments": said.filter(({ body }) => body.includes("state=open")).length !== story.open,
  };
  return FAULTS.filter((fault) => isFaulty[fault]);
}
