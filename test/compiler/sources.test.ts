/** Source files as people save them, and what `check` reports of them. */
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { check, compile } from "../../host/index.js";
import { load } from "../../host/commands/testing/index.js";
import { scratch, shiftadd } from "../support/cli.js";
import { withImports } from "./snippet.js";

const GAIN = withImports(`
import { scale as apply, type Sample } from "./lib/scale";
/** Amplifies. */
export default class {
  step(x: Sample): Sample { return apply(x); } // größer
}`);
const SCALE = `import * as rt from "shiftadd/runtime";
export type Sample = rt.I16;
const { sat16 } = rt;
export const scale = (x: number) => sat16(3 * x);`;

function project(encode) {
  const folder = join(scratch(), "mein Ordner ü");
  mkdirSync(join(folder, "lib"), { recursive: true });
  writeFileSync(join(folder, "gain.ts"), encode(GAIN));
  writeFileSync(join(folder, "lib", "scale.ts"), encode(SCALE));
  return join(folder, "gain.ts");
}

const windows = (text) => `\uFEFF${text.replaceAll("\n", "\r\n")}`;

test.for([
  ["a BOM and CRLF", windows],
  ["UTF-16", (text) => Buffer.from(windows(text), "utf16le")],
])("a kernel in several files, saved with %s, gives the same C", async ([, encode]) => {
  const [plain, saved] = await Promise.all([String, encode].map((how) => compile({ kernel: project(how) })));
  expect(saved.files).toEqual(plain.files);
  expect(plain.files["gain.h"]).toContain("int16_t gain_step(int16_t x);");
});

test("a tsconfig beside the kernel changes nothing", async () => {
  const file = project(String);
  writeFileSync(
    join(file, "..", "tsconfig.json"),
    '{ "compilerOptions": { "target": "ES3", "noLib": true }, }',
  );
  expect((await load(file, { engine: "wasm" })).step(20000)).toBe(32767);
});

test("a user's kernel may hold a shipped one", async () => {
  const source = withImports(`import { Hl0Dcd } from "shiftadd/kernels";
    export class Strongest { private solver = new Hl0Dcd({ rows: 2, columns: 2, complex: false, matrix: Int16Array.of(9, 0, 0, 9) }); private x = new Int16Array(2);
      find(y: Int16Array): U8 { this.solver.solve(y, 0, this.x); return Math.abs(this.x[1]) > Math.abs(this.x[0]) ? 1 : 0; } }`);
  const kernel = await load("strongest.ts", { source, engine: "wasm" });
  expect([Int16Array.of(50, 3), Int16Array.of(3, -50)].map((y) => kernel.find(y))).toEqual([0, 1]);
});

test("the report counts memory and the worst case, and names unbounded loops", async () => {
  const source = withImports(`const T = Int8Array.of(1, 2, 3);
    export class K { private line = new Int16Array(10); private flag = false;
      dot(x: I16): I32 { this.flag = true; this.line[0] = x; let s = 0; for (let i = 0; i < 10; i++) s += this.line[i] * T[i % 3]; return s; }
      wait(n: U16): U8 { while (n > 1) n = n & 1 ? (3 * n + 1) & 0xffff : n >> 1; return 1; } }`);
  const report = await check({ kernel: "k.ts", source });
  expect(report).toMatchObject({ ramBytes: 22, tableBytes: 3, unboundedLoops: [{ file: "k.ts", line: 4 }] });
  expect(report.functions).toMatchObject([
    { name: "dot", multiplications: 10, divisions: 10 },
    { name: "wait", operations: null },
  ]);
});

test("check exits 1 with every diagnostic, as text or as JSON", () => {
  const cwd = scratch();
  writeFileSync(
    join(cwd, "bad.ts"),
    windows(
      withImports(
        "\nexport function f(x: I16): I16 {\n  return -x;\n}\nexport const g = (x: I16): I16 => x / 2;",
      ),
    ),
  );
  const { status, stdout, stderr } = shiftadd(["check", "bad.ts", "--json"], { cwd });
  expect(status).toBe(1);
  expect(stderr).toMatch(/^bad\.ts:3:10: error SA302[^]*\nbad\.ts:5:35: error SA203[^]*2 errors\.\n$/);
  expect(JSON.parse(stdout).diagnostics).toMatchObject([
    { code: "SA302", line: 3, column: 10 },
    { code: "SA203" },
  ]);
  expect(shiftadd(["check", "none.ts"], { cwd }).status).toBe(2);
});
