const levels = ["||", "&&", "|", "^", "&", "== !=", "< <= > >=", "<< >>", "+ -", "* / %"];

/** From 1 for `||`; higher binds tighter. */
export const binaryPrecedence: ReadonlyMap<string, number> = new Map(
  levels.flatMap((level, index) => level.split(" ").map((operator) => [operator, index + 1] as const)),
);
