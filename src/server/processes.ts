import type { ChildProcess } from "node:child_process";
import { writeFileSync } from "node:fs";
import { constants, setPriority } from "node:os";

const BASICS = /^(?:PATH|TMPDIR|TEMP|TMP|SystemRoot)$/i;

/** A child's environment is built from a list of what it needs, never by taking known secrets away. */
export function inherited(names: RegExp): NodeJS.ProcessEnv {
  return Object.fromEntries(Object.entries(process.env).filter(([name]) => BASICS.test(name) || names.test(name)));
}

/** Ends a child that was spawned `detached`, and whatever it started. */
export function endProcessGroup(child: ChildProcess): void {
  if (child.pid === undefined) return;
  try {
    process.kill(-child.pid, "SIGKILL");
  } catch {
    // The group is gone, or this system has none.
    child.kill("SIGKILL");
  }
}

/** For a child that was spawned `detached`, so that webhooks are answered while every core is busy. */
export function lowerPriority(child: ChildProcess): void {
  if (child.pid === undefined) return;
  const niceness = constants.priority.PRIORITY_BELOW_NORMAL;
  try {
    setPriority(child.pid, niceness);
    // Linux may schedule a detached child as a group of its own, among which only the groups' priorities count.
    if (process.platform === "linux") writeFileSync(`/proc/${child.pid}/autogroup`, String(niceness));
  } catch {
    // It is lower already or has ended, or there are no such groups.
  }
}
