import type { ModuleKind } from "../finding/report.js";
import { loadGlobs, type Matcher } from "./globs.js";
import type { Settings } from "./settings.js";

export interface Module {
  readonly name: string;
  readonly kind: ModuleKind;
  /** Paths in the tree. The functions that they declare are the module's boundary. */
  readonly headers: readonly string[];
}

/** Finds the modules that a source file belongs to: those in the settings, then its own folder's and those above. */
export async function createModuleFinder(
  settings: Settings,
  paths: Iterable<string>,
): Promise<(path: string) => Module[]> {
  const headers = new Set([...paths].filter((path) => path.endsWith(".h")));
  const named: { module: Module; holds: Matcher }[] = [];
  for (const { name, headers: headerGlobs, sources } of settings.modules) {
    const module = {
      name,
      kind: "settings" as const,
      headers: [...headers].filter(await anyOf(headerGlobs)).toSorted(),
    };
    named.push({ module, holds: await anyOf(sources) });
  }
  return (path) => {
    const modules = named.filter(({ holds }) => holds(path)).map(({ module }) => module);
    for (const folders = path.split("/").slice(0, -1); folders.length > 0; folders.pop()) {
      const name = folders.at(-1)!;
      const header = `${folders.join("/")}/${name}.h`;
      if (headers.has(header)) modules.push({ name, kind: "folder", headers: [header] });
    }
    return modules;
  };
}

async function anyOf(globs: readonly string[]): Promise<Matcher> {
  const library = await loadGlobs();
  const matchers = globs.map((glob) => library.filesAndFolders(glob));
  return (path) => matchers.some((matches) => matches(path));
}

/** The module of a header under a folder named `include`, for a source beside that folder or below. */
export function publicModuleOf(header: string, source: string): Module | undefined {
  const [, root = "", rest] = /^(.*\/|)include\/(.+)$/.exec(header) ?? [];
  if (rest === undefined || !source.startsWith(root) || /(?:^|[/_-])(?:priv(?:ate)?|internal|impl)[/_.-]/i.test(rest))
    return undefined;
  return { name: rest.split("/")[0]!.replace(/\.h$/, ""), kind: "include", headers: [header] };
}
