// Reads a whole store, in a process of its own: LMDB trusts its file, and damage can crash whoever maps it.
import { writeSync } from "node:fs";
import { openLmdbFile } from "./lmdb-file.js";

// A failure before this line is not the store's.
writeSync(1, "reading");
const file = openLmdbFile(process.argv[2] ?? "");
for (const database of [file.entries, file.tickets]) database.getRange().forEach(() => {});
await file.close();
