import { posix } from "node:path";
import { InputError } from "./input-error.js";
import { lazyTree, type Tree } from "./tree.js";

export function memoryTree(files: Readonly<Record<string, string | Uint8Array>>): Tree {
  const contents = new Map<string, Uint8Array>();
  for (const [name, content] of Object.entries(files)) {
    const path = posix.normalize(name.replaceAll("\\", "/"));
    if (/^(\/|\.\.?(\/|$))/.test(path)) throw new InputError(`"${name}" is not a relative path inside the tree`);
    if (contents.has(path)) throw new InputError(`"${path}" is given twice`);
    contents.set(path, typeof content === "string" ? Buffer.from(content) : content);
  }
  const entries = new Map([...contents.keys()].map((path) => [path, "file"] as const));
  return lazyTree({ kind: "memory", files }, entries, (path) => contents.get(path));
}
