/** The generated folder, built as firmware engineers build it. */
import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { compile } from "../../host/index.js";
import { runTool } from "../../host/engines/tools/process.js";
import { withImports } from "../compiler/snippet.js";
import { scratch } from "../support/cli.js";
import { STRICT } from "../support/flags.js";
import { needsTool } from "../support/needs.js";

const FIR = withImports(`
/** A filter??/
 * with awkward /* comments \\
 */
export class Fir {
  private readonly line: Int16Array; // C:\\temp\\
  private B0 = 0;
  constructor({ taps = 4 } = {}) { this.line = new Int16Array(taps); }
  /** @returns the sum *\\/ so far */
  step(I: I16, register: U8): I32 {
    expectRange(register, 1, 3);
    // what??/
    this.line.copyWithin(1, 0);
    // a trailing backslash \\
    this.line[0] = I; // and */ an end
    let int = 0;
    for (const _N of this.line) int += _N;
    const größe = int * register;
    this.B0 = register + 1 + ~Number(I > 32760) + Number((I & 6) === 1);
    return größe;
  }
  init(): U8 { return this.B0; }
}`);

const emit = (out, name, set = {}) => compile({ kernel: "fir.ts", source: FIR, name, set, out });

test.for(["gcc", "clang"])(
  "awkward names and comments give clean C under %s, beside platform macros",
  async (cc, context) => {
    needsTool(context, cc);
    const out = scratch();
    const { files } = await emit(out, "eq");
    expect(files["eq.c"]).toContain("a trailing backslash");
    const headers = ["-include", "complex.h", "-include", "termios.h"];
    runTool(cc, [...STRICT, ...headers, "-O2", "-I.", "eq.c", "examples/selftest.c", "-o", "selftest"], out);
    expect(runTool("./selftest", [], out)).toMatch(/^PASS/);
    runTool(cc, [...STRICT, "-I.", "eq.c", "examples/example.c", "-o", "example"], out);
    expect(runTool("./example", [], out)).toMatch(/eq_step returned/);
  },
);

test("one kernel at two sizes links into one program, from C and from C++", async (context) => {
  needsTool(context, "g++");
  const out = scratch();
  await emit(out, "two", { taps: 2 });
  await emit(out, "five", { taps: 5 });
  const includes = '#include "two.h"\n#include "five.h"\n#include "two.h"\n';
  writeFileSync(
    join(out, "a.c"),
    `${includes}int run(void);\nint run(void) { two_state s; two_init(&s); two_step(&s, 1, 1); two_step(&s, 1, 1); return two_step(&s, 1, 1); }\n`,
  );
  writeFileSync(join(out, "b.c"), `${includes}extern two_state other;\ntwo_state other;\n`);
  writeFileSync(
    join(out, "main.cpp"),
    `${includes}#include <cstdio>\nextern "C" int run();\nint main() { five_state s; five_init(&s); int y = 0; for (int i = 0; i < 9; i++) y = five_step(&s, 1, 1); std::printf("%d %d", run(), y); }\n`,
  );
  runTool("gcc", [...STRICT, "-c", "two.c", "five.c", "a.c", "b.c"], out);
  runTool("g++", ["-Wall", "-Werror", "main.cpp", "two.o", "five.o", "a.o", "b.o", "-o", "both"], out);
  expect(runTool("./both", [], out)).toBe("2 5");
});

test.for(["gcc", "clang"])(
  "the top of the folder is a library with no main, no libc and no mutable global under %s",
  async (cc, context) => {
    needsTool(context, cc);
    const out = scratch();
    await compile({ kernel: "hl0-dcd", name: "eq", set: { rows: 16, columns: 32 }, out });
    expect(readdirSync(out).filter((name) => name.endsWith(".c"))).toEqual(["eq.c"]);
    runTool(cc, [...STRICT, "-O2", "-ffreestanding", "-nostdlib", "-c", "eq.c"], out);
    const symbols = runTool("nm", ["eq.o"], out)
      .trim()
      .split("\n")
      .map((line) => line.trim().split(/\s+/).slice(-2));
    expect(symbols.filter(([kind]) => /[UBbDdC]/.test(kind))).toEqual([]);
    expect(symbols.filter(([kind, name]) => /[A-Z]/.test(kind) && !name.startsWith("eq_"))).toEqual([]);
    expect(symbols).toContainEqual(["T", "eq_solve"]);
  },
);

test("a checked build reports a broken contract, and an unchecked one has no test", async (context) => {
  needsTool(context, "gcc");
  const out = scratch();
  await emit(out, "eq");
  writeFileSync(
    join(out, "main.c"),
    '#include "eq.h"\nint main(int n, char **v) { eq_state s; (void)v; eq_init(&s); eq_step(&s, 1, (uint8_t)(3 * n)); return 0; }\n',
  );
  runTool("gcc", [...STRICT, "-DEQ_CHECKED", "eq.c", "main.c", "-o", "checked"], out);
  expect(runTool("./checked", [], out)).toBe("");
  expect(() => runTool("./checked", ["twice"], out)).toThrow(/eq_step: register_ must be from 1 to 3/);
});

test("the same input gives the same bytes, with no path in them", async () => {
  const [first, second] = await Promise.all(
    ["/one/fir.ts", "/two/fir.ts"].map((kernel) => compile({ kernel, source: FIR })),
  );
  expect(second.files).toEqual(first.files);
  expect(Object.values(first.files).join()).not.toContain("/one");
});

test("a module without state has no struct", async () => {
  const { files } = await compile({
    kernel: "twice.ts",
    source: withImports("export const twice = (x: I16): I32 => 2 * x;"),
    name: "eq",
  });
  expect(files["eq.h"]).toContain("int32_t eq_twice(int16_t x);");
  expect(files["eq.h"]).not.toContain("eq_state");
});

test.for(["1st", "a b", "a*/", "", "größe", "stdint"])("the prefix %j is refused", async (name) => {
  await expect(emit(undefined, name)).rejects.toThrow(/cannot be a C prefix/);
});
