#!/usr/bin/env node
// Starts the command line from its bundle, with the code that V8 compiled at build time.
// V8 ignores that code if it comes from another version, and compiles as usual.
import fs = require("node:fs");
import path = require("node:path");
import url = require("node:url");
import vm = require("node:vm");

const bundle = path.join(__dirname, "bundle.cjs");
const compiled = path.join(__dirname, "bundle.v8");

function importModule(specifier: string): Promise<unknown> {
  return import(specifier);
}

if (fs.existsSync(bundle)) {
  const source = `(function (require, module, exports, hostUrl, hostImport) {${fs.readFileSync(bundle, "utf8")}\n})`;
  const cachedData = fs.existsSync(compiled) ? fs.readFileSync(compiled) : undefined;
  const script = new vm.Script(source, { filename: bundle, cachedData });
  if (process.env["CVERIFY_SAVE_COMPILED_CODE"]) {
    process.on("exit", () => fs.writeFileSync(compiled, script.createCachedData()));
  }
  script.runInThisContext()(require, module, module.exports, url.pathToFileURL(bundle), importModule);
} else {
  void importModule("./main.js");
}
