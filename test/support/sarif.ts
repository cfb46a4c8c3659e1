import { createRequire } from "node:module";
import Ajv from "ajv-draft-04";
import addFormats from "ajv-formats";

const schema = createRequire(import.meta.url)("@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json");
// One of the schema's own patterns is not valid in Unicode mode.
const validate = addFormats(new Ajv({ allErrors: true, strict: false, unicodeRegExp: false })).compile(schema);

/** How a log departs from the published SARIF 2.1.0 schema. */
export function sarifErrors(log: unknown): string[] {
  return validate(log) ? [] : validate.errors!.map((error) => `${error.instancePath} ${error.message}`);
}
