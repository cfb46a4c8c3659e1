import { describe, expect, it } from "vitest";
import { analyzeFiles } from "../../src/scan/index.js";
import { brief, project } from "./review.js";

const PEEK = "static int slots[8];\nint peek(unsigned slot) { return slots[slot]; }\n";

describe("modules are found with no settings", () => {
  it.each([
    ["folder", "ring", { "ring/ring.h": "int peek(unsigned);", "ring/ring.c": `#include "ring.h"\n${PEEK}` }],
    ["include", "ring", { "include/ring/api.h": "int peek(unsigned);", "src/a.c": `#include <ring/api.h>\n${PEEK}` }],
    ["export", expect.any(String), { "src/a.c": PEEK.replace("int peek", "RING_API int peek") }],
  ])("by %s", async (kind, name, files) => {
    const { report } = await analyzeFiles(files);
    expect(report.modules).toMatchObject([{ kind, name }]);
    expect(report.findings).toMatchObject([
      { rule: "module-boundary", severity: "warning", crosses: [{ module: name, function: "peek" }] },
    ]);
  });

  it("but not by a private header", async () => {
    const files = { "include/ring/private.h": "int peek(unsigned);", "src/a.c": `#include <ring/private.h>\n${PEEK}` };
    expect((await analyzeFiles(files)).report).toMatchObject({ modules: [], findings: [] });
  });
});

describe("a handle that is followed untested", () => {
  async function findings(siblingsTest: boolean, settings = "") {
    const names = ["first", "second", "third", "odd"];
    const head = (name: string) => `int ${name}(struct ring *ring)`;
    const guard = (name: string) => (siblingsTest && name !== "odd" ? "if (!ring) return -1;" : "");
    const { report } = await analyzeFiles({
      ".github/cverify.yml": settings,
      "ring/ring.h": `struct ring { int size; };\n${names.map((name) => `${head(name)};`).join("\n")}`,
      "ring/ring.c": `#include "ring.h"\n${names.map((name) => `${head(name)} { ${guard(name)} return ring->size; }`).join("\n")}`,
    });
    return report.findings;
  }

  it("is a note where the whole module trusts it", async () => {
    expect((await findings(false)).map(({ severity }) => severity)).toEqual(Array(4).fill("note"));
  });

  it("is a warning, with the count, where its siblings test it", async () => {
    expect(await findings(true)).toMatchObject([
      { function: "odd", severity: "warning", message: expect.stringContaining("3 other entry points") },
    ]);
  });

  it("is a warning in a module that the settings name", async () => {
    const found = await findings(false, "modules: [{ name: ring, headers: ring/ring.h }]");
    expect(found.map(({ severity }) => severity)).toEqual(Array(4).fill("warning"));
  });
});

describe("input that crosses a boundary is reported in a diff", () => {
  const server = (guard: string) => `#include <sys/socket.h>
#include "store/store.h"
void serve(int peer) {
  unsigned char packet[256];
  if (recv(peer, packet, sizeof packet, MSG_WAITALL) != sizeof packet ${guard}) return;
  store_put(packet + 1, packet[0]);
}
`;
  const store = (limit: number) => `#include <string.h>
#include "store.h"
static char kept[32];
void store_put(const void *bytes, unsigned length) {
  if (!bytes || length > ${limit}) return;
  memcpy(kept, bytes, length);
}
`;
  const header = { "store/store.h": "void store_put(const void *bytes, unsigned length);\n" };
  const tainted = ({ findings }) => findings.filter(({ rule }) => rule === "tainted-input");

  it("that touches the source's end", async () => {
    const { push } = project({ ...header, "server.c": server("|| packet[0] > 32"), "store/store.c": store(200) });
    expect(tainted(await push({ "server.c": server("") }))).toMatchObject([
      { file: "server.c", line: 6, crosses: [{ module: "store", function: "store_put" }] },
    ]);
  });

  it("that touches the use's end", async () => {
    const { push } = project({ ...header, "server.c": server(""), "store/store.c": store(32) });
    expect(brief(tainted(await push({ "store/store.c": store(200) })))).toEqual(["tainted-input store/store.c:5"]);
  });
});
