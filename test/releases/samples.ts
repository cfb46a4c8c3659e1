import { readFileSync } from "node:fs";
import { join } from "node:path";
import { projectRoot } from "../support/built.js";

export function samplePath(name: string) {
  return join(projectRoot, "fixtures/releases/0.1.0", name);
}

export function readSample<Value>(name: string): Value {
  return JSON.parse(readFileSync(samplePath(name), "utf8"));
}
