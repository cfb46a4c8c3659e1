import type { Check } from "../analysis/check.js";
import type { Path } from "../analysis/events.js";
import { instructionsOf, localReadBy, valuesReturnedBy, withoutCasts } from "../analysis/flow/operands.js";
import { present } from "../analysis/scoring/factors.js";
import type { Expr, Local } from "../ir/ir.js";
import { suspectKept } from "./kept.js";

/** The reference may be for the place where the function stores the object, before or after it takes it, or for its caller. */
function isHandedOn({ fn }: Path, holder: Local | undefined): boolean {
  const isHolder = (value: Expr): boolean => localReadBy(withoutCasts(value)) === holder;
  return (
    !holder ||
    instructionsOf(fn).some((step) => step.kind === "assign" && isHolder(step.value)) ||
    valuesReturnedBy(fn).some(isHolder)
  );
}

export const referenceLeak: Check = {
  rule: {
    id: "reference-leak",
    summary: "One exit keeps a counted reference that the function's other exits drop",
    description: `A reference is taken by a helper that raises a member of its argument, and dropped by one that lowers the same
member and may then release the object. A pair of functions that only their names show to be one, such as \`page_ref\`
and \`page_unref\`, counts too. Always a warning.

An object that the function stores, returns or passes on is left alone, since the reference may go with it. So is a
function that keeps the reference only where its result says that it succeeded.`,
    advice: "Drop the reference before this return, or jump to the code that does.",
    cwe: 911,
    examples: {
      bad: `#include <stdlib.h>

struct font { int users, size; };

static void font_hold(struct font *font) { font->users++; }
static void font_drop(struct font *font) { if (--font->users == 0) free(font); }

int width_of(struct font *font, int letters) {
  font_hold(font);
  if (letters < 0)
    return -1;
  int width = letters * font->size;
  font_drop(font);
  return width;
}
`,
      good: `#include <stdlib.h>

struct font { int users, size; };

static void font_hold(struct font *font) { font->users++; }
static void font_drop(struct font *font) { if (--font->users == 0) free(font); }

int width_of(struct font *font, int letters) {
  if (letters < 0)
    return -1;
  font_hold(font);
  int width = letters * font->size;
  font_drop(font);
  return width;
}
`,
    },
  },

  onKept(event, path) {
    const { kind, holder } = event.obligation;
    if (kind === "reference")
      suspectKept(event, path, "dropped", present({ "counted-reference": true, escaped: isHandedOn(path, holder) }));
  },
};
