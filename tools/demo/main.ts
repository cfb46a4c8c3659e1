import { builtCommandLine } from "../processes.js";
import { runDemo } from "./demo.js";

const colour = process.stdout.isTTY && !process.env["NO_COLOR"];
if (!(await runDemo(builtCommandLine(), { colour, print: console.log }))) {
  console.error("The check did not fail and then pass, as it should have.");
  process.exitCode = 1;
}
