#!/usr/bin/env node
// Starts the command line from its bundle, with the code that V8 compiled at build time.
// V8 ignores that code if it comes from another version or other flags, and compiles as usual.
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
  const cachedData = fs.existsSync(compiled) ? fs.readFileSync(compiled) : undefined;
  const script = new vm.Script(fs.readFileSync(bundle, "latin1"), { filename: bundle, cachedData });
  if (script.cachedDataRejected && process.env["CVERIFY_DEBUG"]) {
    process.stderr.write("cverify: its compiled code does not suit this Node, so it starts slowly; build it again\n");
  }
  script.runInThisContext()(require, url.pathToFileURL(bundle), importModule);
} else {
  void importModule("./main.js");
}
