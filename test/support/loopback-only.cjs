// Loaded into every test, and through NODE_OPTIONS into every Node process that a test starts:
// a connection to anything but this machine's loopback fails before any name is looked up.
const net = require("node:net");

function isLoopback(host = "localhost") {
  return host === "localhost" || host === "::1" || /^(::ffff:)?127(\.\d+){3}$/.test(host);
}

/** Wraps `Socket.prototype.connect`, through which net, tls, http and fetch all go. */
function guard(connect) {
  return function (...args) {
    const [first, second] = Array.isArray(args[0]) ? args[0] : args;
    const host = typeof first === "object" ? first.host : typeof second === "string" ? second : undefined;
    if (isLoopback(host || undefined)) return connect.apply(this, args);
    process.nextTick(() => this.destroy(new Error(`tests may connect to loopback only, not to ${host}`)));
    return this;
  };
}

// oxlint-disable-next-line typescript/unbound-method -- the guard calls it with the right `this`
net.Socket.prototype.connect = guard(net.Socket.prototype.connect);

module.exports = { guard };
