import type { Check } from "../analysis/check.js";
import { unconverted } from "../analysis/values/arithmetic.js";
import { add, baseOf, subtract } from "../analysis/values/term.js";

export const overlappingCopy: Check = {
  rule: {
    id: "overlapping-copy",
    summary: "The source and destination of a copy overlap",
    description: `Reports \`memcpy\`, \`strcpy\`, \`strncpy\`, \`sprintf\` or \`snprintf\` reading bytes that the same call writes. The
result is undefined, and changes with the C library and the processor. Two pointers that are not known to lead into
one object are left alone.`,
    advice: "Use `memmove`, or build the result in a separate buffer.",
    cwe: 475,
    examples: {
      bad: `#include <string.h>

void drop_first(char queue[static 16]) {
  memcpy(queue, queue + 1, 15);
}
`,
      good: `#include <string.h>

void drop_first(char queue[static 16]) {
  memmove(queue, queue + 1, 15);
}
`,
    },
  },

  onCopy({ at, text, callee, target, source, size, isString }, path) {
    const base = baseOf(target);
    if (!base || base !== baseOf(source)) return;
    const [gap, bytes] = [unconverted(subtract(source, target)), unconverted(size)];
    const endsInSource = path.decide({ operator: ">", difference: subtract(bytes, gap) });
    const startsInSource = path.decide({ operator: ">", difference: add(bytes, gap) });
    // Shifting a string of unknown length by a few bytes overlaps for all but the shortest.
    const isShift =
      isString && gap.parts.length === 0 && gap.constant > 0n && gap.constant <= 4n && endsInSource === undefined;
    if (!((endsInSource || isShift) && startsInSource)) return;
    path.suspect({
      at,
      subject: `${callee} ${text()}`,
      message: `\`${callee}\` reads from the bytes of \`${text()}\` that it is writing`,
      // Any turn of the path may have left the two pointers equal.
      cause: { time: 0, story: () => [] },
      outcome: "the source and the destination overlap",
      requires: [{ operator: ">", difference: subtract(bytes, gap) }],
    });
  },
};
