import type { RawToken } from "../../c/index.js";

/** A file's tokens as patterns see them: no comments, nothing under `#if 0`, and adjacent string literals joined. */
export interface Sequences {
  /** Everything outside directives, with every `#if` arm in turn. */
  readonly code: readonly RawToken[];
  readonly directives: readonly (readonly RawToken[])[];
  /** Brackets that a later `#if` arm leaves unpaired. They only repeat those of the first arm. */
  readonly repeatedBrackets: ReadonlySet<RawToken>;
}

interface Conditional {
  /** The current arm is under `#if 0`, its own or an outer one. */
  isDead: boolean;
  readonly isInsideDead: boolean;
  hadLiveArm: boolean;
  /** The brackets opened in the current arm, when it is not the first live one. */
  open: RawToken[] | undefined;
}

export function isOpening(text: string): boolean {
  return text === "(" || text === "[" || text === "{";
}

export function isClosing(text: string): boolean {
  return text === ")" || text === "]" || text === "}";
}

export function sequencesOf(tokens: readonly RawToken[]): Sequences {
  const code: RawToken[] = [];
  const directives: RawToken[][] = [];
  const repeatedBrackets = new Set<RawToken>();
  const conditionals: Conditional[] = [];
  /** The unpaired brackets of each later arm that is being read, innermost last. */
  const laterArms: RawToken[][] = [];

  function follow(directive: readonly RawToken[]): void {
    const name = directive[1]?.text ?? "";
    if (/^if(?:n?def)?$/.test(name)) {
      const isInsideDead = conditionals.at(-1)?.isDead ?? false;
      conditionals.push({ isDead: true, isInsideDead, hadLiveArm: false, open: undefined });
    } else if (!/^(?:else|elif(?:n?def)?|endif)$/.test(name)) return;
    const conditional = conditionals.at(-1);
    if (!conditional) return;
    if (conditional.open) for (const bracket of laterArms.pop()!) repeatedBrackets.add(bracket);
    if (name === "endif") return void conditionals.pop();
    conditional.isDead = conditional.isInsideDead || (directive.length === 3 && directive[2]!.text === "0");
    conditional.open = conditional.hadLiveArm ? [] : undefined;
    if (conditional.open) laterArms.push(conditional.open);
    conditional.hadLiveArm ||= !conditional.isDead;
  }

  const written = tokens.filter((token) => token.kind !== "comment");
  for (let at = 0; at < written.length;) {
    const token = written[at++]!;
    const isDead = conditionals.at(-1)?.isDead;
    if (token.inDirective) {
      const directive = [token];
      while (written[at]?.inDirective && !written[at]!.startsLine) append(directive, written[at++]!);
      if (!isDead) directives.push(directive);
      follow(directive);
    } else if (!isDead) {
      append(code, token);
      const open = laterArms.at(-1);
      if (open && isOpening(token.text)) open.push(token);
      else if (open && isClosing(token.text) && !open.pop()) repeatedBrackets.add(token);
    }
  }
  return { code, directives, repeatedBrackets };
}

function append(sequence: RawToken[], token: RawToken): void {
  const last = sequence.at(-1);
  if (token.kind !== "string" || last?.kind !== "string") return void sequence.push(token);
  const { endLine, endColumn } = token;
  sequence[sequence.length - 1] = { ...last, text: `${last.text} ${token.text}`, endLine, endColumn };
}

/** For each bracket, the index of its partner. One left open ends where the enclosing brace or the file does. */
export function pairBrackets(tokens: readonly RawToken[]): Int32Array {
  const partners = new Int32Array(tokens.length).fill(-1);
  const open: number[] = [];
  const top = (): string => tokens[open.at(-1) ?? -1]?.text ?? "";
  for (const [at, { text }] of tokens.entries()) {
    if (isOpening(text)) open.push(at);
    if (!isClosing(text)) continue;
    while (text === "}" && open.length > 0 && top() !== "{") partners[open.pop()!] = at - 1;
    if (!["()", "[]", "{}"].includes(top() + text)) continue;
    partners[at] = open.pop()!;
    partners[partners[at]] = at;
  }
  for (const at of open) partners[at] = tokens.length;
  return partners;
}
