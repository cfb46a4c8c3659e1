import type { Finding } from "../../src/finding/finding.js";
import type { Report } from "../../src/finding/report.js";

export const sources = {
  "conf/conf.c": `#include <stdio.h>
#include "conf.h"

/* Reads one "key = value" line.
   Returns -1 when the file is <empty>. */
int conf_load(const char *path, struct conf *out, int flags)
{
\tchar *line = make_buffer(128);
\tFILE *file = fopen(path, "r");
\tif (file == NULL) {
\t\treturn -1;
\t}
\tout->width = 80 / out->columns;
\tfree(line);
\treturn fclose(file);
}
`,
  "util/memory.c": `#include <stdlib.h>

char *make_buffer(size_t size)
{
    return calloc(1, size);
}
`,
};

const place = { file: "conf/conf.c", function: "conf_load" };

export const leak: Finding = {
  ...place,
  rule: "memory-leak",
  severity: "error",
  message: "the memory in `line` is leaked",
  line: 11,
  column: 3,
  fingerprint: "0f1e2d3c",
  cwe: 401,
  advice: "Release it on every way out of the function.",
  values: { file: "NULL" },
  trace: [
    { file: "util/memory.c", line: 5, column: 12, message: "`calloc` allocates memory" },
    { file: "conf/conf.c", line: 8, column: 15, message: "`make_buffer` returns it to `line`" },
    { file: "conf/conf.c", line: 10, message: "`file` is null" },
    { file: "conf/conf.c", line: 11, column: 3, message: "the function returns, and `line` is lost" },
  ],
  fix: {
    description: "Release `line` first",
    edits: [{ line: 11, column: 3, endLine: 11, endColumn: 3, text: "free(line);\n\t\t" }],
  },
};

export const unvalidated: Finding = {
  ...place,
  rule: "module-boundary",
  severity: "warning",
  message: "`out` is dereferenced without being validated",
  line: 13,
  column: 20,
  fingerprint: "4b5a6978",
  advice: "Test `out` where it enters the module.",
  trace: [],
};

export function reportOf(changes: Partial<Report> = {}): Report {
  return {
    version: 1,
    findings: [leak, unvalidated],
    skipped: [{ file: "conf/odd.c", function: "parse", reason: "unexpected `@` at line 4" }],
    stats: { analyzed: 2, cached: 1, skipped: 1 },
    blockOn: "error",
    suppressions: [{ file: "conf/conf.c", line: 2, rule: "float-error", reason: "the scale is never 0" }],
    boundaries: [
      {
        ...place,
        module: "conf",
        line: 6,
        parameters: [
          { name: "path", direction: "input", status: "validated" },
          { name: "out", direction: "output", status: "unvalidated" },
          { name: "flags", direction: "input", status: "unused" },
        ],
      },
    ],
    problems: [],
    ...changes,
  };
}

/** A report in which `text` stands wherever a repository has a say. */
export function reportFullOf(text: string) {
  const at = { file: text, line: 1, column: 1, function: text };
  const edits = [{ line: 1, column: 1, endLine: 1, endColumn: 1, text }];
  const finding: Finding = {
    ...leak,
    ...at,
    message: text,
    advice: text,
    values: { [text]: text },
    trace: [{ ...at, message: `\`${text}\`` }],
    fix: { description: text, edits },
  };
  const report = reportOf({
    findings: [finding],
    skipped: [{ ...at, reason: text }],
    suppressions: [{ ...at, rule: text, reason: text }],
    boundaries: [{ ...at, module: text, parameters: [{ name: text, direction: "input", status: "unused" }] }],
    problems: [text],
    comparison: { fixed: [finding], older: [finding] },
  });
  return { report, options: { sources: { [text]: `${text} /* ${text} */\n` }, title: text } };
}
