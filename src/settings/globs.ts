export type Matcher = (path: string) => boolean;

export interface Globs {
  /** As in `.gitattributes`: with no slash it matches a name at any depth, else a path from the top. */
  files(glob: string): Matcher;
  /** As in `.gitignore`: the same, and a folder that matches takes in everything under it. */
  filesAndFolders(glob: string): Matcher;
}

/** Call it only when there is a glob to match, since it loads the library. */
export async function loadGlobs(): Promise<Globs> {
  const { default: picomatch } = await import("picomatch");
  const compile = (globs: string[]): Matcher => {
    const matches = picomatch(globs, { dot: true, noextglob: true, nonegate: true, posix: true, windows: false });
    return (path) => matches(path);
  };
  return {
    files: (glob) => compile([anchored(glob)]),
    filesAndFolders(glob) {
      const path = anchored(glob.replace(/\/$/, ""));
      return compile(glob.endsWith("/") ? [`${path}/**/*`] : [path, `${path}/**/*`]);
    },
  };
}

function anchored(glob: string): string {
  const path = glob.replace(/^\.?\//, "").replace(/[()|]/g, "\\$&");
  if (path === "" || path === ".") return "**";
  return glob.includes("/") ? path : `**/${path}`;
}
