/** What is known of a name before any function is explored. Every path asks at every call, so the answers are kept. */
import { remember } from "../../common/collections.js";
import type { IrFunction, Program } from "../../ir/ir.js";
import { releaserIn } from "../contracts/habits.js";
import type { KnownModel, Lookup } from "../contracts/knowledge.js";
import { builtInLibrary } from "../library/index.js";
import type { Library, ResourceFamily } from "../library/model.js";
import { packOfFamily, type Pack, type Packs } from "../library/pack.js";
import type { FunctionTaint } from "../library/untrusted.js";

export interface KeyedLookup {
  readonly key: string;
  readonly lookup: Lookup;
}

interface FoundFunction extends KeyedLookup {
  readonly fn: IrFunction | undefined;
}

/** What the libraries, the packs and the settings say of a function. */
interface Description {
  readonly model: KnownModel | undefined;
  readonly taint: FunctionTaint;
}

/** What a function with the `malloc` attribute returns: its releaser is not known. */
const ALLOCATED: ResourceFamily = { noun: "memory", release: "free", kind: "memory" };

export function keyed(lookup: Lookup): KeyedLookup {
  return { key: `${lookup.kind} ${lookup.name} ${lookup.unit}`, lookup };
}

export class Sources {
  /** By unit, then by name. */
  private readonly functions = new Map<string, Map<string, FoundFunction>>();
  private readonly descriptionsByPacks = new Map<string, Map<string, Description>>();
  private readonly descriptions = new WeakMap<readonly string[], Map<string, Description>>();

  constructor(
    readonly program: Program,
    private readonly libraries: readonly Library[],
    private readonly packs: Packs | undefined,
    private readonly taintRulesFor: (name: string) => FunctionTaint,
  ) {}

  functionNamed(name: string, unit: string): FoundFunction {
    return this.functions.get(unit)?.get(name) ?? this.findFunction(name, unit);
  }

  /** `switchedOn` are the packs of the function that calls it. */
  descriptionOf(name: string, switchedOn: readonly string[]): Description {
    return this.descriptions.get(switchedOn)?.get(name) ?? this.describe(name, switchedOn);
  }

  family(name: string): ResourceFamily | undefined {
    const own = this.libraries.findLast(({ families }) => Object.hasOwn(families, name));
    const releaser = releaserIn(name);
    if (releaser !== undefined) return { noun: "resource", release: releaser, kind: "handle", counted: true };
    if (name === "allocated") return ALLOCATED;
    return (own ?? builtInLibrary).families[name] ?? this.packs?.named(packOfFamily(name))?.families[name];
  }

  private findFunction(name: string, unit: string): FoundFunction {
    const { key, lookup } = keyed({ kind: "function", name, unit });
    const found = { key, lookup, fn: this.program.findFunction(name, unit) };
    remember(this.functions, unit, () => new Map()).set(name, found);
    return found;
  }

  private describe(name: string, switchedOn: readonly string[]): Description {
    const known = remember(this.descriptions, switchedOn, () =>
      remember(this.descriptionsByPacks, switchedOn.join(), () => new Map<string, Description>()),
    );
    return remember(known, name, () => {
      const pack = this.packKnowing(name, switchedOn);
      const [rules, more] = [this.taintRulesFor(name), pack?.taint.get(name)];
      const taint = more
        ? { ...rules, sources: [...rules.sources, ...more.sources], sinks: [...rules.sinks, ...more.sinks] }
        : rules;
      return { model: this.modelOf(name, pack), taint };
    });
  }

  private modelOf(name: string, pack: Pack | undefined): KnownModel | undefined {
    const own = this.libraries.findLast(({ functions }) => Object.hasOwn(functions, name));
    if (own) return { model: own.functions[name]!, isOverride: true };
    if (pack) return { model: pack.functions[name]!, isOverride: pack.isOwn, pack };
    const model = builtInLibrary.functions[name];
    return model && { model, isOverride: false };
  }

  private packKnowing(name: string, switchedOn: readonly string[]): Pack | undefined {
    const { packs } = this;
    const known = [...switchedOn.map((each) => packs?.named(each)), packs?.claiming(name)].filter(
      (pack) => pack?.functions[name],
    );
    return known.find((pack) => pack?.isOwn) ?? known[0];
  }
}
