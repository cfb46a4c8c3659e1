import type { ChildProcess } from "node:child_process";
import { constants, getPriority, setPriority } from "node:os";

const NICENESS = 5;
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

/** Enough that webhooks are answered while every core is busy, and not so much that the child starves. */
export function lowerPriority(child: ChildProcess): void {
  try {
    if (child.pid !== undefined)
      setPriority(child.pid, Math.min(constants.priority.PRIORITY_LOW, getPriority() + NICENESS));
  } catch {
    // It has ended already.
  }
}
