import { lstatSync, realpathSync } from "node:fs";
import { dirname, join } from "node:path";
import { kindOnDisk, readFromDisk } from "./folder.js";
import { records, runGit } from "./git-command.js";
import { InputError } from "./input-error.js";
import { ObjectReader } from "./object-reader.js";
import { blobId, type EntryKind, type GitEntry, type Tree } from "./tree.js";

export type GitEntries = ReadonlyMap<string, GitEntry>;

/** A git repository, bare or not. Names from outside reach git on standard input, or as the ids they resolve to. */
export class Repository {
  private readonly reader: ObjectReader;
  private readonly blobs = new Map<string, Uint8Array | undefined>();

  constructor(readonly gitDirectory: string) {
    this.reader = new ObjectReader(gitDirectory);
  }

  static find(folder: string): Repository {
    const output = runGit(["-C", folder, "rev-parse", "--absolute-git-dir"], `cannot open the repository ${folder}`);
    return new Repository(output.toString().trimEnd());
  }

  /** The id of the commit or tree that each revision names. */
  resolve(revisions: readonly string[], type: "commit" | "tree"): string[] {
    const requests = revisions.map((revision) => `${revision.replaceAll(/[\0\r\n]/g, " ")}^{${type}}\n`).join("");
    const answers = this.git(["cat-file", "--batch-check"], `cannot resolve ${revisions.join(", ")}`, requests);
    const lines = answers.toString().split("\n");
    return revisions.map((revision, i) => {
      const id = /^([0-9a-f]+) (?:commit|tree) \d+$/.exec(lines[i] ?? "")?.[1];
      if (id === undefined) throw new InputError(`unknown revision "${revision}" in ${this.gitDirectory}`);
      return id;
    });
  }

  mergeBase(base: string, head: string): string {
    const failure = `"${base}" and "${head}" have no merge base here (a shallow clone may lack it)`;
    return this.git(["merge-base", ...this.resolve([base, head], "commit")], failure)
      .toString()
      .trim();
  }

  list(treeId: string): GitEntries {
    const entries = new Map<string, GitEntry>();
    for (const row of records(this.git(["ls-tree", "-rz", "--full-tree", treeId], `cannot list tree ${treeId}`))) {
      const tab = row.indexOf("\t");
      entries.set(row.slice(tab + 1), { kind: kindOfMode(row), id: row.slice(row.lastIndexOf(" ", tab) + 1, tab) });
    }
    return entries;
  }

  /** Lists a tree by how it differs from one that is listed already, at a cost that follows the difference. */
  listBeside(treeId: string, knownId: string, known: GitEntries): GitEntries {
    if (treeId === knownId) return known;
    const args = ["diff-tree", "-r", "-z", "--no-renames", "--no-abbrev", "--ignore-submodules=none", knownId, treeId];
    const rows = records(this.git(args, `cannot list tree ${treeId}`));
    const entries = new Map(known);
    for (let i = 0; i < rows.length; i += 2) {
      const [, mode = "", , id, status] = rows[i]!.split(" ");
      if (status === "D") entries.delete(rows[i + 1]!);
      else entries.set(rows[i + 1]!, { kind: kindOfMode(mode), id });
    }
    return entries;
  }

  /** What is on disk in the work tree that holds `folder`: tracked files, and others that are not ignored. */
  workTree(folder: string): Tree {
    const failure = `${folder} has no work tree; name a revision as the head`;
    const root = realpathSync(runGit(["-C", folder, "rev-parse", "--show-toplevel"], failure).toString().trimEnd());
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
      if (entry?.id !== undefined) {
        this.load([entry.id]);
        return this.blobs.get(entry.id);
      }
      if (entry && workTree !== undefined && !onDisk.has(path)) onDisk.set(path, readFromDisk(workTree, path));
      return onDisk.get(path);
    };
    return {
      origin: { kind: "git", gitDirectory: this.gitDirectory, entries, workTree },
      paths: () => (paths ??= [...entries.keys()].filter((path) => fileAt(path)).toSorted()),
      kindOf: (path) => entries.get(path)?.kind,
      read,
      contentId(path) {
        const id = entries.get(path)?.id;
        const bytes = id === undefined ? read(path) : undefined;
        return bytes ? blobId(bytes) : id;
      },
      prefetch: (wanted) => this.load(wanted.flatMap((path) => fileAt(path)?.id ?? [])),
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

  private load(ids: readonly string[]): void {
    const wanted = [...new Set(ids.filter((id) => !this.blobs.has(id)))];
    this.reader.read(wanted).forEach((bytes, i) => this.blobs.set(wanted[i]!, bytes));
  }

  private git(args: readonly string[], failure: string, input?: string): Buffer {
    return runGit([`--git-dir=${this.gitDirectory}`, ...args], failure, input);
  }
}

function kindOfMode(mode: string): EntryKind {
  return mode.startsWith("120") ? "symlink" : mode.startsWith("160") ? "submodule" : "file";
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
