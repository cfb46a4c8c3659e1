import type { Check } from "../analysis/check.js";
import type { AccessEvent, Path } from "../analysis/events.js";
import { present, type Factor } from "../analysis/scoring/factors.js";
import { unconverted } from "../analysis/values/arithmetic.js";
import { weaker, type Evidence } from "../analysis/values/story.js";
import { add, constant, isConstant, scale, subtract, type Term } from "../analysis/values/term.js";
import { factorsOfValue } from "./common-factors.js";

interface Buffer {
  readonly name: () => string;
  readonly offset: Term;
  readonly capacity: Term;
  readonly stride?: number | undefined;
  /** It may be part of a larger object. */
  readonly isMember?: boolean;
  readonly origin?: { readonly time: number; readonly story: Evidence["story"] } | undefined;
}

/** Input that nothing has bounded, as opposed to a bound that is merely wrong. */
const HUGE = 1n << 20n;

/** `excess` is how many bytes of the access lie outside. Undefined unless something says that it gets above 0. */
function groundsFor(
  path: Path,
  excess: Term,
  { size }: AccessEvent,
  offset: Term,
  isBefore: boolean,
): { readonly evidence: Evidence | undefined; readonly factors: readonly Factor[] } | undefined {
  const { min, max, minBy, maxBy: evidence } = path.bounds(excess);
  if (max <= 0n) return undefined;
  const certain = min > 0n ? { evidence: minBy, factors: [] } : undefined;
  // A buffer that might be empty is no evidence about a fixed offset.
  if ((certain && minBy?.kind !== "assumed") || (isConstant(offset) && size && isConstant(size))) return certain;
  if (evidence?.kind === "loop" || evidence?.failure) return { evidence, factors: [] };
  if (evidence?.kind === "input") return { evidence, factors: present({ "possible-value": max >= HUGE }) };
  if (evidence?.kind !== "test") return certain;
  // A test that lets exactly one element too many through is a slip; a looser one guards something else.
  const element = size && isConstant(size) ? size.constant : 1n;
  return {
    evidence,
    factors: max === element ? ["edge-of-test", ...present({ "before-start": isBefore })] : ["loose-test"],
  };
}

function describeAccess(
  path: Path,
  { size, write, via, isCapacity }: AccessEvent,
  buffer: Buffer,
  isBefore: boolean,
): string {
  const exact = (term: Term | undefined): bigint | undefined => {
    const bounds = term && path.bounds(unconverted(term));
    return bounds && bounds.min === bounds.max ? bounds.min : undefined;
  };
  const [bytes, capacity] = [exact(size), exact(buffer.capacity)];
  const { min, max } = path.bounds(buffer.offset);
  const offset = isBefore ? min : max;
  const isShown = -HUGE < offset && offset < HUGE && (capacity !== undefined || min === max);
  const side = isBefore ? "before the start" : "past the end";
  const stride = buffer.stride ? BigInt(buffer.stride) : bytes;
  const within = stride && ((offset % stride) + stride) % stride;
  if (
    !via &&
    bytes &&
    stride &&
    isShown &&
    capacity !== undefined &&
    capacity % stride === 0n &&
    within !== undefined &&
    within + bytes <= stride
  ) {
    const count = capacity / stride;
    return `Index ${(offset - within) / stride} is ${write ? "written" : "read"} ${side} of \`${buffer.name()}\`, which has ${count} element${count === 1n ? "" : "s"}`;
  }
  const verb = `${isCapacity ? "may write" : write ? "writes" : "reads"}`;
  const amount =
    bytes && bytes < HUGE
      ? ` ${bytes} byte${bytes === 1n ? "" : "s"}${isShown && offset !== 0n ? ` at offset ${offset}` : ""},`
      : "";
  const holds = capacity === undefined ? "" : `, which holds ${capacity} byte${capacity === 1n ? "" : "s"}`;
  return `${via ? `\`${via.callee}\`` : "This"} ${verb}${amount} ${side} of \`${buffer.name()}\`${holds}`;
}

function checkAgainst(event: AccessEvent, size: Term, buffer: Buffer, path: Path): void {
  const { at, text, via, write } = event;
  const offset = unconverted(buffer.offset);
  const beyond = subtract(add(offset, unconverted(size)), unconverted(buffer.capacity));
  const source = [size.source, buffer.capacity.source].reduce(weaker, offset.source);
  for (const [distance, isBefore] of [
    [beyond, false],
    [scale(offset, -1n), true],
  ] as const) {
    const excess = { ...distance, source: isBefore ? offset.source : source };
    const grounds = groundsFor(path, excess, event, offset, isBefore);
    if (!grounds) continue;
    const { evidence } = grounds;
    const spansMembers = event.spansMembers && buffer.isMember;
    const story = () => [...(buffer.origin?.story() ?? []), ...(evidence?.story() ?? [])];
    const stride = BigInt(buffer.stride ?? (!via && isConstant(size) && size.constant > 0n ? size.constant : 1n));
    const isIndex = offset.parts.every(({ factor }) => factor % stride === 0n);
    const index = {
      constant: (offset.constant - (offset.constant < 0n ? stride - 1n : 0n)) / stride,
      parts: offset.parts.map(({ atom, factor }) => ({ atom, factor: factor / stride })),
    };
    path.suspect({
      at,
      subject: `${buffer.name()} ${via?.callee ?? text()}`,
      mistake: `access ${at.column}`,
      message: describeAccess(path, event, { ...buffer, offset }, isBefore),
      cause: { time: evidence?.time ?? (event.pointer ? (buffer.origin?.time ?? 0) : path.time), story },
      outcome: `the ${write ? "write" : "read"} leaves \`${buffer.name()}\``,
      sequel: via?.story,
      requires: [{ operator: ">", difference: excess }],
      show: via
        ? isConstant(size)
          ? []
          : [{ text: () => "bytes", value: size }]
        : isIndex
          ? [{ text: () => "index", value: index }]
          : [],
      cwe: write ? 787 : 125,
      causeAt: evidence?.story()[0]?.at ?? at,
      evidence,
      factors: [
        ...grounds.factors,
        ...factorsOfValue(evidence, via),
        ...(event.doubt ? [event.doubt] : []),
        ...present({ "spans-members": spansMembers, "length-by-habit": event.habitualExtent }),
      ],
      factorsGiven: ({ always, choosesInLoop, testsData }) =>
        present({
          "guarded-access": testsData && evidence?.kind !== "input" && (!always || evidence?.kind === "test"),
          "callee-extent": via?.isInexact,
          "index-of-round": choosesInLoop && evidence?.kind !== "loop" && evidence?.kind !== "input",
        }),
    });
  }
}

export const bufferOverflow: Check = {
  rule: {
    id: "buffer-overflow",
    summary: "Memory is accessed before the start or past the end of its object",
    description: `Reports an index, pointer arithmetic, a cast to a larger type, or a call such as \`memcpy\`, \`strcpy\`,
\`sprintf\`, \`read\` or \`scanf\` that leaves a stack, static or heap object. Sizes and string lengths may be symbolic,
as in \`malloc(strlen(s))\` followed by \`strcpy\`.

There must be evidence for the bad value: a constant, a counting loop's bound, a test that is off by one, or a
source with a known range. Input that nothing bounds is a warning, as are a 64-bit number printed into too few
characters and a length that only the habit of callers ties to its pointer. An index about which nothing is known is left
alone, and so is a trailing array member, which is often allocated longer than declared.`,
    advice: "Make the buffer larger, or bound the index or length by its size.",
    cwe: 119,
    examples: {
      bad: `int sum_of_squares(void) {
  int squares[100];
  int sum = 0;
  for (int i = 0; i <= 100; i++) {
    squares[i] = i * i;
    sum += i * i;
  }
  return sum + squares[0];
}
`,
      good: `int sum_of_squares(void) {
  int squares[100];
  int sum = 0;
  for (int i = 0; i < 100; i++) {
    squares[i] = i * i;
    sum += i * i;
  }
  return sum + squares[0];
}
`,
    },
  },

  onAccess(event, path) {
    const { address, size, region, text } = event;
    if (!size || event.provenInBounds) return;
    const target = path.targetOf(address);
    if (target?.released) return;
    if (region) {
      const offset = { ...subtract(address, region.start), source: address.source };
      const array = {
        name: region.text,
        offset,
        capacity: constant(region.size),
        stride: region.stride,
        origin: target?.origin,
        isMember: true,
      };
      checkAgainst(event, size, array, path);
    }
    const habit = event.habitualExtent;
    const capacity = target?.size ?? habit?.size;
    if (!target || !capacity) return;
    const name = (): string => target.name || (target.acquired?.name ?? text)();
    const origin = habit ? { time: 0, story: habit.story } : target.origin;
    checkAgainst(event, size, { name, offset: target.offset, capacity, origin }, path);
  },
};
