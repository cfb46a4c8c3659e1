// A thread of the analysis process, which keeps running while the analysis does not yield. It ends the process
// when it outgrows its memory, native and WebAssembly memory included, or when its worker has died.
import { writeSync } from "node:fs";
import { workerData } from "node:worker_threads";
import { OUT_OF_MEMORY } from "./protocol.js";

const { memoryBytes, parent } = workerData as { memoryBytes: number; parent: number };

setInterval(() => {
  const isOversized = process.memoryUsage.rss() > memoryBytes;
  if (!isOversized && process.ppid === parent) return;
  try {
    if (isOversized) writeSync(2, `${OUT_OF_MEMORY}\n`);
  } finally {
    process.kill(process.pid, "SIGKILL");
  }
}, 50);
