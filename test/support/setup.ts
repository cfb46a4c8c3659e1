import { createRequire } from "node:module";

const require = createRequire(import.meta.url);
const guard = require.resolve("./loopback-only.cjs");
require(guard);
process.env["NODE_OPTIONS"] = `${process.env["NODE_OPTIONS"] ?? ""} --require ${JSON.stringify(guard)}`;

// A proxy on loopback would carry requests past the guard.
for (const name of Object.keys(process.env)) if (/^(https?|all|no)_proxy$/i.test(name)) delete process.env[name];

// git is no Node process. It speaks only plain HTTP and to files, and to other hosts by a proxy that cannot be set up.
process.env["GIT_ALLOW_PROTOCOL"] = "file:http";
process.env["GIT_CONFIG_NOSYSTEM"] = "1";
process.env["GIT_CONFIG_GLOBAL"] = require.resolve("./gitconfig");
process.env["NO_PROXY"] = "127.0.0.1,localhost,::1";
