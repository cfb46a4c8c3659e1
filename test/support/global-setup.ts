import { rmSync } from "node:fs";
import { join } from "node:path";
import type { TestProject } from "vitest/node";

declare module "vitest" {
  interface ProvidedContext {
    buildName: string;
  }
}

export default function setup(project: TestProject) {
  const buildName = `dist-test-${process.pid}`;
  project.provide("buildName", buildName);
  return () => rmSync(join(project.config.root, buildName), { recursive: true, force: true });
}
