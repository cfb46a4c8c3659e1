/**
 * What a macro's name says about the build that defines it: its operating system, processor or compiler. Names are read
 * word by word, so a project's `TARGET_NETBSD` means what `__NetBSD__` does.
 */
import { remember } from "../../common/collections.js";

const ASPECTS = ["system", "processor", "compiler"] as const;
type Aspect = (typeof ASPECTS)[number];

/** For each aspect that a name speaks of, the choices that it allows. */
type Platform = ReadonlyMap<Aspect, readonly string[]>;

const BSD = "freebsd openbsd netbsd dragonfly apple";
const UNIX = `${BSD} linux solaris aix hpux zos haiku qnx cygwin hurd emscripten`;

/** Choices, and the words that mean one of them. A word with `?` has other meanings too. */
const WORDS: Readonly<Record<Aspect, Readonly<Record<string, string>>>> = {
  system: {
    linux: "linux android",
    windows: "win? win32 win64 windows winnt wince winsock mingw mingw32 mingw64 msc? msvc",
    apple: "apple darwin macos macosx osx iphone mac? mach? ios?",
    freebsd: "freebsd",
    openbsd: "openbsd",
    netbsd: "netbsd",
    dragonfly: "dragonfly dragonflybsd",
    solaris: "solaris sunos illumos sun?",
    aix: "aix",
    hpux: "hpux",
    zos: "zos mvs? os390",
    haiku: "haiku",
    qnx: "qnx qnxnto",
    cygwin: "cygwin",
    hurd: "hurd",
    emscripten: "emscripten",
    vms: "vms? openvms",
    vxworks: "vxworks",
    dos: "msdos dos?",
    os2: "os2",
    os400: "os400",
    amiga: "amiga amigaos",
    [BSD]: "bsd?",
    [UNIX]: "unix? posix?",
  },
  processor: {
    x64: "x64 amd64",
    i386: "i386 i686 ix86",
    "x64 i386": "x86",
    arm64: "arm64 aarch64",
    arm32: "arm32 armv7",
    "arm32 arm64": "arm?",
    riscv: "riscv riscv32 riscv64",
    powerpc: "powerpc powerpc64 ppc ppc64",
    mips: "mips mips64",
    s390: "s390 s390x",
    sparc: "sparc sparc64",
    loongarch: "loongarch loongarch64",
    xtensa: "xtensa",
    avr: "avr",
  },
  compiler: {
    "gcc clang intel": "gnuc gcc? mingw mingw32 mingw64",
    clang: "clang",
    intel: "intel? icc?",
    msvc: "msc? msvc",
    borland: "borland borlandc",
    watcom: "watcom watcomc",
    sunpro: "sunpro",
    iar: "iar iccarm",
    xlc: "xlc ibmc",
    tcc: "tinyc",
  },
};

/** Predefined names whose words alone would say too little. */
const READ_AS: Readonly<Record<string, string>> = {
  __arm__: "arm32",
  _M_ARM: "arm32",
  _MSC_VER: "msvc",
  __INTEL_COMPILER: "intel",
};

/** After one of these, or alone, a word with other meanings names a platform. */
const QUALIFIER = /^(?:os|target|platform|sys|system|host|arch|cpu|compiler|cc|config|build|is|on|for)$/;
const NEGATION = /^(?:no|not|non|without|disabled?)$/;

/** What the compiler defines for a system, where the default's macros do not say it already. */
const SYSTEM_MACROS: Readonly<Record<string, string>> = {
  windows: "_WIN32",
  apple: "__APPLE__",
  freebsd: "__FreeBSD__",
  openbsd: "__OpenBSD__",
  netbsd: "__NetBSD__",
  solaris: "__sun",
  aix: "_AIX",
};

/** The macros of the default targets, which headers test even where a file does not. */
export const TARGET_MACROS: readonly string[] = `__linux__ __linux __gnu_linux__ __unix__ __unix _WIN32 _WIN64
  __MINGW32__ __MINGW64__ __x86_64__ __x86_64 __amd64__ __amd64 __i386__ __i386`.split(/\s+/);

const platforms = new Map<string, Platform>();
let meanings: Map<string, [Aspect, string[]][]> | undefined;

function meaningsOf(word: string): readonly [Aspect, string[]][] {
  if (!meanings) {
    meanings = new Map();
    for (const aspect of ASPECTS)
      for (const [choices, words] of Object.entries(WORDS[aspect]))
        for (const each of words.split(" ")) remember(meanings, each, () => []).push([aspect, choices.split(" ")]);
  }
  return meanings.get(word) ?? [];
}

function platformOf(name: string): Platform {
  return remember(platforms, name, () => {
    const spelled = Object.hasOwn(READ_AS, name) ? READ_AS[name]! : name.toLowerCase().replace("x86_64", "x64");
    const words = spelled.split("_").filter((word) => word !== "");
    const platform = new Map<Aspect, string[]>();
    if (words.some((word) => NEGATION.test(word))) return platform;
    words.forEach((word, index) => {
      const isQualified = words.length === 1 || QUALIFIER.test(words[index - 1] ?? "");
      for (const [aspect, choices] of [...meaningsOf(word), ...(isQualified ? meaningsOf(`${word}?`) : [])])
        remember(platform, aspect, () => []).push(...choices);
    });
    return platform;
  });
}

export function namesPlatform(name: string): boolean {
  return platformOf(name).size > 0;
}

function differIn(aspect: Aspect, one: string, other: string): boolean {
  const [ours, theirs] = [platformOf(one).get(aspect), platformOf(other).get(aspect)];
  return ours !== undefined && theirs !== undefined && !ours.some((each) => theirs.includes(each));
}

/** Whether, by their names, no build defines both. */
export function areRivals(one: string, other: string): boolean {
  return ASPECTS.some((aspect) => differIn(aspect, one, other));
}

/** A project may mean anything by a name of its own, and one compiler may pose as another. */
export function areCertainRivals(one: string, other: string): boolean {
  const areReserved = [one, other].every((name) => /^_[A-Z_]/.test(name));
  return areReserved && (differIn("system", one, other) || differIn("processor", one, other));
}

/** `_WIN32` for `OS_WIN`. */
export function systemMacroOf(name: string): string | undefined {
  const systems = new Set(platformOf(name).get("system"));
  return systems.size === 1 ? SYSTEM_MACROS[[...systems][0]!] : undefined;
}
