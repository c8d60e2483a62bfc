import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratch } from "../../test/support/cli.js";
import { needsTool } from "../../test/support/needs.js";

/** The least firmware that solves: the state, a y and an x. */
const MAIN = `#include "ofdm.h"
static ofdm_state state;
int16_t y[OFDM_ROWS * 2], x[OFDM_COLUMNS * 2];
int main(void) { ofdm_init(&state); return ofdm_solve(&state, y, 256, x) + ofdm_solveWarm(&state, y, 256, x); }
`;
const STACK = 512;

test("the OFDM example beats its pilots' own noise, in 32 KB of flash and 8 KB of RAM", (context) => {
  needsTool(context, "arm-none-eabi-gcc", "gcc-arm-none-eabi");
  const cwd = scratch();
  const run = (command, ...args) => execFileSync(command, args, { cwd, encoding: "utf8" });
  const printed = run(process.execPath, join(import.meta.dirname, "ofdm.js"), ".");
  expect(printed).toContain("100 of 100 converged");
  expect(Number(/carriers: (\S+) dB/.exec(printed)[1])).toBeLessThan(-20);

  writeFileSync(join(cwd, "main.c"), MAIN);
  const flags = "-mcpu=cortex-m4 -mthumb -O2 -ffreestanding -nostdlib -Wl,-e,main main.c ofdm.c -lgcc";
  run("arm-none-eabi-gcc", ...flags.split(" "));
  const [text, data, bss] = run("arm-none-eabi-size", "a.out").match(/\d+/g).map(Number);
  expect(text + data).toBeLessThan(32 * 1024);
  expect(data + bss + STACK).toBeLessThan(8 * 1024);
});
