import type { Check } from "../analysis/check.js";
import { lossHooks } from "./losses.js";

export const resourceLeak: Check = {
  rule: {
    id: "resource-leak",
    summary: "A descriptor, stream or other handle is left open and lost",
    description: `Reports a descriptor, socket, \`FILE\`, \`DIR\`, address list or library object that is neither closed nor handed
on when the function returns. So is what other callers have the habit of giving back, such as a block from a pool or a local iterator.
Severity and what is left alone are as for \`memory-leak\`.`,
    advice: "Close it on every path that does not hand it on.",
    cwe: 772,
    examples: {
      bad: `#include <stdio.h>

int first_byte(const char *path) {
  FILE *file = fopen(path, "rb");
  if (file == NULL)
    return -1;
  int byte = fgetc(file);
  if (byte == EOF) {
    return -1;
  }
  fclose(file);
  return byte;
}
`,
      good: `#include <stdio.h>

int first_byte(const char *path) {
  FILE *file = fopen(path, "rb");
  if (file == NULL)
    return -1;
  int byte = fgetc(file);
  fclose(file);
  return byte == EOF ? -1 : byte;
}
`,
    },
  },

  ...lossHooks(({ kind }) => kind !== "memory"),
};
