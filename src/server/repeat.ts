import { setTimeout as sleep } from "node:timers/promises";

/** Runs the chore now, and again that long after each end. The returned function stops that, and waits for it. */
export function repeat(
  intervalMs: number,
  chore: () => Promise<void>,
  onError: (error: unknown) => void,
): () => Promise<void> {
  const stop = new AbortController();
  const loop = async (): Promise<void> => {
    do await chore().catch(onError);
    while (await sleep(intervalMs, true, { signal: stop.signal }).catch(() => false));
  };
  const ended = loop();
  return () => {
    stop.abort();
    return ended;
  };
}
