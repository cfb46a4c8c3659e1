/**
 * Plugins are the operator's own code and run in the analysis process. Every call into one has a deadline, which V8
 * enforces even on an endless loop, so that a faulty plugin costs only its own findings.
 */
import { pathToFileURL } from "node:url";
import { createContext, Script } from "node:vm";
import { Worker } from "node:worker_threads";
import type { Check } from "../analysis/check.js";
import type { Library } from "../analysis/library/model.js";
import { messageOf } from "../source/input-error.js";
import { importModule } from "./import-module.js";

/** What a plugin's module exports. */
export interface Plugin {
  readonly checks?: readonly Check[];
  readonly library?: Library;
}

export interface LoadedPlugins {
  readonly checks: readonly Check[];
  readonly libraries: readonly Library[];
  /** The plugin that each rule comes from. */
  readonly origins: ReadonlyMap<string, string>;
  /** One for each plugin that could not be loaded. */
  readonly problems: readonly string[];
}

const DEADLINE_SECONDS = 5;

export async function loadPlugins(paths: readonly string[], takenIds: readonly string[]): Promise<LoadedPlugins> {
  const checks: Check[] = [];
  const libraries: Library[] = [];
  const origins = new Map<string, string>();
  const problems: string[] = [];
  for (const path of paths) {
    try {
      const url = pathToFileURL(path).href;
      await loadsInTime(url);
      const plugin = validated(await importModule(url), [...takenIds, ...origins.keys()]);
      for (const check of plugin.checks ?? []) {
        checks.push(withDeadlines(check));
        origins.set(check.rule.id, path);
      }
      if (plugin.library) libraries.push(plugin.library);
    } catch (error) {
      problems.push(`The plugin ${path} was not loaded: ${messageOf(error)}`);
    }
  }
  return { checks, libraries, origins, problems };
}

/** A module's top level cannot be interrupted on this thread, so it is first run on another. */
async function loadsInTime(url: string): Promise<void> {
  const code = `const { parentPort, workerData } = require("node:worker_threads");
    setInterval(() => {}, 1000);
    import(workerData).catch(() => {}).then(() => parentPort.postMessage(0));`;
  const trial = new Worker(code, { eval: true, workerData: url, stdout: true, stderr: true });
  let timer: NodeJS.Timeout | undefined;
  try {
    await new Promise((resolve, reject) => {
      trial.on("message", resolve).on("error", reject);
      trial.on("exit", () => reject(new Error("it ends the process as it loads")));
      const late = new Error(`it did not finish loading within ${DEADLINE_SECONDS} seconds`);
      timer = setTimeout(() => reject(late), DEADLINE_SECONDS * 1000);
    });
  } finally {
    clearTimeout(timer);
    await trial.terminate();
  }
}

function validated(exported: unknown, takenIds: readonly string[]): Plugin {
  const { checks, library } = exported as { checks?: readonly Partial<Check>[]; library?: Partial<Library> };
  if (checks === undefined && library === undefined) throw new Error("it exports neither `checks` nor `library`");
  if (checks !== undefined && !Array.isArray(checks as unknown)) throw new Error("`checks` must be an array");
  if (library !== undefined && typeof library?.functions !== "object") throw new Error("`library` needs `functions`");
  const ids = new Set(takenIds);
  for (const check of checks ?? []) {
    const rule = check?.rule;
    if (typeof rule?.id !== "string" || !/^[a-z][a-z0-9-]*$/.test(rule.id)) {
      throw new Error("each check needs a `rule` whose `id` has only lower-case letters, digits and hyphens");
    }
    const lacking = (["summary", "description", "advice"] as const).find((key) => typeof rule[key] !== "string");
    if (lacking) throw new Error(`the rule ${rule.id} needs a \`${lacking}\``);
    if (ids.has(rule.id)) throw new Error(`there is already a rule named ${rule.id}`);
    const { noun, takes, drops } = check.protocol ?? { noun: "", takes: [], drops: [] };
    if (typeof noun !== "string" || !Array.isArray(takes) || !Array.isArray(drops))
      throw new Error(
        `the \`protocol\` of the rule ${rule.id} needs a \`noun\`, and arrays of names in \`takes\` and \`drops\``,
      );
    ids.add(rule.id);
  }
  return { checks: checks as Check[], library: library && { families: {}, functions: {}, ...library } };
}

/** The same check with each of its methods under the deadline. After one has hung, none is called again. */
function withDeadlines(check: Check): Check {
  const context = createContext({ call: undefined });
  const script = new Script("call()");
  let hang: Error | undefined;
  return new Proxy(
    { rule: check.rule },
    {
      has: (_, key) => key in check,
      get(_, key) {
        const member: unknown = Reflect.get(check, key);
        if (typeof member !== "function") return member;
        return (...args: unknown[]): unknown => {
          if (hang) throw hang;
          context["call"] = (): unknown => member.apply(check, args);
          try {
            return synchronous(script.runInContext(context, { timeout: DEADLINE_SECONDS * 1000 }));
          } catch (error) {
            if ((error as NodeJS.ErrnoException | undefined)?.code !== "ERR_SCRIPT_EXECUTION_TIMEOUT") throw error;
            throw (hang = new Error(`it did not return within ${DEADLINE_SECONDS} seconds`));
          }
        };
      },
    },
  );
}

/** Nothing waits for a check, and a rejection that nobody handles would end the process. */
function synchronous(result: unknown): unknown {
  if (!(result instanceof Promise)) return result;
  result.catch(() => {});
  throw new Error("it returned a promise, but checks must be synchronous");
}
