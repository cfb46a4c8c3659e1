import { lstatSync, realpathSync } from "node:fs";
import { dirname, join } from "node:path";
import { kindOnDisk, readFromDisk } from "./folder.js";
import { records, runGit } from "./git-command.js";
import { InputError } from "./input-error.js";
import { ObjectReader } from "./object-reader.js";
import { kindOfMode, TreeLister, type GitEntries } from "./tree-listing.js";
import { blobId, type EntryKind, type GitEntry, type Tree } from "./tree.js";

/** A git repository, bare or not. Names from outside reach git on standard input, or as the ids they resolve to. */
export class Repository {
  private readonly reader: ObjectReader;
  private readonly lister: TreeLister;

  /** `folder` is the git directory, or any folder of the work tree. */
  constructor(private readonly folder: string) {
    this.reader = new ObjectReader(folder);
    this.lister = new TreeLister(this.reader);
  }

  /** The id of the commit or tree that each revision names. */
  resolve(revisions: readonly string[], type: "commit" | "tree"): string[] {
    return revisions.map((revision) => {
      const object = this.reader.read(`${revision.replaceAll(/[\0\r\n]/g, " ")}^{${type}}`);
      if (object) return object.id;
      const directory = this.git(["rev-parse", "--absolute-git-dir"], `cannot open the repository ${this.folder}`);
      throw new InputError(`unknown revision "${revision}" in ${directory.toString().trimEnd()}`);
    });
  }

  mergeBase(base: string, head: string): string {
    const failure = `"${base}" and "${head}" have no merge base here (a shallow clone may lack it)`;
    return this.git(["merge-base", ...this.resolve([base, head], "commit")], failure)
      .toString()
      .trim();
  }

  treeAt(id: string): Tree {
    return this.tree(this.lister.list(id));
  }

  /** What is on disk in the work tree: tracked files, and others that are not ignored. */
  workTree(): Tree {
    const failure = `${this.folder} has no work tree; name a revision as the head`;
    const root = realpathSync(this.git(["rev-parse", "--show-toplevel"], failure).toString().trimEnd());
    const list = (...options: string[]): string[] =>
      records(runGit(["-C", root, "-c", "core.fsmonitor=false", "ls-files", "-z", ...options], `cannot list ${root}`));
    const entries = new Map<string, GitEntry>();
    for (const row of list("--stage")) {
      entries.set(row.slice(row.indexOf("\t") + 1), { kind: kindOfMode(row), id: row.split(" ")[1] });
    }
    for (const path of list("--modified", "--others", "--exclude-standard")) {
      const kind = kindInside(root, path);
      if (kind) entries.set(path, { kind });
      else if (entries.get(path)?.kind !== "submodule") entries.delete(path);
    }
    return this.tree(entries, root);
  }

  tree(entries: GitEntries, workTree?: string): Tree {
    let paths: string[] | undefined;
    const onDisk = new Map<string, Uint8Array | undefined>();
    const fileAt = (path: string): GitEntry | undefined => {
      const entry = entries.get(path);
      return entry?.kind === "file" ? entry : undefined;
    };
    const read = (path: string): Uint8Array | undefined => {
      const entry = fileAt(path);
      if (entry?.id !== undefined) return this.reader.read(entry.id)?.bytes;
      if (entry && workTree !== undefined && !onDisk.has(path)) onDisk.set(path, readFromDisk(workTree, path));
      return onDisk.get(path);
    };
    return {
      origin: { kind: "git", folder: this.folder, entries, workTree },
      paths: () => (paths ??= [...entries.keys()].filter((path) => fileAt(path)).toSorted()),
      kindOf: (path) => entries.get(path)?.kind,
      read,
      contentId(path) {
        const id = entries.get(path)?.id;
        const bytes = id === undefined ? read(path) : undefined;
        return bytes ? blobId(bytes) : id;
      },
      prefetch: (wanted) => this.reader.askFor(wanted.flatMap((path) => fileAt(path)?.id ?? [])),
    };
  }

  /** The objects of those trees that a partial clone lacks. */
  missingObjects(treeIds: readonly string[]): Set<string> {
    const output = this.git(["rev-list", "--objects", "--missing=print", ...treeIds], "cannot list missing objects");
    return new Set(Array.from(output.toString().matchAll(/^\?([0-9a-f]+)/gm), (match) => match[1]!));
  }

  close(): void {
    this.reader.close();
  }

  private git(args: readonly string[], failure: string): Buffer {
    return runGit(["-C", this.folder, ...args], failure);
  }
}

/** A tracked folder may since have been replaced by a link that leads out of the tree. */
function kindInside(root: string, path: string): EntryKind | undefined {
  try {
    const folder = dirname(join(root, path));
    return realpathSync(folder) === folder ? kindOnDisk(lstatSync(join(root, path))) : undefined;
  } catch {
    return undefined;
  }
}
