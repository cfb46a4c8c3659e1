import { expect, it } from "vitest";
import type { Limits, Part } from "../../src/scan/diff/limits.js";
import { brief, divide, project } from "./review.js";

it("a review that is told to stop compares what it has found, names the rest, and is not kept", async () => {
  const large = (divisor: number) => ["p", "q", "r", "s"].map((name) => divide(name, divisor)).join("");
  const { push, review } = project({ "a.c": divide("old") + divide("f", 2) + divide("g", 2), "b.c": large(2) });
  const begun: Part[] = [];
  const limits: Limits = {
    onBegin: (part) => void begun.push(part),
    whyLeave: () => undefined,
    whyStop: () => (begun.some((part) => part.function === "f") ? "late" : undefined),
  };
  const edited = divide("old").replace("* 2", "* 3") + divide("f") + divide("g");
  const report = await push({ "a.c": edited, "b.c": large(0) }, { limits });
  expect([brief(report.findings), brief(report.comparison?.older)]).toEqual([
    ["division-by-zero a.c:11"],
    ["division-by-zero a.c:5"],
  ]);
  expect(report.unfinished).toEqual([
    { file: "a.c", function: "g", reason: "late" },

    { file: "b.c", function: "", reason: "late" },
  ]);
  expect((await review()).findings).toHaveLength(6);
});

it("a review that is told to stop before it has compared a contract says so of that function alone", async () => {
  const { push } = project({
    "a.c": divide("f", 2) + divide("g", 2),
    "b.c": "int f(int);\nint h(void) { return f(1); }\n",
  });
  const begun: Part[] = [];
  const limits: Limits = {
    onBegin: (part) => void begun.push(part),
    whyLeave: () => undefined,
    whyStop: () => (begun.some((part) => part.function === "g") ? "late" : undefined),
  };
  const report = await push({ "a.c": divide("f", 3) + divide("g", 3) }, { limits });
  expect(report.unfinished).toEqual([{ file: "a.c", function: "f", reason: "judged only in part: late" }]);
});
