export function isSource(path: string): boolean {
  return path.endsWith(".c");
}

/** A file whose functions are judged. */
export function isSourceOrHeader(path: string): boolean {
  return isSource(path) || /\.h$/i.test(path);
}

/** A file whose change may change C code: the fragments that projects `#include` count too. */
export function isCText(path: string): boolean {
  return /\.(?:c|[hH]|inc|inl|def|tbl|[ix]|[ch]_inc)$/.test(path);
}

export function isAttributesFile(path: string): boolean {
  return path === ".gitattributes" || path.endsWith("/.gitattributes");
}

/** Code that is linked into programs of its own, and often holds stand-ins for the library's functions. */
export function isTestOrExample(path: string): boolean {
  return /(?:^|[/_-])(?:(?:unit)?tests?|testing|examples?|samples?|demos?|bench(?:marks?)?|fuzz(?:ing|ers?)?|mocks?)[/_.-]/i.test(
    path,
  );
}
