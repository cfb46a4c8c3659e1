import type { Settings } from "./settings.js";

export { defaultSettings, SETTINGS_PATH, severityUnder, type Settings } from "./settings.js";

/** The defaults when there are no `bytes`. `ruleIds` are those of the checks, plugins' included. Throws `InputError`. */
export declare function readSettings(
  bytes: Uint8Array | undefined,
  ruleIds: readonly string[],
  path?: string,
): Promise<Settings>;

/** Says why a file is not to be judged. With its `text`, a generator's banner counts too. */
export type PathFilter = (path: string, text?: string) => string | undefined;

/** `attributes` holds the bytes of each `.gitattributes` by its path. */
export declare function createPathFilter(
  settings: Settings,
  attributes: ReadonlyMap<string, Uint8Array>,
): Promise<PathFilter>;

export interface Module {
  readonly name: string;
  /** Paths in the tree. The functions that they declare are the module's boundary. */
  readonly headers: readonly string[];
}

/** Finds the modules that a source file belongs to: those in the settings, then its own folder's and those above. */
export declare function createModuleFinder(
  settings: Settings,
  paths: Iterable<string>,
): Promise<(path: string) => Module[]>;
