/** The effects that need no body: those of the platforms' locks, and those that a function's name suggests. */
import { wordsOfName } from "../contracts/habits.js";
import type { LibraryModel } from "../library/model.js";
import type { Effect } from "./effect.js";

interface Primitive extends Omit<Effect, "object" | "story"> {
  /** The index of the argument that names the object, where it is not the first. */
  readonly argument?: number;
}

const EXCLUSIVE: Primitive = { kind: "lock", change: "take", isShared: false, canFail: true };
const SHARED: Primitive = { ...EXCLUSIVE, isShared: true };

const LIBRARY: readonly (readonly [names: string, primitive: Primitive])[] = [
  ["pthread_mutex_lock pthread_rwlock_wrlock pthread_spin_lock mtx_lock AcquireSRWLockExclusive", EXCLUSIVE],
  ["pthread_rwlock_rdlock EnterCriticalSection AcquireSRWLockShared flockfile", SHARED],
  [
    `pthread_mutex_unlock pthread_rwlock_unlock pthread_spin_unlock mtx_unlock ReleaseSRWLockExclusive
    ReleaseSRWLockShared LeaveCriticalSection funlockfile`,
    { kind: "lock", change: "drop", isShared: false },
  ],
  [
    `pthread_mutex_trylock pthread_mutex_timedlock pthread_rwlock_tryrdlock pthread_rwlock_trywrlock pthread_spin_trylock
    pthread_rwlock_timedrdlock pthread_rwlock_timedwrlock mtx_trylock mtx_timedlock TryEnterCriticalSection
    TryAcquireSRWLockExclusive TryAcquireSRWLockShared ftrylockfile pthread_mutex_destroy pthread_rwlock_destroy
    pthread_spin_destroy mtx_destroy DeleteCriticalSection`,
    { kind: "lock", change: "unknown", isShared: false },
  ],
  // A handler that is given a lock is there to release it, and may be run when it is popped.
  ["pthread_cleanup_push", { kind: "lock", change: "unknown", isShared: false, argument: 1 }],
];

const BY_NAME = new Map(
  LIBRARY.flatMap(([names, primitive]) => names.split(/\s+/).map((name) => [name, primitive] as const)),
);

const VERBS: readonly (readonly [word: RegExp, kind: Effect["kind"], change: Effect["change"]])[] = [
  [/^(?:rd?|wr?)?lock$/, "lock", "take"],
  [/^(?:rd?|wr?)?unlock$/, "lock", "drop"],
  [/^(?:try|timed)\w*lock$/, "lock", "unknown"],
  [/^(?:ref|incref)$/, "reference", "take"],
  [/^(?:unref|x?decref)$/, "reference", "drop"],
];
/** In which a taker's name may differ from its dropper's. */
const MODE = /^(?:irq\w*|bh|nested|interruptible|killable|at|impl|internal|debug|)$/;

export function libraryPrimitive(name: string): Primitive | undefined {
  return BY_NAME.get(name);
}

/** It counts only where one function calls both a taker and a dropper of the same stem. */
export function namedPrimitive(name: string): Primitive | undefined {
  if (!/lock|ref/i.test(name)) return undefined;
  const words = wordsOfName(name);
  const index = words.findLastIndex((word) => VERBS.some(([verb]) => verb.test(word)));
  const [, kind, change] = VERBS.find(([verb]) => verb.test(words[index] ?? "")) ?? [];
  if (!kind || !change) return undefined;
  const stem = words.filter((word, at) => at !== index && !MODE.test(word)).join(" ");
  return { kind, change, stem, isShared: true, releases: true };
}

export const SEMAPHORE = "semaphore";

export function modelledPrimitive({ locking, failure }: LibraryModel): Primitive | undefined {
  if (!locking) return undefined;
  const { change, isShared = false, isSemaphore } = locking;
  return { kind: "lock", change, isShared, failure: failure?.returns, ...(isSemaphore && { stem: SEMAPHORE }) };
}
