/** A Bloom filter of a file's words, as text. It tells which files may mention a name without reading them again. */

const BYTES_OF_SOURCE_FOR_A_BYTE = 48;
const SMALLEST = 32;
const PROBES = 3;

const IS_WORD = Uint8Array.from({ length: 256 }, (_, code) =>
  Number(code > 127 || /[\w$]/.test(String.fromCharCode(code))),
);

function forEachWord(bytes: Uint8Array, visit: (hash: number) => void): void {
  let hash = 0;
  for (let at = 0; at <= bytes.length; at++) {
    const code = at < bytes.length ? bytes[at]! : 0;
    if (IS_WORD[code]) hash = Math.imul(hash ^ code, 0x01000193) | 0;
    else if (hash !== 0) {
      visit(hash);
      hash = 0;
    }
  }
}

function bitOf(hash: number, probe: number, filter: Uint8Array): number {
  return (Math.imul(hash ^ (hash >>> 15), 0x9e3779b1 + probe * 0x3c6ef372) >>> 4) % (filter.length * 8);
}

export function wordFilterOf(text: string): string {
  const filter = Buffer.alloc(SMALLEST + Math.floor(text.length / BYTES_OF_SOURCE_FOR_A_BYTE));
  forEachWord(Buffer.from(text), (hash) => {
    for (let probe = 0; probe < PROBES; probe++) {
      const bit = bitOf(hash, probe, filter);
      filter[bit >> 3]! |= 1 << (bit & 7);
    }
  });
  return filter.toString("base64");
}

/** The test is given a filter's decoded bytes. */
export function testFor(word: string): (filter: Uint8Array) => boolean {
  let hash = 0;
  forEachWord(Buffer.from(word), (found) => (hash = found));
  return (filter) => {
    for (let probe = 0; probe < PROBES; probe++) {
      const bit = bitOf(hash, probe, filter);
      if ((filter[bit >> 3]! & (1 << (bit & 7))) === 0) return false;
    }
    return true;
  };
}
