import { createHash } from "node:crypto";
import { createReadStream } from "node:fs";
import { readdir } from "node:fs/promises";
import { join } from "node:path";

const CHECKSUM_BYTES = 20;

/**
 * Whether each pack and its index still end in the checksum of their contents. `git fsck` would not do: it also
 * objects to oddities in a repository's own history, which fetching again cannot mend.
 */
export async function arePacksSound(gitDirectory: string): Promise<boolean> {
  const folder = join(gitDirectory, "objects/pack");
  try {
    for (const index of (await readdir(folder)).filter((name) => /^pack-\w+\.idx$/.test(name))) {
      for (const name of [index, index.replace(/idx$/, "pack")])
        if (!(await isIntact(join(folder, name)))) return false;
    }
    return true;
  } catch {
    // A file is gone, or the whole mirror.
    return false;
  }
}

async function isIntact(path: string): Promise<boolean> {
  const hash = createHash("sha1");
  let tail = Buffer.alloc(0);
  for await (const chunk of createReadStream(path)) {
    const bytes = Buffer.concat([tail, chunk as Buffer]);
    hash.update(bytes.subarray(0, -CHECKSUM_BYTES));
    tail = bytes.subarray(-CHECKSUM_BYTES);
  }
  return hash.digest().equals(tail);
}
