import type { Severity } from "../../src/finding/finding.js";

export interface Place {
  readonly file: string;
  readonly line: number;
}

/** As much of a finding as every analyzer gives. */
export interface Alarm extends Place {
  readonly rule: string;
  readonly severity: Severity;
  readonly trace: readonly Place[];
}

export function describeAlarm({ severity, rule, file, line }: Alarm): string {
  return `${severity} ${rule} ${file}:${line}`;
}

export function isError({ severity }: Pick<Alarm, "severity">): boolean {
  return severity === "error";
}

/** A module's boundary is a policy, so a finding there is no claim of a bug. */
export function claimsBug({ rule }: Alarm): boolean {
  return rule !== "module-boundary";
}

export interface TimedAlarms {
  readonly alarms: readonly Alarm[];
  readonly seconds: number;
}

export function withTime(analyze: () => readonly Alarm[]): TimedAlarms {
  const started = performance.now();
  const alarms = analyze();
  return { alarms, seconds: (performance.now() - started) / 1000 };
}
