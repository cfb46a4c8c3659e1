// A cverify plugin: reports a mutex that one return leaves locked. Try it with
//
//   cverify scan src --plugin examples/locked-mutex.js

const LOCKS = new Set(["pthread_mutex_lock", "mtx_lock"]);
const UNLOCKS = new Set(["pthread_mutex_unlock", "mtx_unlock"]);

/** @type {import("cverify").Check} */
const lockedMutex = {
  rule: {
    id: "locked-mutex",
    summary: "A function returns with a mutex still locked",
    description: `Reports a return that leaves a mutex locked, in a function that unlocks it on another path. A function
that never unlocks is taken to lock on its caller's behalf.`,
    advice: "Unlock the mutex before this return, or jump to the code that does.",
    cwe: 667,
  },

  onCall({ name, call, args: [mutex], at }, path) {
    if (!mutex) return;
    // A path that goes on to handle the failure to lock would hold nothing, so a result that is kept ends the matter.
    if (LOCKS.has(name) && !call.result) {
      path.note(path.keyOf(mutex), { time: path.time, story: () => [{ at, message: `\`${name}\` locks the mutex` }] });
    } else if (UNLOCKS.has(name)) path.note(path.keyOf(mutex), undefined);
  },

  onReturn({ at }, path) {
    const unlocksSomewhere = path.fn.blocks.some(({ instructions }) =>
      instructions.some(({ kind, callee }) => kind === "call" && UNLOCKS.has(callee.name)),
    );
    if (!unlocksSomewhere) return;
    for (const cause of path.notes().values()) {
      path.suspect({
        at,
        subject: "mutex",
        message: "The mutex is still locked when the function returns here",
        cause,
        outcome: "the function returns without unlocking it",
        grade: ({ correlated, doubts }) => (doubts.size > 0 ? undefined : correlated ? "warning" : "error"),
      });
    }
  },
};

export const checks = [lockedMutex];
