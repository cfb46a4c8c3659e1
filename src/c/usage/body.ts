/**
 * Reads what a function's tokens do with a variable, by their neighbours alone. It needs no header and is quick enough
 * for a whole repository. It is right for the usual ways to write a test, a use and a hand-over, which is all that
 * counting takes.
 */
import type { RawToken } from "../raw-tokens.js";
import type { Fate, LaterCall, Treatment } from "./usage.js";

const ASSERTION = /assert|^BUG_ON|^ABORT_IF/i;
/** Such as `IS_ERR(p)` and `unlikely(p)`. */
const TESTER = /likely$|^IS_|null|^(?:if|while)$/i;
const STORED: Fate = { treatment: "passed on", isKept: true, givenTo: [] };

export class Body {
  /** For each token, the `(` around it, and how many braces are. */
  private readonly opener: number[] = [];
  private readonly depth: number[] = [];
  private readonly closer = new Map<number, number>();

  /** `tokens` run from the body's `{` to its `}`. */
  constructor(readonly tokens: readonly RawToken[]) {
    const open: number[] = [];
    let depth = 0;
    tokens.forEach(({ text }, at) => {
      if (text === ")") this.closer.set(open.pop() ?? -1, at);
      depth += text === "{" ? 1 : text === "}" ? -1 : 0;
      this.opener.push(open.at(-1) ?? -1);
      this.depth.push(depth);
      if (text === "(") open.push(at);
    });
  }

  text(at: number): string {
    return this.tokens[at]?.text ?? "";
  }

  isName(at: number): boolean {
    return this.tokens[at]?.kind === "identifier";
  }

  isMember(at: number): boolean {
    return this.text(at - 1) === "." || this.text(at - 1) === "->";
  }

  /** The first mention of the name follows a type. */
  declares(name: string): boolean {
    let at = this.tokens.findIndex(({ text }, index) => text === name && !this.isMember(index)) - 1;
    while (this.text(at) === "*") at--;
    const before = this.tokens[at];
    if (before?.text === ",") return this.opener[at]! < 0;
    return (
      before?.kind === "identifier" || (before?.kind === "keyword" && !/^(?:return|else|sizeof|do)$/.test(before.text))
    );
  }

  /** Where each argument starts and ends, for the call whose `(` is at `open`. */
  argumentsAt(open: number): [start: number, end: number][] {
    const spans: [number, number][] = [];
    const close = this.closer.get(open) ?? open;
    for (let [start, at] = [open + 1, open + 1]; at <= close && close > open + 1; at++) {
      if (at < close && (this.text(at) !== "," || this.opener[at] !== open)) continue;
      spans.push([start, at]);
      start = at + 1;
    }
    return spans;
  }

  /** The token before an operand, and before any cast of it. */
  private before(start: number): number {
    if (this.text(start - 1) !== ")" || this.text(start - 2) !== "*") return start - 1;
    let at = start - 2;
    while (at > 0 && this.text(at) !== "(") at--;
    return at - 1;
  }

  private isAsserted(at: number): boolean {
    const open = this.opener[at] ?? -1;
    return open >= 0 && (ASSERTION.test(this.text(open - 1)) || this.isAsserted(open));
  }

  /** What the expression from `start` up to `end` is used for, where it stands. */
  private useOf(start: number, end: number): Treatment | "argument" {
    const at = this.before(start);
    const [before, after] = [this.text(at), this.text(end)];
    if (this.text(this.opener[start]! - 1) === "sizeof" || before === "sizeof") return "unused";
    if (after === "->" || after === "[" || (before === "*" && !this.isName(at - 1) && after !== "(")) return "untested";
    const isWhole = before === "(" && after === ")";
    const other = /^[=!]=$/.test(after) ? this.text(end + 1) : /^[=!]=$/.test(before) ? this.text(at - 1) : undefined;
    if (other !== undefined && !/null|^0$/i.test(other)) return "unused";
    const isCondition =
      other !== undefined ||
      [before, after].some((text) => text === "&&" || text === "||") ||
      before === "!" ||
      after === "?";
    if (
      isCondition ||
      (isWhole && TESTER.test(this.text(at - 1))) ||
      (before === ";" && after === ";" && this.opener[start]! >= 0)
    )
      return this.isAsserted(start) ? "untested" : "tested";
    if ((before === "return" || before === "=") && /^[;,})]$/.test(after)) return "passed on";
    if (/^[(,]$/.test(before) && /^[,)]$/.test(after) && this.isName(this.opener[start]! - 1))
      return this.isAsserted(start) ? "untested" : "argument";
    return isWhole ? this.useOf(at, end + 1) : "unused";
  }

  /** `spelling` is a variable, or a chain of members such as `s->name`. */
  fateOf(spelling: readonly string[], from: number): Fate {
    let treatment: Treatment = "unused";
    let isKept = spelling.length > 1 || !this.declares(spelling[0]!);
    const givenTo: LaterCall[] = [];
    for (let at = from; at < this.tokens.length; at++) {
      if (!spelling.every((text, i) => this.text(at + i) === text) || this.isMember(at)) continue;
      const end = at + spelling.length;
      const start = this.text(at - 1) === "&" && /^[,);]$/.test(this.text(end)) ? at - 1 : at;
      // From here on it is another value, and a use in this statement may be what took the old one over.
      if (
        this.text(end) === "=" &&
        this.text(at - 1) !== "*" &&
        !/^(?:NULL|0)$/.test(this.text(end + 1)) &&
        at > from
      ) {
        isKept = true;
        break;
      }
      const use = this.useOf(start, end);
      if (use === "argument") {
        const open = this.opener[at]!;
        const index = this.argumentsAt(open).findIndex(([, last]) => at < last);
        givenTo.push({ callee: this.text(open - 1), index, isNested: this.depth[at]! > this.depth[from]! });
      }
      isKept ||= use === "passed on";
      if ((treatment === "unused" || treatment === "passed on") && use !== "argument" && use !== "unused")
        treatment = use;
    }
    return { treatment: treatment === "unused" && givenTo.length > 0 ? "untested" : treatment, isKept, givenTo };
  }

  /** For the call whose name is at `at`. */
  fateOfResult(at: number): Fate {
    const end = (this.closer.get(at + 1) ?? at) + 1;
    const sign = this.before(at);
    if (this.text(sign) !== "=") {
      const use = this.useOf(at, end);
      return {
        treatment: use === "argument" ? "untested" : use,
        isKept: use !== "unused" || this.text(end) !== ";",
        givenTo: [],
      };
    }
    let start = sign - 1;
    while (this.isMember(start) && this.isName(start - 2)) start -= 2;
    const isThroughPointer = this.text(start - 1) === "*" && /^[;{}()]$/.test(this.text(start - 2));
    if (!this.isName(start) || this.isMember(start) || isThroughPointer) return STORED;
    const fate = this.fateOf(
      this.tokens.slice(start, sign).map(({ text }) => text),
      end,
    );
    const isTestedAtOnce = this.text(start - 1) === "(" && this.useOf(start, end) === "tested";
    return isTestedAtOnce ? { ...fate, treatment: "tested" } : fate;
  }
}
