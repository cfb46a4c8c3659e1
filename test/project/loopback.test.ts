import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { createRequire } from "node:module";
import { Socket } from "node:net";
import { describe, expect, it, vi } from "vitest";

const { guard } = createRequire(import.meta.url)("../support/loopback-only.cjs");

// The guard is tried round a mock, so that these tests connect to nothing even if it is broken.
describe("the guard on connections", () => {
  it.each([
    [[80, "example.invalid"]],
    [[{ port: 80, host: "127.0.0.1.invalid" }]],
    [[[{ port: 80, host: "192.0.2.1" }, null]]],
  ])("refuses %j", async (args) => {
    const [connect, socket] = [vi.fn(), new Socket()];
    guard(connect).apply(socket, args);
    const [error] = await once(socket, "error");
    expect(error.message).toContain("loopback only");
    expect(connect).not.toHaveBeenCalled();
  });

  it.each([[[80]], [[80, "127.0.0.1"]], [[{ port: 80, host: "::1" }]], [[{ path: "socket" }]]])("allows %j", (args) => {
    const connect = vi.fn();
    guard(connect).apply(new Socket(), args);
    expect(connect).toHaveBeenCalledOnce();
  });

  it("is in force in the processes that a test starts", () => {
    const source = execFileSync(process.execPath, ["-p", "net.Socket.prototype.connect.toString()"], {
      encoding: "utf8",
    });
    expect(source).toContain("loopback only");
  });
});
