import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import type { z } from "zod";
import { InputError, systemReason } from "../../src/source/input-error.js";

/** A table, or a folder of them, that comes with the measures. */
export function dataPath(name: string): string {
  return fileURLToPath(new URL(`data/${name}`, import.meta.url));
}

/** Tab-separated, with a header and no quoting. Columns that the schema does not name are passed over. */
export function readTable<Schema extends z.ZodObject>(path: string, schema: Schema): z.output<Schema>[] {
  const [header = "", ...lines] = textOf(path).split(/\r?\n/);
  const columns = header.split("\t");
  const absent = Object.keys(schema.shape).filter((column) => !columns.includes(column));
  if (absent.length > 0) throw new InputError(`${path}:1: the header lacks ${absent.join(", ")}`);

  return lines.flatMap((line, index) => {
    if (line.trim() === "") return [];
    const place = `${path}:${index + 2}`;
    const cells = line.split("\t");
    if (cells.length > columns.length) {
      throw new InputError(`${place}: ${cells.length} cells under ${columns.length} columns`);
    }
    // Editors trim the tabs before empty last cells.
    const row = Object.fromEntries(columns.map((column, i) => [column, cells[i] ?? ""]));
    const parsed = schema.safeParse(row);
    if (parsed.success) return [parsed.data];
    const { path: keys, message } = parsed.error.issues[0]!;
    const column = String(keys[0]);
    throw new InputError(`${place}: ${column} is "${row[column]}": ${message}`);
  });
}

/** The text that `readTable` reads. With no quoting, tabs and line ends in a cell have to become spaces. */
export function formatTable<Column extends string>(
  columns: readonly Column[],
  rows: readonly Readonly<Record<Column, string | number>>[],
): string {
  const body = rows.map((row) => columns.map((column) => String(row[column]).replaceAll(/[\t\r\n]+/g, " ")));
  return [columns, ...body].map((cells) => `${cells.join("\t")}\n`).join("");
}

function textOf(path: string): string {
  try {
    return readFileSync(path, "utf8");
  } catch (error) {
    throw new InputError(`cannot read the table ${path}: ${systemReason(error)}`);
  }
}
