/** GitHub's own OpenAPI description decides which routes exist and which bodies they take. */
import { createRequire } from "node:module";
import { Ajv, type ValidateFunction } from "ajv";

interface Operation {
  readonly operationId: string;
  readonly requestBody?: { readonly content: Readonly<Record<string, { readonly schema: object } | undefined>> };
}

interface Description {
  readonly paths: Readonly<Record<string, Readonly<Record<string, Operation>>>>;
  readonly components: { readonly schemas: object };
}

const description = createRequire(import.meta.url)("@octokit/openapi/generated/api.github.com.json") as Description;
const ajv = new Ajv({ strict: false, validateFormats: false, validateSchema: false });

export interface Route {
  readonly operation: string;
  readonly method: string;
  readonly pattern: RegExp;
  /** Says what is wrong with a request's body. */
  mistakeIn(body: unknown): string | undefined;
}

export function routesOf(operations: readonly string[]): Route[] {
  const routes = Object.entries(description.paths).flatMap(([path, methods]) =>
    Object.entries(methods)
      .filter(([, { operationId }]) => operations.includes(operationId))
      .map(([method, operation]) => routeOf(method, path, operation)),
  );
  const unknown = operations.filter((name) => !routes.some(({ operation }) => operation === name));
  if (unknown.length > 0) throw new Error(`GitHub has no operation ${unknown.join(", ")}`);
  return routes;
}

function routeOf(method: string, path: string, { operationId, requestBody }: Operation): Route {
  const schema = requestBody?.content["application/json"]?.schema;
  let validate: ValidateFunction | undefined;
  const parameter = (_: string, name: string): string =>
    `(?<${name}>${name.endsWith("_id") ? "\\d+" : name === "ref" ? ".+" : "[^/]+"})`;
  return {
    operation: operationId,
    method: method.toUpperCase(),
    pattern: new RegExp(`^${path.replace(/\{(\w+)\}/g, parameter)}$`),
    mistakeIn(body) {
      if (schema === undefined) return undefined;
      const components = JSON.stringify(schema).includes("$ref") ? { schemas: description.components.schemas } : {};
      validate ??= ajv.compile({ ...schema, components });
      return validate(body) ? undefined : ajv.errorsText(validate.errors);
    },
  };
}
