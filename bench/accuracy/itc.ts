// Toyota ITC's benchmark, labelled by its authors. Each case has a defect, and a twin in which that is fixed.
import { existsSync, readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../src/source/input-error.js";
import type { Alarm } from "./alarm.js";
import { Build } from "./build.js";
import { withExportedCommit } from "./export-commit.js";
import { percent, type Figures } from "./figures.js";
import { reportsKind, type Kind } from "./kinds.js";
import type { Peer } from "./peer.js";
import { unlessFailing } from "./run-analyzer.js";

export const ITC_REPOSITORY = "regehr/itc-benchmarks";
export const ITC_COMMIT = "7bfb56a941dd030e302be4cd775eddd4a4decd17";

/** By how their files' names begin, with the kinds that answer them. */
export const ITC_SUITES: Readonly<Record<string, readonly Kind[]>> = {
  bit_shift: ["shift"],
  buffer_overrun_dynamic: ["bounds"],
  buffer_underrun_dynamic: ["bounds"],
  overrun_st: ["bounds"],
  underrun_st: ["bounds"],
  littlemem_st: ["bounds"],
  data_overflow: ["overflow"],
  data_underflow: ["overflow"],
  double_free: ["double-free"],
  free_nondynamic: ["invalid-free"],
  invalid_memory_access: ["uaf", "bounds", "uninit"],
  return_local: ["uaf"],
  memory_leak: ["leak"],
  null_pointer: ["null"],
  uninit_memory_access: ["uninit"],
  uninit_pointer: ["uninit"],
  uninit_var: ["uninit"],
  zero_division: ["div-zero"],
  endless_loop: ["loop"],
};

const FLAGS = ["-Iinclude"];

/** A case is all functions with one number in their names. The suite's `_main` belongs to none. */
const FUNCTION_HEAD = /^ ?[A-Za-z][\w \t*]*?(?:_(\d{3,4})\w*|_main)\s*\([^;]*$/;

interface SuiteResult {
  readonly cases: readonly string[];
  readonly reported: readonly string[];
}

export function measureItc(tool: Build | Peer, clone: string, commit: string): Figures {
  const [defective, fixed] = withExportedCommit(clone, commit, (root) => [
    judgeFolder(tool, root, "01.w_Defects"),
    judgeFolder(tool, root, "02.wo_Defects"),
  ]);
  const total = { cases: 0, detected: 0, alarms: 0, won: 0 };
  const list = (cases: readonly string[]): string => cases.join(" ") || "-";
  for (const [suite, { cases, reported }] of defective) {
    const alarms = fixed.get(suite)!.reported;
    const won = reported.filter((id) => !alarms.includes(id)).length;
    const missed = cases.filter((id) => !reported.includes(id));
    const score = [won, cases.length].map((count) => String(count).padStart(2)).join("/");
    console.log(`${suite.padEnd(26)} won ${score}  missed ${list(missed)}  alarms on fixed ${list(alarms)}`);
    total.cases += cases.length;
    total.detected += reported.length;
    total.alarms += alarms.length;
    total.won += won;
  }
  return {
    cases: total.cases,
    detected_pct: percent(total.detected, total.cases),
    alarms_pct: percent(total.alarms, total.cases),
    won_pct: percent(total.won, total.cases),
  };
}

function judgeFolder(tool: Build | Peer, root: string, folder: string): Map<string, SuiteResult> {
  const suites = Object.entries(ITC_SUITES).map(([name, kinds]) => ({ name, kinds, file: fileOf(root, folder, name) }));
  const alarms = alarmsIn(
    tool,
    root,
    suites.map(({ file }) => file),
  );
  return new Map(
    suites.map(({ name, kinds, file }) => {
      const owners = caseOfEachLine(readFileSync(join(root, file), "utf8"));
      const relevant = alarms.filter((alarm) => alarm.file === file && reportsKind(alarm.rule, kinds));
      return [name, { cases: distinct(owners), reported: distinct(relevant.map(({ line }) => owners[line - 1])) }];
    }),
  );
}

function fileOf(root: string, folder: string, suite: string): string {
  const names = existsSync(join(root, folder)) ? readdirSync(join(root, folder)).toSorted() : [];
  const name = names.find((candidate) => candidate.startsWith(suite) && candidate.endsWith(".c"));
  if (name === undefined) throw new InputError(`this is not ITC's benchmark: it has no ${folder}/${suite}*.c`);
  return `${folder}/${name}`;
}

function alarmsIn(tool: Build | Peer, root: string, files: readonly string[]): readonly Alarm[] {
  if (tool instanceof Build) return tool.scan(root, [...files, ...FLAGS]).findings;
  return files.flatMap((file) => unlessFailing(file, () => tool.analyze(root, file, FLAGS)) ?? []);
}

function caseOfEachLine(source: string): (string | undefined)[] {
  let current: string | undefined;
  return source.split(/\r?\n/).map((line) => {
    const head = FUNCTION_HEAD.exec(line);
    if (head) current = head[1];
    return current;
  });
}

function distinct(cases: readonly (string | undefined)[]): string[] {
  return [...new Set(cases)].filter((id) => id !== undefined).toSorted();
}
