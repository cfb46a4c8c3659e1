/**
 * A persistent map from a local's id: a binary trie on the id's bits. Versions share what they do not change,
 * and `combine` skips what is shared, so joining two states costs as much as they differ.
 */
export type LocalMap<Value> =
  undefined | { readonly value: Value | undefined; readonly even: LocalMap<Value>; readonly odd: LocalMap<Value> };

export function lookUp<Value>(map: LocalMap<Value>, id: number): Value | undefined {
  for (let path = id + 1; map && path > 1; path >>= 1) map = path & 1 ? map.odd : map.even;
  return map?.value;
}

/** Undefined removes the entry. */
export function update<Value>(map: LocalMap<Value>, id: number, value: Value | undefined): LocalMap<Value> {
  const descend = (node: LocalMap<Value>, path: number): LocalMap<Value> => {
    if (path === 1) return rebuild(node, value, node?.even, node?.odd);
    return path & 1
      ? rebuild(node, node?.value, node?.even, descend(node?.odd, path >> 1))
      : rebuild(node, node?.value, descend(node?.even, path >> 1), node?.odd);
  };
  return descend(map, id + 1);
}

/**
 * Merges the entries that differ, and with `keys` as "both" drops those that only one side has. The result is
 * `first` itself when nothing in it changes.
 */
export function combine<Value>(
  first: LocalMap<Value>,
  second: LocalMap<Value>,
  keys: "both" | "either",
  merge: (first: Value | undefined, second: Value | undefined, id: number) => Value | undefined,
): LocalMap<Value> {
  const descend = (a: LocalMap<Value>, b: LocalMap<Value>, low: number, bit: number): LocalMap<Value> => {
    if (a === b) return a;
    if (keys === "both" && (!a || !b)) return undefined;
    const value = a?.value === b?.value ? a?.value : merge(a?.value, b?.value, low + bit - 1);
    return rebuild(a, value, descend(a?.even, b?.even, low, bit * 2), descend(a?.odd, b?.odd, low + bit, bit * 2));
  };
  return descend(first, second, 0, 1);
}

function rebuild<Value>(
  old: LocalMap<Value>,
  value: Value | undefined,
  even: LocalMap<Value>,
  odd: LocalMap<Value>,
): LocalMap<Value> {
  if (old?.value === value && old?.even === even && old?.odd === odd) return old;
  return value === undefined && !even && !odd ? undefined : { value, even, odd };
}
