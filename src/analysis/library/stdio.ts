/** Streams, formatted input and output, and logging. */
import type { LibraryModel } from "./model.js";
import {
  closes,
  creates,
  DESCRIPTOR,
  fillsString,
  FIRST_ARGUMENT,
  formats,
  IN_OUT,
  KEPT,
  LINKED,
  NO_MEMORY,
  NOT_FOUND,
  NOT_NEGATIVE,
  NULL_ON_ERROR,
  OBJECT,
  optional,
  OUT,
  OUT_STRING,
  status,
  STRING,
  takes,
  TEXT,
  upTo,
  VALUE,
  withListTwin,
  type Row,
} from "./shorthand.js";

const CHARACTER: LibraryModel = { result: { kind: "range", min: -1, max: 255, input: true } };
const ITEMS = { product: [1, 2] } as const;

const streams: Row[] = [
  ["fopen fopen64", creates("stream", NULL_ON_ERROR, STRING, STRING)],
  ["tmpfile", creates("stream", NULL_ON_ERROR)],
  ["fdopen _fdopen", creates("stream", NO_MEMORY, { handle: true, escapes: true, keptOnFailure: true }, STRING)],
  ["fmemopen", creates("stream", NO_MEMORY, KEPT, VALUE, STRING)],
  ["open_memstream", creates("stream", NO_MEMORY, LINKED, LINKED)],
  // A failed `freopen` closes the stream, so it is no longer followed.
  ["freopen", takes(optional(STRING), STRING, { ...OBJECT, escapes: true })],
  ["fclose", closes("stream")],
  ["popen _popen", creates("command", NULL_ON_ERROR, STRING, STRING)],
  ["pclose _pclose", closes("command")],
  ["fflush", takes(optional(OBJECT))],
  [
    "feof ferror clearerr rewind fileno ftell ftello flockfile funlockfile ftrylockfile setlinebuf fgetwc",
    takes(OBJECT),
  ],
  ["fseek fseeko", takes(OBJECT, VALUE, VALUE)],
  ["fgetpos", takes(OBJECT, OUT)],
  ["fsetpos", takes(OBJECT, IN_OUT)],
  ["setbuf setvbuf", takes(OBJECT, KEPT, VALUE, VALUE)],
  ["fgetc getc getc_unlocked", { ...CHARACTER, parameters: [OBJECT] }],
  ["getchar getchar_unlocked", CHARACTER],
  ["fputc putc putc_unlocked ungetc fputwc", takes(VALUE, OBJECT)],
  ["putchar putchar_unlocked", takes(VALUE)],
  ["fputs", takes(STRING, OBJECT)],
  ["fputws", takes(TEXT, OBJECT)],
  ["puts remove", takes(STRING)],
  ["perror", takes(optional(STRING))],
  ["fgets", { ...takes(fillsString(1), VALUE, OBJECT), result: FIRST_ARGUMENT, failure: NOT_FOUND }],
  ["fgetws", { ...takes(OUT, VALUE, OBJECT), result: FIRST_ARGUMENT, failure: NOT_FOUND }],
  // No buffer is large enough for it.
  [
    "gets",
    { ...takes({ ...OUT_STRING, extent: 2 ** 30, mayStopEarly: true }), result: FIRST_ARGUMENT, failure: NOT_FOUND },
  ],
  // The buffer is reallocated in place, even by a call that fails.
  ["getline", { ...takes(LINKED, IN_OUT, OBJECT), result: { kind: "range", min: -1 } }],
  ["getdelim", { ...takes(LINKED, IN_OUT, VALUE, OBJECT), result: { kind: "range", min: -1 } }],
  [
    "fread",
    {
      ...takes({ ...OUT, extent: ITEMS, mayStopEarly: true }, VALUE, VALUE, OBJECT),
      result: { ...upTo(2), input: true },
    },
  ],
  ["fwrite", { ...takes({ access: "read", extent: ITEMS }, VALUE, VALUE, OBJECT), result: upTo(2) }],
  ["rename", status(STRING, STRING)],
  ["tmpnam", takes(optional(OUT_STRING))],
  ["tempnam", creates("memory", NULL_ON_ERROR, optional(STRING), optional(STRING))],
];

/** The `err` family prints only the cause when the format is null. */
function complains(model: LibraryModel): LibraryModel {
  return { ...model, parameters: model.parameters!.map((each) => (each === STRING ? optional(each) : each)) };
}

const formatted: Row[] = [
  ...withListTwin("printf", "vprintf", formats("printf")),
  ...withListTwin("fprintf", "vfprintf", formats("printf", OBJECT)),
  ...withListTwin("dprintf", "vdprintf", formats("printf", DESCRIPTOR)),
  ...withListTwin("sprintf", "vsprintf", { ...formats("printf", OUT_STRING), intrinsic: "sprintf" }),
  ...withListTwin("snprintf", "vsnprintf", {
    ...formats("printf", optional(fillsString(1)), VALUE),
    intrinsic: "snprintf",
  }),
  ...withListTwin("asprintf", "vasprintf", {
    ...formats("printf", { ...OUT, acquires: { family: "memory" } }),
    result: NOT_NEGATIVE,
    failure: { returns: -1, cause: "memory" },
  }),
  ...withListTwin("scanf", "vscanf", formats("scanf")),
  ...withListTwin("fscanf", "vfscanf", formats("scanf", OBJECT)),
  ...withListTwin("sscanf", "vsscanf", formats("scanf", STRING)),
  ...withListTwin("syslog", "vsyslog", formats("printf", VALUE)),
  ...withListTwin("warn warnx", "vwarn vwarnx", complains(formats("printf"))),
  ...withListTwin("err errx", "verr verrx", { ...complains(formats("printf", VALUE)), noreturn: true }),
  ["openlog", takes(KEPT, VALUE, VALUE)],
  ["closelog setlogmask", takes(VALUE)],
];

export const stdio: readonly Row[] = [...streams, ...formatted];
