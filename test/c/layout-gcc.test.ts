import fc from "fast-check";
import { describe, expect, it } from "vitest";
import type { DataModel } from "../../src/c/index.js";
import { treeOf } from "../support/program.js";
import { cases, gcc, hasGcc } from "./support.js";

const INTEGERS = { char: 8, "unsigned short": 16, int: 32, unsigned: 32, "long long": 64 };

/** `@` stands for a fresh member name. */
function record(model: DataModel, depth: number): fc.Arbitrary<string> {
  // GCC keeps a 64-bit `long` under `-mms-bitfields`, and treats attributes on such bit-fields in ways of its own.
  const isPlain = model === "LLP64";
  const attribute = (...options: string[]) =>
    fc.constantFrom("", "", "", "", ...(isPlain ? [] : options.map((each) => `__attribute__((${each}))`)));
  const scalar = fc.constantFrom(
    ...Object.keys(INTEGERS),
    "float",
    "double",
    "long double",
    "void *",
    "_Bool",
    "enum small",
    isPlain ? "int" : "long",
  );
  const plain = fc.tuple(
    scalar,
    fc.constantFrom("", "", "[3]", "[2][2]"),
    attribute("packed", "aligned(2)", "aligned(16)"),
  );
  const bitField = fc
    .tuple(fc.constantFrom(...Object.entries(INTEGERS)), fc.nat(64), fc.nat(4), attribute("packed"))
    .map(([[type, bits], width, named, extra]) => {
      const isNamed = named > 0 && width % (bits + 1) > 0;
      return `${type} ${isNamed ? "@" : ""} : ${width % (bits + 1)} ${extra};`;
    });
  const members = [plain.map(([type, array, extra]) => `${type} @${array} ${extra};`), bitField];
  if (depth > 0)
    members.push(
      fc.tuple(record(model, depth - 1), fc.constantFrom("", "@", "@[2]")).map(([type, name]) => `${type} ${name};`),
    );
  return fc
    .tuple(
      fc.constantFrom("struct", "struct", "union"),
      fc.array(fc.oneof(...members), { maxLength: 6 }),
      attribute("packed", "aligned(8)"),
    )
    .map(([keyword, body, extra]) => `${keyword} { char @; ${body.join(" ")} } ${extra}`);
}

/** The bytes of each variable in GCC's assembly. */
function dataOf(assembly: string): Map<string, bigint> {
  const data = new Map<string, bigint>();
  const widths: Record<string, number> = { byte: 1, value: 2, long: 4, quad: 8 };
  for (const [, name, body] of assembly.matchAll(/^(\w+):\n((?:\t\.(?:byte|value|long|quad|zero)\t.*\n)+)/gm)) {
    let [value, bits] = [0n, 0];
    for (const [, kind, operand] of body!.matchAll(/\.(\w+)\t(\S+)/g)) {
      const width = kind === "zero" ? Number(operand) * 8 : widths[kind!]! * 8;
      if (kind !== "zero") value |= BigInt.asUintN(width, BigInt(operand!)) << BigInt(bits);
      bits += width;
    }
    data.set(name!, value);
  }
  return data;
}

describe.skipIf(!hasGcc)("layouts against GCC", () => {
  const models: [DataModel, string][] = [
    ["LP64", "-m64"],
    ["ILP32", "-m32"],
    ["LLP64", "-mms-bitfields"],
  ];
  it.each(models)("sizes, alignments, offsets and bit positions agree under %s", (model, flag) => {
    let names = 0;
    const records = fc.sample(fc.tuple(record(model, 1), fc.constantFrom("", "", "", "1", "2", "4")), {
      seed: 3,
      numRuns: cases(150),
    });
    const definitions = records.map(
      ([type, pack], index) =>
        `#pragma pack(${pack})\ntypedef ${type.replaceAll("@", () => `m${names++}`)} T${index};\n`,
    );
    const source = `enum __attribute__((packed)) small { ONE };\n${definitions.join("")}#pragma pack()\n`;
    const unit = treeOf({ "a.c": source }, model).unit("a.c");
    const probes = definitions.flatMap((definition, index) => {
      const meaning = unit.describeName(`T${index}`);
      const layout =
        (meaning?.kind === "type" && meaning.type.kind === "record" && meaning.type.layout()) ||
        expect.unreachable(definition);
      const number = (of: string, ours: number) => ({ definition, code: `int @ = ${of};`, ours: BigInt(ours) });
      const fields = layout.fields.map(({ name, offset, bits }) => {
        if (!bits) return number(`__builtin_offsetof(T${index}, ${name})`, offset);
        return {
          definition,
          code: `T${index} @ = { .${name} = -1 };`,
          ours: ((1n << BigInt(bits.width)) - 1n) << BigInt(offset * 8 + bits.offset),
        };
      });
      return [number(`sizeof(T${index})`, layout.size), number(`_Alignof(T${index})`, layout.alignment), ...fields];
    });
    const { stdout, stderr } = gcc(
      [flag, "-S", "-o-"],
      source + probes.map(({ code }, index) => code.replace("@", `v${index}`)).join("\n"),
    );
    expect(stderr).not.toContain("error");
    const theirs = dataOf(stdout);
    probes.forEach(({ definition, code, ours }, index) =>
      expect(ours, definition + code).toBe(theirs.get(`v${index}`)),
    );
  });
});
