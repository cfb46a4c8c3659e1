/** `import()` of a file that is chosen at run time or stays out of the command line's bundle. */
export function importModule(url: string): Promise<unknown> {
  return import(url);
}
