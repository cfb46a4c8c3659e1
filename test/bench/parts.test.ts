import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { z } from "zod";
import { Build } from "../../bench/accuracy/build.js";
import { withExportedCommit } from "../../bench/accuracy/export-commit.js";
import { KINDS, reportsKind } from "../../bench/accuracy/kinds.js";
import { matchFindings } from "../../bench/accuracy/match-findings.js";
import { parseDiagnostics } from "../../bench/accuracy/peer-output.js";
import { Repositories } from "../../bench/accuracy/repositories.js";
import { parseScanTarget, withScanTarget } from "../../bench/accuracy/scan-target.js";
import { formatTable, readTable } from "../../bench/accuracy/table.js";
import type { Finding } from "../../src/finding/finding.js";
import { temporaryFolder, temporaryRepository } from "../support/repository.js";

describe("tables", () => {
  const schema = z.object({ a: z.string(), b: z.string() });
  const read = (text: string) => readTable(join(temporaryFolder({ t: text }), "t"), schema);

  it("are read as they were written", () => {
    expect(read(formatTable(["a", "b"], [{ a: 'one\t"two"\nthree', b: 4 }]))).toEqual([
      { a: 'one "two" three', b: "4" },
    ]);
  });

  it("are refused with the line at fault", () => {
    expect(() => read("a\tc\n")).toThrow("t:1: the header lacks b");
    expect(() => read("a\tb\n\n1\t2\t3\n")).toThrow("t:3: 3 cells under 2 columns");
  });
});

describe("repositories", () => {
  it.each(["a+b/repo", "a+b", "a/b", "b", "b.git"])("are found in a folder of clones at %s", (layout) => {
    const { folder, git } = temporaryRepository();
    git("init", "-q", "--bare", join("clones", layout));
    const repositories = new Repositories([join(folder, "clones")]);
    expect(repositories.find("a/b")).toBe(join(folder, "clones", layout));
    expect(() => repositories.require("a/c")).toThrow("a/c was not given");
  });

  it("are refused with the cause", () => {
    const { folder } = temporaryRepository();
    expect(() => new Repositories([`a/b=${temporaryFolder()}`])).toThrow("is not a git repository");
    expect(() => new Repositories([folder])).toThrow("give it as owner/name=");
    expect(() => new Repositories([join(folder, "absent")])).toThrow("neither owner/name=PATH nor a folder");
    expect(() => new Repositories([]).select([{ repo: "a/b" }])).toThrow("none of the table's repositories");
  });

  it("lend a commit's C files, and take them back", () => {
    const { folder, commit } = temporaryRepository();
    commit({ "a.c": "", "a.h": "", Makefile: "" });
    const [root, names] = withExportedCommit(folder, "HEAD", (lent) => [lent, readdirSync(lent)] as const);
    expect(names).toEqual(["a.c", "a.h"]);
    expect(existsSync(root)).toBe(false);

    const scan = (text: string) => withScanTarget(parseScanTarget(text, new Repositories([`a/b=${folder}`])), String);
    expect(() => scan("a/b@v9")).toThrow('no commit "v9"');
    expect(() => scan("a/b:a.c,lib")).toThrow('no C files at "lib"');
    expect(() => scan("a/b:..")).toThrow('no C files at ".."');
  });
});

describe("a build", () => {
  const manifest = { "package.json": JSON.stringify({ bin: { cverify: "cli.cjs" } }) };
  const scanWith = (code: string, limitSeconds?: number) =>
    new Build(temporaryFolder({ ...manifest, "cli.cjs": code }), limitSeconds).scan(".", []);

  it("is refused with the cause", () => {
    expect(() => new Build(temporaryFolder())).toThrow("is not a checkout of cverify");
    expect(() => new Build(temporaryFolder(manifest))).toThrow("is not built");
  });

  it("that crashes or hangs is not taken for one that found nothing", () => {
    expect(() => scanWith("console.error('broken'); process.exit(1)")).toThrow("broken");
    expect(() => scanWith("setTimeout(() => {}, 30_000)", 1)).toThrow("no answer in 1 s");
  });
});

describe("a peer's diagnostics", () => {
  it.each([
    ["Potential leak of memory pointed to by 'p' [unix.Malloc]", "leak"],
    ["Use of memory after it is freed [unix.Malloc]", "uaf"],
    ["Called function pointer is null (null dereference) [core.CallAndMessage]", "null"],
    ["error [doubleFree]", "double-free"],
    ["format '%d' expects argument of type 'int' [-Wformat=]", "format"],
  ])("tell the kind of %s", (message, kind) => {
    const [alarm] = parseDiagnostics(`a.c:3:1: warning: ${message}\nb.h:7:2: note: step\n`);
    expect(KINDS.filter((candidate) => reportsKind(alarm!.rule, [candidate]))).toEqual([kind]);
    expect(alarm).toMatchObject({ file: "a.c", line: 3, trace: [{ file: "b.h", line: 7 }] });
  });
});

describe("matching findings", () => {
  const at = (line: number, fingerprint: string) =>
    ({ rule: "r", file: "a.c", line, column: 1, fingerprint }) as Finding;

  it("follows one that moved or got another fingerprint, and uses each once", () => {
    const before = [at(1, "moved"), at(5, "old"), at(7, "twice"), at(8, "twice")];
    const { pairs, lost, gained } = matchFindings(before, [
      at(2, "moved"),
      at(5, "new"),
      at(8, "twice"),
      at(9, "more"),
    ]);
    expect(pairs.map(([was, is]) => `${was.line}-${is.line}`).toSorted()).toEqual(["1-2", "5-5", "8-8"]);
    expect([lost, gained]).toEqual([[at(7, "twice")], [at(9, "more")]]);
  });
});
