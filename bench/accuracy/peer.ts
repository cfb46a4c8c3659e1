import { existsSync, readFileSync } from "node:fs";
import { devNull } from "node:os";
import { join } from "node:path";
import { InputError } from "../../src/source/input-error.js";
import { timed } from "../speed/measure.js";
import { clang, cppcheck } from "../speed/peers.js";
import { withTime, type Alarm, type TimedAlarms } from "./alarm.js";
import { withExportedCommit } from "./export-commit.js";
import { parseDiagnostics } from "./peer-output.js";
import { AnalyzerFailure, runAnalyzer } from "./run-analyzer.js";

/** With no build some declarations are missing, which a compiler must not take for errors. */
const LENIENT_COMPILER = [
  "-std=gnu11",
  ...["implicit-function-declaration", "implicit-int", "int-conversion", "incompatible-pointer-types"].map(
    (warning) => `-Wno-${warning}`,
  ),
  "-o",
  devNull,
];

const COMMAND_LINES = {
  cppcheck: [
    cppcheck.command,
    ...cppcheck.options,
    "--template={file}:{line}:{column}: warning: {severity} [{id}]",
    "--template-location={file}:{line}:{column}: note: step",
  ],
  clang: [
    clang.command,
    "--analyze",
    "--analyzer-output",
    "text",
    "-Xclang",
    "-analyzer-checker=security.ArrayBound,alpha.unix.cstring.OutOfBounds",
    "-Wno-return-mismatch",
    ...LENIENT_COMPILER,
  ],
  gcc: [process.env["GCC"] ?? "gcc", "-fanalyzer", "-Wformat", "-fdiagnostics-plain-output", "-S", ...LENIENT_COMPILER],
} satisfies Record<string, [command: string, ...options: string[]]>;

export type PeerName = keyof typeof COMMAND_LINES;

export const PEER_NAMES = Object.keys(COMMAND_LINES) as PeerName[];

const USUAL_FLAGS = ["-I.", "-Iinclude", "-Isrc", "-Ilib"];

/** Another analyzer. It reads one file at a time, and makes nothing but diagnostics. */
export class Peer {
  readonly version: string;

  /** `flagsFolder` may hold a file `OWNER+NAME` with the compiler flags of that repository. */
  constructor(
    private readonly name: PeerName,
    private readonly limitSeconds: number,
    private readonly flagsFolder?: string,
  ) {
    const [command] = COMMAND_LINES[name];
    const { status, output } = timed(command, ["--version"]);
    if (status !== 0)
      throw new InputError(`cannot run ${command}: install it, or set ${name.toUpperCase()} to its path`);
    if (flagsFolder !== undefined && !existsSync(flagsFolder)) throw new InputError(`no folder ${flagsFolder}`);
    this.version = output.split("\n")[0]!;
  }

  analyze(root: string, file: string, flags: readonly string[]): Alarm[] {
    const [command, ...options] = COMMAND_LINES[this.name];
    const understood = this.name === "cppcheck" ? flags.filter((flag) => /^-[ID]/.test(flag)) : flags;
    const { status, errors } = runAnalyzer(command, [...options, ...understood, file], this.limitSeconds, root);
    if (status !== 0) throw new AnalyzerFailure(/^.*error.*$/m.exec(errors)?.[0] ?? `exit status ${status}`);
    return parseDiagnostics(errors);
  }

  /** The time leaves out the export. */
  analyzeAt({ repo, clone, file }: RepositoryFile, revision: string): TimedAlarms {
    return withExportedCommit(clone, revision, (root) => withTime(() => this.analyze(root, file, this.flagsOf(repo))));
  }

  private flagsOf(repo: string): readonly string[] {
    const path = this.flagsFolder && join(this.flagsFolder, repo.replace("/", "+"));
    return path && existsSync(path) ? (readFileSync(path, "utf8").match(/\S+/g) ?? []) : USUAL_FLAGS;
  }
}

interface RepositoryFile {
  readonly repo: string;
  readonly clone: string;
  readonly file: string;
}
