import type { Check } from "../analysis/check.js";
import { suspectUnset } from "./uninitialized-read.js";

export const wildPointer: Check = {
  rule: {
    id: "wild-pointer",
    summary: "A pointer that was never given a value is dereferenced or released",
    description: `Reports a pointer that is followed, called or released on a path where nothing has written it. The usual
cause is a jump to shared clean-up code from before the pointer's first assignment.

Severity and what is left alone are as for \`uninitialized-read\`.`,
    advice: "Initialize the pointer, to NULL if nothing better, where it is declared.",
    cwe: 824,
    examples: {
      bad: `#include <stdlib.h>

int prepare(int count) {
  char *scratch;
  if (count <= 0)
    goto done;
  scratch = malloc(count);
done:
  free(scratch);
  return count;
}
`,
      good: `#include <stdlib.h>

int prepare(int count) {
  char *scratch = NULL;
  if (count <= 0)
    goto done;
  scratch = malloc(count);
done:
  free(scratch);
  return count;
}
`,
    },
  },

  onUnsetRead(event, path) {
    if (event.asPointer) suspectUnset(event, path, "is used as a pointer");
  },
};
