import { lex, type RawToken } from "../../c/index.js";
import { countUpTo } from "../../c/source-text.js";
import { Resolver } from "./resolver.js";
import type { Binding } from "./scopes.js";
import { sequencesOf, type Sequences } from "./sequences.js";

/** The views of one file's tokens. Each is made on first use, as most files need none. */
export class FileTokens {
  private lexed: readonly RawToken[] | undefined;
  private split: Sequences | undefined;
  private resolved: { resolver: Resolver; functionStarts: number[] } | undefined;

  constructor(private readonly text: string) {}

  /** Comments included. */
  get all(): readonly RawToken[] {
    return (this.lexed ??= lex(this.text));
  }

  get sequences(): Sequences {
    return (this.split ??= sequencesOf(this.all));
  }

  bindingOf(token: RawToken): Binding | undefined {
    return this.resolve().resolver.bindings.get(token);
  }

  /** Empty outside any function. */
  functionAt(line: number): string {
    const { resolver, functionStarts } = this.resolve();
    const body = resolver.functions[countUpTo(functionStarts, line) - 1];
    return body && line <= body.lastLine ? body.name : "";
  }

  private resolve(): { resolver: Resolver; functionStarts: number[] } {
    if (this.resolved) return this.resolved;
    const { code, directives, repeatedBrackets } = this.sequences;
    const resolver = new Resolver(code.filter((token) => !repeatedBrackets.has(token)));
    for (const directive of directives) resolver.resolveDirective(directive);
    return (this.resolved = { resolver, functionStarts: resolver.functions.map((body) => body.firstLine) });
  }
}
