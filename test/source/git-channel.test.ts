import { EventEmitter } from "node:events";
import { expect, it, vi } from "vitest";
import { Repository } from "../../src/source/repository.js";
import { temporaryRepository } from "../support/repository.js";

// As on Windows, where a child's pipes have no descriptors.
vi.mock("node:child_process", async (original) => ({
  ...(await original<object>()),
  spawn: () => Object.assign(new EventEmitter(), { stdin: null, stdout: null }),
}));

it("reads a repository with one run of git for each batch, where pipes cannot block", () => {
  const { folder, commit } = temporaryRepository();
  const files = Object.fromEntries(Array.from({ length: 250 }, (_, i) => [`d${i % 3}/f${i}.c`, `int f${i};\n`]));
  const revision = commit(files);
  const repository = new Repository(folder);
  const tree = repository.treeAt(repository.resolve([revision], "tree")[0]!);
  tree.prefetch(tree.paths());
  expect(Object.fromEntries(tree.paths().map((path) => [path, String(tree.read(path))]))).toEqual(files);
});
