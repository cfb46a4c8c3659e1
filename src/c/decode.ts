/**
 * Bytes to text. Files do not name their encoding, so after the marks and UTF-8 the two-byte encodings are tried,
 * and kept only if the result looks like words of their script. The choice matters beyond columns: the second byte
 * of a Shift-JIS or GBK character may be 0x5C, which read alone would continue a `//` comment onto the next line.
 */
import { isAscii, isUtf8 } from "node:buffer";
import { lex } from "./raw-tokens.js";
import { limits } from "./limits.js";

export type Encoding = "utf-8" | "utf-16le" | "utf-16be" | "shift_jis" | "gbk" | "latin1";

/** `text` has no byte-order mark, and every line ends in `\n`. */
export type Decoded =
  | { readonly kind: "text"; readonly text: string; readonly encoding: Encoding }
  | { readonly kind: "skipped"; readonly reason: string };

const SNIFFED_BYTES = 8000;
const FOREIGN = /[^\p{ASCII}]/gu;

function count(text: string, pattern: RegExp): number {
  return text.match(pattern)?.join("").length ?? 0;
}

/** With a `path` that ends in `.h`, a C++ header is skipped too. */
export function decode(bytes: Uint8Array, path = ""): Decoded {
  if (bytes.length > limits.fileBytes) {
    return { kind: "skipped", reason: `the file is larger than the limit of ${limits.fileBytes / 2 ** 20} MiB` };
  }
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const wide = wideEncoding(buffer);
  const decoded = wide ? { text: new TextDecoder(wide).decode(buffer), encoding: wide } : decodeNarrow(buffer);
  let text = decoded.text.startsWith("\uFEFF") ? decoded.text.slice(1) : decoded.text;
  if (text.slice(0, SNIFFED_BYTES).includes("\0")) return { kind: "skipped", reason: "it is a binary file" };
  if (text.includes("\r")) text = text.replace(/\r\n?/g, "\n");
  if (text.startsWith("version https://git-lfs.github.com/spec/")) {
    return { kind: "skipped", reason: "it is a Git LFS pointer, not the file itself" };
  }
  if (/\.h$/i.test(path) && isCxx(text)) return { kind: "skipped", reason: "it is a C++ header" };
  return { kind: "text", text, encoding: decoded.encoding };
}

function wideEncoding(bytes: Buffer): "utf-16le" | "utf-16be" | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  const sample = bytes.subarray(0, SNIFFED_BYTES);
  if (bytes.length % 2 !== 0 || !sample.includes(0)) return undefined;
  // Without a mark, UTF-16 source shows as ASCII with a zero in every other byte.
  const zerosAt = (parity: number): number => sample.filter((byte, i) => byte === 0 && i % 2 === parity).length;
  const [even, odd] = [zerosAt(0), zerosAt(1)];
  if (Math.max(even, odd) < sample.length / 4 || Math.min(even, odd) > sample.length / 50) return undefined;
  return odd > even ? "utf-16le" : "utf-16be";
}

function decodeNarrow(bytes: Buffer): { text: string; encoding: Encoding } {
  if (isAscii(bytes)) return { text: bytes.toString("latin1"), encoding: "utf-8" };
  if (isUtf8(bytes)) return { text: bytes.toString("utf8"), encoding: "utf-8" };
  const lossy = bytes.toString("utf8");
  const stray = count(lossy, /\uFFFD/g);
  const valid = count(lossy, FOREIGN) - stray;
  if (valid >= stray * 4) return { text: lossy, encoding: "utf-8" };
  for (const encoding of ["shift_jis", "gbk"] as const) {
    const text = new TextDecoder(encoding).decode(bytes);
    if (looksEastAsian(text)) return { text, encoding };
  }
  return valid >= stray ? { text: lossy, encoding: "utf-8" } : { text: bytes.toString("latin1"), encoding: "latin1" };
}

/** Latin-1 read as pairs gives lone characters inside ASCII words; GBK read as Shift-JIS gives half-width kana. */
function looksEastAsian(text: string): boolean {
  const foreign = count(text, FOREIGN);
  const invalid = count(text, /[\uFFFD\uE000-\uF8FF]/g);
  const halfWidth = count(text, /[\uFF61-\uFF9F]/g);
  const insideWords = count(
    text,
    /(?<=[A-Za-z])[^\p{ASCII}]{1,3}(?=\p{ASCII})|(?<=\p{ASCII})[^\p{ASCII}](?=[A-Za-z])/gu,
  );
  return invalid * 50 < foreign && (halfWidth + insideWords) * 3 < foreign;
}

const CXX_HINT = /^[ \t]*(?:(?:class|namespace|using)[ \t]+\w|template[ \t]*<|(?:public|private|protected):)/m;
const CXX_TOKENS = /(?:^|[;{}] )(?:class \w+ (?:\w+ )?[{:]|namespace (?:\w+ )?\{|template <|using namespace )/;

/** A header that tests `__cplusplus` means to serve both languages. */
function isCxx(text: string): boolean {
  if (!CXX_HINT.test(text) || text.includes("__cplusplus")) return false;
  const code = lex(text).filter((token) => !token.inDirective && token.kind !== "comment" && token.kind !== "string");
  return CXX_TOKENS.test(code.map((token) => token.text).join(" "));
}
