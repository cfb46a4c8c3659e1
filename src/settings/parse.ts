import { isMap, isNode, isScalar, isSeq, LineCounter, parseDocument, visit, type Document } from "yaml";
import { decode } from "../c/decode.js";
import { InputError } from "../source/input-error.js";
import { meaningMistakes, mistakesOf, type Mistake } from "./mistakes.js";
import { settingsOf } from "./resolve.js";
import { settingsFile } from "./schema.js";
import type { Settings } from "./settings.js";

const MOST_BYTES = 256 * 1024;
const MOST_MISTAKES_SHOWN = 20;
const QUOTE_HINT = "put quotes round a value that starts with `*`, `!`, `%`, `[` or `&`, or that holds `: `";
const FROM_MISSING_QUOTES = /^(?:BAD_SCALAR_START|BLOCK_AS_IMPLICIT_KEY|TAG_RESOLVE_FAILED|UNEXPECTED_TOKEN)$/;

interface Complaint {
  readonly offset: number;
  readonly text: string;
}

/** Throws an `InputError` that has one line for each mistake. */
export function parseSettings(bytes: Uint8Array, ruleIds: readonly string[], path: string): Settings {
  if (bytes.length > MOST_BYTES) throw new InputError(`${path}: larger than the limit of ${MOST_BYTES / 1024} KiB`);
  const decoded = decode(bytes);
  if (decoded.kind === "skipped") throw new InputError(`${path}: cannot be read, as ${decoded.reason}`);
  const lineCounter = new LineCounter();
  const failure = (complaints: readonly Complaint[]): InputError => {
    const lines = complaints
      .toSorted((a, b) => a.offset - b.offset)
      .map(({ offset, text }) => `${path}:${lineCounter.linePos(offset).line || 1}: ${text}`);
    const rest = lines.splice(MOST_MISTAKES_SHOWN);
    return new InputError([...lines, ...(rest.length > 0 ? [`and ${rest.length} more`] : [])].join("\n"));
  };

  let document: Document;
  let written: unknown;
  try {
    document = parseDocument(decoded.text, { lineCounter, prettyErrors: false, stringKeys: true });
    const complaint = syntaxComplaint(document, decoded.text);
    if (complaint) throw failure([complaint]);
    written = document.toJS();
  } catch (error) {
    // The library throws on aliases that multiply, and on nesting that exhausts the stack.
    if (error instanceof InputError) throw error;
    throw new InputError(`${path}: not valid YAML: ${error instanceof Error ? error.message : String(error)}`);
  }

  const parsed = settingsFile.safeParse(withoutEmptySections(written), { reportInput: true });
  const mistakes = parsed.success
    ? meaningMistakes(parsed.data, ruleIds)
    : parsed.error.issues.flatMap((issue) => mistakesOf(issue));
  if (parsed.success && mistakes.length === 0) return settingsOf(parsed.data);
  throw failure(mistakes.map((mistake) => ({ offset: offsetOf(document, mistake), text: sentenceOf(mistake) })));
}

/** Only the first, since one slip in YAML sets off many. */
function syntaxComplaint(document: Document, text: string): Complaint | undefined {
  const [first] = [...document.errors, ...document.warnings];
  if (first) {
    const [offset] = first.pos;
    if (first.code === "DUPLICATE_KEY") {
      return { offset, text: `\`${/^[^:\n]*/.exec(text.slice(offset))![0]}\` is given twice` };
    }
    const problem = first.code === "MULTIPLE_DOCS" ? "a second document starts here" : first.message;
    return {
      offset,
      text: `not valid YAML: ${problem}${FROM_MISSING_QUOTES.test(first.code) ? `; ${QUOTE_HINT}` : ""}`,
    };
  }
  let complaint: Complaint | undefined;
  const anchors = new Set<string | undefined>();
  visit(document, {
    Value: (_, node) => void anchors.add(node.anchor),
    Alias(_, { source, range }) {
      if (anchors.has(source)) return;
      complaint ??= { offset: range?.[0] ?? 0, text: `not valid YAML: \`*${source}\` names no anchor; ${QUOTE_HINT}` };
    },
  });
  return complaint;
}

/** A section whose entries are all commented out reads as null, and means nothing. */
function withoutEmptySections(written: unknown): unknown {
  if (written === null) return {};
  if (typeof written !== "object" || Array.isArray(written)) return written;
  return Object.fromEntries(
    Object.entries(written).filter(([key, value]) => value !== null || !(key in settingsFile.shape)),
  );
}

/** Where the last key of the path that the file has is written. */
function offsetOf(document: Document, { path }: Mistake): number {
  let node: unknown = document.contents;
  let offset = document.contents?.range?.[0] ?? 0;
  for (const key of path) {
    const pair = isMap(node) ? node.items.find((each) => isScalar(each.key) && each.key.value === key) : undefined;
    node = isSeq(node) ? node.items[Number(key)] : pair?.value;
    const place = pair ? pair.key : node;
    if (isNode(place)) offset = place.range?.[0] ?? offset;
  }
  return offset;
}

function sentenceOf({ path, problem }: Mistake): string {
  const key = path.map((part) => (typeof part === "number" ? `[${part}]` : `.${String(part).slice(0, 80)}`)).join("");
  return `${key ? `\`${key.slice(1)}\`` : "the file"} ${problem}`;
}
