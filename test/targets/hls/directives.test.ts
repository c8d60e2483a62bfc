/** What the analysis claims about users' loops and arrays, and that the structural check can fail. */
import { describe, expect, test } from "vitest";
import { simulateC } from "../../../host/engines/hls/simulate.js";
import { structuralFaults } from "./structure.js";
import { needsClang, projectOf, subjectOf, TOOLS, TRAPS } from "./support.js";

const withLoop = (loop: string) =>
  subjectOf(`export class K {
    private readonly a = new Int16Array(64);
    private readonly b = Int16Array.from({ length: 64 }, (_, i) => i * i - 99);
    private readonly order = Uint8Array.from({ length: 32 }, (_, i) => (i * i) % 32);
    private last = 0;
    private peek(): number { return this.a[0]; }
    run(k: U8): I16 { const { a, b, order } = this; const base = k & 15; ${loop} return sat16(a[k & 63] + this.last); }
  }`);

describe("independence is claimed, and a loop unrolled, only where no pass touches another's element", () => {
  const EACH = "for (let i = 0; i < 16; i++)";
  test.for([
    [true, 4, `${EACH} a[i] = sat16(a[i] + b[base + i]);`],
    [true, 4, `for (let i = 15; i >= 0; i--) { const at = base + i; a[at] = sat16(a[at] - 1); }`],
    [true, 8, `${EACH} { a[2 * i] = a[2 * i + 1]; a[2 * i + 1] = b[i]; }`],
    [true, 8, `for (let i = 0; i < 32; i += 2) a[i] = sat16(a[i + 1] + 1);`],
    [true, 1, `for (let i = 0; i < 8; i++) a[8 * i] = sat16(a[8 * i] + 1);`],
    [true, 1, `${EACH} a[i] = sat16(a[i] + b[order[i]]);`],
    [false, 1, `${EACH} a[i + 1] = sat16(a[i] + 1);`],
    [false, 1, `${EACH} a[i] = sat16(a[i + 2] + 1);`],
    [false, 1, `for (let i = 0; i < 32; i += 2) a[i] = sat16(a[i + 2] + 1);`],
    [false, 1, `${EACH} a[i] = sat16(a[base + i] + 1);`],
    [false, 1, `${EACH} a[2 * i] = sat16(a[i] + 1);`],
    [false, 1, `${EACH} a[i >> 1] = sat16(a[i >> 1] + 1);`],
    [false, 1, `${EACH} a[order[i]] = sat16(a[order[i]] + 1);`],
    [false, 1, `${EACH} a[base] = sat16(a[base] + b[i]);`],
    [false, 1, `${EACH} a[i] = sat16(a[i] + this.peek() + 1);`],
    [false, 1, `${EACH} { const at = i + this.last; a[at] = sat16(a[at] + 1); this.last = 1 - this.last; }`],
    [false, 1, `${EACH} { let at = i; if (b[i] > 0) at = 0; a[at] = sat16(a[at] + 1); }`],
    [false, 1, `${EACH} a[i] = sat16(div(a[i], base + 1) + 1);`],
  ])("%s, in %i banks: %s", async ([claims, banks, loop]) => {
    const subject = await withLoop(loop);
    const { source, estimates } = projectOf(subject, "vitis", { parallel: 4 }, []);
    expect(source.includes("dependence variable=k_a ")).toBe(claims);
    expect(source.includes("loop_flatten off")).toBe(claims);
    expect(source.includes("unroll factor=4")).toBe(banks > 1);
    expect(source.includes(`array_partition variable=k_a type=cyclic factor=${banks} `)).toBe(banks > 1);
    expect(estimates.memories.find(({ name }) => name === "a").banks).toBe(banks);
  });
});

test("trip counts, pipelining and widths come from the ranges", async () => {
  const subject = await withLoop(`
    for (let j = 0; j < base; j++) for (let i = 0; i < 3; i++) a[i] = (j + b[i]) & 127;
    while (a[5] !== 0) a[5] = (a[5] * 2) & 127;`);
  const { source, estimates } = projectOf(subject, "vitis", { parallel: 64 }, []);
  expect(source).toMatch(/j < .*\n#pragma HLS loop_tripcount min=0 max=15\n\s+for/);
  expect(source).toMatch(/min=3 max=3\n#pragma HLS pipeline II=1\n#pragma HLS unroll factor=2\n/);
  expect(source).toContain("static k_u7 k_a[64];");
  expect(source).toContain("static const k_i13 k_b[64]");
  expect(estimates.memoryBits).toBe(64 * 7 + 64 * 13);
  expect(estimates.loops.slice(0, 3).map(({ passes, lanes }) => [passes, lanes])).toEqual([
    [15, 1],
    [3, 2],
    [null, 1],
  ]);
});

test("multipliers are counted once for each lane, and shifts not at all", async () => {
  const subject = await withLoop("for (let i = 0; i < 16; i++) a[i] = wrap16(b[i] * k + 4 * k + 3 * i);");
  expect(projectOf(subject, "bambu", { parallel: 4 }, []).estimates).toMatchObject({
    multipliers: 4,
    multiplierSizes: { "8x8": 4 },
    constantMultipliers: 4,
    dividers: 0,
  });
});

test("Bambu's banks and overlapped passes, which are made in the source, give Node's bits", async (context) => {
  needsClang(context);
  const LOOPS = [
    "for (let i = 0; i < 32; i++) a[i] = wrap16(a[i] + b[16 * (k & 1) + i] + k);",
    "for (let i = 61; i >= 3; i--) { const t = a[i] * 3; a[i] = wrap16(t + i); }",
    "for (let i = 0; i < base; i++) { if (a[i] > k) a[i] = k; a[i] = wrap16(a[i] + 7); }",
    "for (let i = 2; i < 40; i += 2) { const t = a[i]; a[i] = a[i + 1]; a[i + 1] = wrap16(t - 1); }",
    "for (let i = 1; i < 64; i++) a[i] = wrap16(a[i] + a[i - 1]);",
    "for (let i = 0; i < 32; i++) a[order[i]] = wrap16(a[order[i]] + b[i]);",
    "for (let i = 0; i < 21; i++) this.last = wrap16(this.last + a[i] * b[i]);",
  ];
  const subject = await withLoop(LOOPS.join("\n"));
  for (const parallel of [1, 4, 16]) {
    const project = projectOf(subject, "bambu", { parallel });
    if (parallel < 16) expect(project.source).toContain("pending_word");
    // The loop up to `base` makes at most 15 passes, so it has 8 lanes, and `a` no more banks than that.
    const { banks } = project.estimates.memories.find(({ name }) => name === "a");
    expect(banks).toBe(Math.min(parallel, 8));
    expect(project.source.includes(`k_a_bank${banks - 1}[`)).toBe(parallel > 1);
    expect(structuralFaults(project.source, "bambu")).toEqual([]);
    expect(simulateC(project, { flags: TRAPS })).toMatchObject({ ok: true });
  }
});

test("an array is streamed word by word only if it is swept, and gives Node's bits either way", async (context) => {
  needsClang(context);
  const EACH = "for (let i = 0; i < u.length; i++)";
  const BODIES = {
    plain: [[], `${EACH} y[i] = sat16(u[i] + u[i]);`],
    branches: [[], `${EACH} { if (n > 9) y[i] = u[i]; else y[i] = 1; }`],
    pairs: [[], "for (let i = 0; i < u.length - 1; i += 2) { y[i + 1] = u[i]; y[i] = u[i + 1]; }"],
    skips: [["y"], `${EACH} if (u[i] > 0) y[i] = 1;`],
    updates: [["y"], `${EACH} y[i] = sat16(y[i] + u[i]);`],
    twice: [["u"], `let m = 0; ${EACH} m = Math.max(m, u[i]); ${EACH} y[i] = sat16(m - u[i]);`],
    short: [["u", "y"], "for (let i = 0; i < u.length - 1; i++) y[i] = u[i];"],
    late: [["u", "y"], "for (let i = 1; i < u.length; i++) y[i] = u[i - 1];"],
    backwards: [["u", "y"], "for (let i = u.length - 1; i >= 0; i--) y[i] = u[i];"],
    leaves: [["u", "y"], `${EACH} { if (u[i] < 0) break; y[i] = u[i]; }`],
    returns: [["u", "y"], `if (n > 9) return; ${EACH} y[i] = u[i];`],
  };
  const functions = Object.entries(BODIES).map(
    ([name, [, body]]) => `export function ${name}(u: Int16Array, y: Int16Array, n: U8): void {
      expectRange(u.length, 0, 21); expectLength(y, u.length); ${body} }`,
  );
  const subject = await subjectOf(functions.join("\n"));
  for (const tool of TOOLS) {
    const project = projectOf(subject, tool, { interface: "stream" });
    const buffers = project.estimates.memories
      .filter(({ kind }) => kind === "buffer")
      .map(({ name }) => name);
    expect(buffers).toEqual(Object.values(BODIES).flatMap(([buffered]) => buffered));
    expect(structuralFaults(project.source, tool)).toEqual([]);
    expect(simulateC(project, { flags: TRAPS })).toMatchObject({ ok: true });
  }
});

test("names that the top function, its test bench or Verilog use stay clear of the kernel's", async (context) => {
  needsClang(context);
  const subject = await subjectOf(`export class K {
    private top = 1;
    private u3 = 5;
    reset(command: U8, result: U8, ports: U8, input: Int16Array, output: Int16Array): I16 {
      expectLength(input, 2); expectLength(output, 2);
      this.top = command & 3; this.u3 = result & 7; output[ports & 1] = input[0];
      return this.top;
    }
    reset_state(result: I16, beat: U8): I16 { return sat16(result + beat + this.u3); }
    state_checksum(): U8 { return this.top; }
  }`);
  for (const tool of TOOLS)
    for (const kind of ["memory", "stream"]) {
      const project = projectOf(subject, tool, { interface: kind });
      expect(project.top.prototype).not.toMatch(/\b(input|output)\b/);
      expect(simulateC(project, { flags: TRAPS })).toMatchObject({ ok: true });
    }
});

test("the structural check finds each kind of fault", async () => {
  const subject = await withLoop(
    "for (let j = 0; j < 3; j++) for (let i = 0; i < 16; i++) a[i] = sat16(a[i] + k);",
  );
  const [vitis, bambu] = TOOLS.map((tool) => projectOf(subject, tool, { parallel: 4 }, []).source);
  expect(structuralFaults(vitis, "bambu")).toContain(
    "#pragma HLS pipeline II=1: bambu has no such directive",
  );
  const CHANGES = [
    ["variable=k_a type=inter", "variable=k_z type=inter", "names no array"],
    ["port=command", "port=order", "names no port"],
    ["loop_tripcount min=3 max=3", "pipeline II=1", "would unroll the loops inside"],
    ["unroll factor=4", "unroll", "lacks factor"],
    ["cyclic factor=4", "cyclic factor=64", "more banks than words"],
    [/( +for .*\n)(#pragma HLS loop_tripcount.*\n)/, "$2$1", "is in the wrong place"],
    [/(void k_reset_state\(void\) \{\n)/, "$1k_reset_state();\n", "may recurse"],
    [/(void k_reset_state\(void\) \{\n)/, "$1malloc(4);\n", "uses the heap"],
  ];
  for (const [from, to, fault] of CHANGES)
    expect(structuralFaults(vitis.replace(from, to), "vitis").join()).toContain(fault);
  expect(structuralFaults(vitis, "vitis")).toEqual([]);
  expect(structuralFaults(bambu, "bambu")).toEqual([]);
});
