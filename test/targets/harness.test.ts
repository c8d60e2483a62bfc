/** The harnesses themselves, on C whose behaviour is known. */
import { expect, test } from "vitest";
import { cEngine } from "../../host/engines/c.js";
import { using } from "../../host/engines/open.js";
import { CApi } from "../../targets/c/api.js";
import { CPUS, findCpu } from "../../targets/cpus.js";
import { needsEngines } from "../support/needs.js";

/** Calls each function of `bodies` once. */
function run(cpu, bodies, options = {}) {
  const names = Object.keys(bodies);
  const signatures = names.map((name) => ({ name, params: [], takesState: false }));
  const files = {
    "k.h": names.map((name) => `void k_${name}(void);`).join("\n"),
    "k.c": names.map((name) => `void k_${name}(void) { ${bodies[name]} }`).join("\n"),
  };
  const engine = cEngine(new CApi({ name: "k", state: [], signatures }, "k"), files, { cpu, ...options });
  return using(engine, () => engine.run(names.map((name) => ({ name, args: [] }))));
}

test.for(CPUS.filter((cpu) => cpu.emulator))(
  "$name counts work exactly, and measures the stack",
  (cpu, context) => {
    needsEngines(context, cpu.name);
    // QEMU does not count Hexagon's nop.
    const one = cpu.name === "hexagon" ? "{ r0 = add(r0, #1) }" : "nop";
    const repeat = (count) => `__asm__ volatile(".rept ${count}\\n ${one}\\n .endr");`;
    const [few, many, deep] = run(cpu, {
      few: repeat(10),
      many: repeat(1010),
      deep: "volatile char bytes[600]; for (int i = 0; i < 600; i++) bytes[i] = 1;",
    });
    expect(Math.abs(many.work - few.work - 1000)).toBeLessThanOrEqual(1);
    expect(few.work).toBeGreaterThanOrEqual(10);
    expect(few.work).toBeLessThan(20);
    expect(deep.stack).toBeGreaterThanOrEqual(600);
    expect(deep.stack).toBeLessThan(664);
  },
);

test("the Cortex-M0 faults on an unaligned load, and the M3 does not", (context) => {
  needsEngines(context, "cortex-m0");
  const load = "static int words[2]; char *volatile at = (char *)words + 2; (void)*(volatile int *)at;";
  expect(() => run(findCpu("cortex-m0"), { load })).toThrow(/the CPU faulted/);
  expect(run(findCpu("cortex-m3"), { load })).toHaveLength(1);
});

test.for(["cortex-m4", "rv32i", "avr", "hexagon"])(
  "a call to the C library does not link on %s",
  (cpu, context) => {
    needsEngines(context, cpu);
    const clear =
      "void *memset(void *, int, __SIZE_TYPE__); static char a[99]; volatile int n = 99; memset(a, 1, n);";
    expect(() => run(findCpu(cpu), { clear })).toThrow(/undefined .*memset/);
  },
);

test("an emulator that hangs is stopped", (context) => {
  needsEngines(context, "cortex-m4");
  expect(() => run(findCpu("cortex-m4"), { spin: "for (;;) {}" }, { seconds: 0.5 })).toThrow(
    /did not end within/,
  );
});
