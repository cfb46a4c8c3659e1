export interface Variable {
  /** Equal for two tokens exactly when they name the same variable. */
  readonly id: number;
  readonly name: string;
  /** `undeclared` has no declaration in this file, and is a variable only if a header says so. */
  readonly storage: "automatic" | "static" | "file" | "member" | "undeclared";
  /** Where an automatic or static variable's name is declared. */
  readonly declaredAt?: { readonly line: number; readonly column: number; readonly function: string };
  /** What a member is taken from, when that is a variable too. */
  readonly owner?: Variable;
}

/** `constant` is an enumerator. */
export type Binding = Variable | "type" | "function" | "constant";

/** The names in force at one point of a file. A look-up takes the same time however deep the scopes are. */
export class Scopes {
  private readonly bindings = new Map<string, Binding[]>();
  private readonly declared: string[][] = [[]];

  /** 0 at file scope. */
  get depth(): number {
    return this.declared.length - 1;
  }

  open(): void {
    this.declared.push([]);
  }

  closeTo(depth: number): void {
    while (this.depth > depth) for (const name of this.declared.pop()!) this.bindings.get(name)!.pop();
  }

  bind(name: string, binding: Binding): void {
    const shadowed = this.bindings.get(name);
    if (shadowed) shadowed.push(binding);
    else this.bindings.set(name, [binding]);
    this.declared.at(-1)!.push(name);
  }

  find(name: string): Binding | undefined {
    return this.bindings.get(name)?.at(-1);
  }
}
