const FAMILIES: ReadonlyMap<string, string> = new Map([
  ["resource-leak", "memory-leak"],
  ["unchecked-null-return", "null-dereference"],
  ["double-free", "use-after-free"],
]);

/** Rules that report different outcomes of one kind of mistake go by the id of one of them. */
export function familyOf(rule: string): string {
  return FAMILIES.get(rule) ?? rule;
}

export function isLeak(rule: string): boolean {
  return familyOf(rule) === "memory-leak";
}
