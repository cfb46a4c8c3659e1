import type { Check } from "../analysis/check.js";
import { present } from "../analysis/scoring/factors.js";

export const lockMisuse: Check = {
  rule: {
    id: "lock-misuse",
    summary: "A lock is taken while it is held, or released when it is not",
    description: `Reports a lock that one path releases twice, or takes twice. The second time may be inside a callee, if every
path through that callee takes it. The locks are those of \`lock-not-released\`, but for those known only by name.

Taking one twice is a warning, since a mutex may have been made recursive. Read locks and critical sections may be
taken any number of times. A function that starts by releasing a lock is taken to be called with it held.`,
    advice: "Take and release the lock once on each path, and call a variant that expects it to be held.",
    cwe: 667,
    examples: {
      bad: `#include <pthread.h>

void finish(pthread_mutex_t *guard, int *pending) {
  pthread_mutex_lock(guard);
  if (*pending == 0)
    pthread_mutex_unlock(guard);
  *pending = 0;
  pthread_mutex_unlock(guard);
}
`,
      good: `#include <pthread.h>

void finish(pthread_mutex_t *guard, int *pending) {
  pthread_mutex_lock(guard);
  *pending = 0;
  pthread_mutex_unlock(guard);
}
`,
    },
  },

  onMisuse({ at, earlier, now, isDrop }, path) {
    const lock = `the lock${now.argument && ` on \`${now.argument}\``}`;
    const outcome = `\`${now.callee}\` ${isDrop ? "releases" : "takes"} ${lock}`;
    path.suspect({
      at,
      subject: `misuse ${now.callee} ${now.argument}`,
      message: `${outcome}, which this path ${isDrop ? "has already released" : "already holds"}`,
      cause: earlier,
      outcome: `${outcome} again`,
      sequel: () => now.story().slice(1),
      cwe: isDrop ? 765 : 764,
      factors: present({ "may-be-recursive": !isDrop, "may-be-a-count": now.isByName }),
    });
  },
};
