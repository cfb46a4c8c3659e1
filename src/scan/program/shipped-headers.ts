import { fileURLToPath } from "node:url";
import type { FileSet } from "../../c/index.js";
import { folderTree, listFolder } from "../../source/folder.js";

/** The standard C and POSIX declarations in the package's include/ folder. */
export function shippedHeaders(): FileSet {
  const root = fileURLToPath(new URL("../../../include", import.meta.url));
  const tree = folderTree(root, listFolder(root, [], []).entries);
  return { paths: () => tree.paths(), read: (path) => tree.read(path), contentId: (path) => `shipped ${path}` };
}
