import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { folderTree, listFolder, treePath, type FolderListing } from "../source/folder.js";
import type { Tree } from "../source/tree.js";
import { readInputs, type Inputs } from "./inputs.js";
import type { ScanOptions } from "./options.js";

/** The tree under the root, with the paths to be judged in it. */
export function openFolder(
  paths: readonly string[],
  options: ScanOptions,
): { tree: Tree; listing: FolderListing; inputs: Inputs } {
  const root = resolve(options.root ?? ".");
  const includeFolders = (options.includeFolders ?? []).map((folder) => treePath(root, folder));
  const database = resolve(root, "compile_commands.json");
  const compileCommands = options.compileCommands ?? (existsSync(database) ? database : undefined);
  const inputs = readInputs({ ...options, includeFolders, compileCommands });
  const listing = listFolder(root, paths, includeFolders);
  return { tree: folderTree(root, listing.entries), listing, inputs };
}
