/** Updates by four complex columns, which Helium does with a column in each lane. */
import { expect, test } from "vitest";
import { compileSource } from "../../compiler/compile.js";
import { openEngine, using } from "../../host/engines/open.js";
import { Random } from "../../host/math/random.js";
import { compilersFor } from "../../host/engines/tools/toolchain.js";
import { makeCalls } from "../../host/engines/calls/vectors.js";
import { compareTargets } from "../../host/commands/verify/verify.js";
import { emitC } from "../../targets/c/index.js";
import { findCpu } from "../../targets/cpus.js";
import { STRICT } from "../support/flags.js";
import { needsEngines, needsTool } from "../support/needs.js";

const M55 = findCpu("cortex-m55");

/** The parts of Σ column·weight, with `first` and `second` as the signs of the two products in each. */
function parts(columns, [first, second], table) {
  const sum = (low, high, sign) =>
    columns
      .map(
        (at, j) =>
          `${first} ${table}[${at} + n] * w${2 * j + low} ${sign} ${table}[${at} + n + 1] * w${2 * j + high}`,
      )
      .join(" ");
  return [sum(0, 1, second), sum(1, 0, first)];
}

function entry(
  name,
  {
    columns = ["p", "q", "p + q", "6"],
    signs = "+-",
    table = "t",
    length = 96,
    from = 0,
    type = "Int32Array",
    store,
  },
) {
  const [re, im] = parts(columns, signs, table);
  const put = store ?? ((old, sum) => `wrap32(${old} ${sum})`);
  return `
  export function ${name}(c: ${type}, t: Int16Array, w: Int16Array, p: UInt<4>, q: UInt<4>, count: UInt<6>): void {
    expectLength(c, 170);
    expectLength(t, 170);
    expectLength(w, 8);
    ${Array.from({ length: 8 }, (_, i) => `const w${i} = w[${i}];`).join(" ")}
    for (let n = ${from}; n < ${length}; n += 2) {
      c[n] = ${put("c[n]", re)};
      c[n + 1] = ${put("c[n + 1]", im)};
    }
  }`;
}

const TAKEN = {
  plain: {},
  subtracted: { signs: "-+" },
  odd: { length: 74, from: 4 },
  free: { length: "2 * count" },
  narrow: { store: (old, sum) => `wrap(${old} ${sum}, 21)` },
  fresh: { store: (_, sum) => `wrap32(0 ${sum})`.replace("0 +", "") },
  fromTable: { table: "TABLE", columns: ["2 * p", "2 * q", "40", "2"] },
};
const LEFT = {
  three: { columns: ["p", "q", "6"] },
  twice: { columns: ["p", "q", "p", "6"] },
  saturating: { store: (old, sum) => `sat32(${old} ${sum})` },
  // c may be t, and then the second part must see the first.
  short: { type: "Int16Array", store: (old, sum) => `wrap(${old} ${sum}, 16)` },
};

const file = "/loops/terms.ts";
const source = `import { expectLength, sat32, wrap, wrap32, type UInt } from "shiftadd/runtime";
  const TABLE = Int16Array.from({ length: 171 }, (_, i) => i * 7919 - 32768);
  ${Object.entries({ ...TAKEN, ...LEFT })
    .map(([name, shape]) => entry(name, shape))
    .join("\n")}`;
const compiled = compileSource({ file, overlay: { [file]: source } });

test("they agree with Node at any alignment, sign, length and width", async (context) => {
  needsEngines(context, "cortex-m55", "cortex-m4");
  needsTool(context, "clang");
  const { source: text } = emitC(compiled.program, { prefix: "kernel", dialect: M55.dialect });
  const gathering = text
    .split(/^void kernel_/m)
    .slice(1)
    .filter((body) => body.includes("gatherNext"));
  expect(gathering.map((body) => /\w+/.exec(body)[0])).toEqual([...Object.keys(TAKEN), "short"]);
  const calls = makeCalls(compiled.interface, new Random(5), { count: 900, allowsInPlace: true });
  const subject = { compiled, prefix: "kernel", options: {} };
  for (const target of ["cortex-m55", "cortex-m4"])
    for (const compiler of compilersFor(findCpu(target)))
      expect(await compareTargets(subject, calls, [target], { compiler, flags: STRICT })).toEqual([
        { target, ok: true },
      ]);
});

test("one from a table costs about two instructions a complex product", async (context) => {
  needsEngines(context, "cortex-m55");
  needsTool(context, "clang");
  const args = [new Int32Array(170), new Int16Array(170), new Int16Array(8).fill(3), 1, 2, 0];
  for (const compiler of compilersFor(M55)) {
    const [{ work }] = using(await openEngine(compiled, M55.name, { compiler }), (engine) =>
      engine.run([{ name: "fromTable", args }]),
    );
    expect(work / (4 * 48), compiler.command).toBeLessThan(2.2);
  }
});
