import { beforeAll, describe, expect, it } from "vitest";
import { analyzePaths, blockingFindings, renderReport, type Finding, type Report } from "../../src/index.js";
import { readSample, samplePath } from "./samples.js";

const released = readSample<Report>("report.json");
const identities = (findings: readonly Finding[]) =>
  findings.map(({ file, line, rule, severity, fingerprint }) => `${file}:${line} ${severity} ${rule} ${fingerprint}`);
const fingerprintsIn = (log: any): unknown[] => log.runs[0].results.map((result: any) => result.partialFingerprints);

describe("a report of 0.1.0", () => {
  it("is written again whole as JSON, and blocks as it did", () => {
    expect(JSON.parse(renderReport("json", released))).toEqual(released);
    expect(blockingFindings(released)).toHaveLength(12);
  });

  it.each(["text", "html"] as const)("shows each finding in %s", (format) => {
    const text = renderReport(format, released);
    for (const { file, line } of released.findings) expect(text).toContain(`${file}:${line}`);
    expect(text).not.toMatch(/confidence (NaN|undefined)|same cause|is incomplete/i);
  });

  it("has the same fingerprints in SARIF", () => {
    expect(fingerprintsIn(JSON.parse(renderReport("sarif", released)))).toEqual(
      fingerprintsIn(readSample("report.sarif")),
    );
  });
});

describe("the project, settings and plugin of 0.1.0", () => {
  let report: Report;
  beforeAll(async () => {
    ({ report } = await analyzePaths(["."], { root: samplePath("project"), plugins: [samplePath("plugin.js")] }));
  });

  it("give each released finding its severity and fingerprint", () => {
    expect(identities(report.findings)).toEqual(expect.arrayContaining(identities(released.findings)));
  });

  it("add only further sites, under fingerprints of their own", () => {
    const known = new Set(released.findings.map(({ fingerprint }) => fingerprint));
    const added = report.findings.filter(({ fingerprint }) => !known.has(fingerprint));
    expect(added.map(({ file, line }) => `${file}:${line}`)).toEqual(["src/faults.c:11", "src/faults.c:28"]);
    expect(new Set(report.findings.map(({ fingerprint }) => fingerprint)).size).toBe(report.findings.length);
  });

  it("give the rest of the report as it was", () => {
    expect(report).toMatchObject({ ...released, findings: report.findings });
  });

  it("give every finding a confidence and a group, the plugin's too", () => {
    const lacking = report.findings.filter(
      ({ confidence = 0, group }) => !(confidence > 0 && confidence <= 1 && group),
    );
    expect(lacking).toEqual([]);
  });
});
