/** `compile` and `verify` on the HLS targets. Scripts that only replay a log stand in for Bambu, Vitis and yosys. */
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { afterEach, expect, test, vi } from "vitest";
import { compile, UsageError, verify } from "../../../host/index.js";
import { packagePath } from "../../../host/files/paths.js";
import { scratch, shiftadd } from "../../support/cli.js";
import { needsTool } from "../../support/needs.js";
import { needsClang, TOOLS, withWrongGolden } from "./support.js";

const kernel = packagePath("examples", "biquad", "biquad.ts");

afterEach(() => vi.unstubAllEnvs());

function install(scripts: Record<string, string>) {
  const folder = scratch();
  for (const [name, body] of Object.entries(scripts))
    writeFileSync(join(folder, name), `#!/bin/sh\n${body}\n`, { mode: 0o755 });
  vi.stubEnv("PATH", folder + delimiter + process.env.PATH);
}

test.for(TOOLS)(
  "a %s folder verifies, and fails with a changed golden value or source",
  async (tool, context) => {
    needsClang(context);
    const dir = scratch();
    const compiled = shiftadd(["compile", kernel, "--target", tool, "--out", dir]);
    expect(compiled.stdout).toContain("Estimates from the source, not results of synthesis");
    const request = { kernel, on: [tool], dir, calls: 1 };
    expect((await verify(request)).targets[0]).toMatchObject({
      ok: true,
      note: expect.stringContaining("C simulation only"),
    });

    const [bench, source] = ["tb", "top"].map((name) =>
      join(dir, `biquad_${name}.${tool === "vitis" ? "cpp" : "c"}`),
    );
    const original = readFileSync(bench, "utf8");
    writeFileSync(bench, withWrongGolden(original));
    const failed = shiftadd(["verify", kernel, "--on", tool, "--dir", dir]);
    expect(failed.status).toBe(1);
    expect(failed.stdout).toMatch(/DIFFERS: call 2, process: output_out\[0\] is/);

    // A test bench that cannot fail must not hide a changed source.
    writeFileSync(bench, '#include <stdio.h>\nint main(void) { puts("PASS: all"); return 0; }\n');
    writeFileSync(source, readFileSync(source, "utf8").replace("+ 8192", "+ 0"));
    expect((await verify(request)).ok).toBe(false);
  },
);

test("the part and the clock reach each script in its tool's spelling, and output is repeatable", async () => {
  const options = { kernel, part: "xc7a100tcsg324-1", clock: "125MHz" };
  const vitis = (await compile({ ...options, target: "vitis" })).files;
  expect(vitis["hls_config.cfg"]).toMatch(/^part=xc7a100tcsg324-1\n\n\[hls\]\nclock=8ns\n/m);
  expect((await compile({ ...options, target: "vitis", part: "xc7a100t,-1,csg324,VVD" })).files).toEqual(
    vitis,
  );
  const bambu = (await compile({ ...options, target: "bambu" })).files;
  expect(bambu["run_bambu.sh"]).toContain("--device-name=xc7a100t,-1,csg324,VVD --clock-period=8 ");
});

test.for([
  ["open_component", "open_component"],
  ["open_project open_solution", "open_project"],
])("the Tcl script runs every step in a release that has %s", async ([commands, first], context) => {
  needsTool(context, "tclsh", "tcl");
  const out = scratch();
  await compile({ kernel, target: "vitis", out });
  const steps =
    "add_files set_top set_part create_clock config_compile csim_design csynth_design cosim_design";
  const input = `foreach name {${commands} ${steps}} { proc $name args "puts $name" }
    proc add_files args { puts [file exists [lindex $args end]] }
    source {${join(out, "run_hls.tcl")}}`;
  const { stdout, stderr } = spawnSync("tclsh", { input: `${input}\n`, encoding: "utf8" });
  expect(stderr).toBe("");
  expect(stdout).toMatch(
    new RegExp(`^${first}\n1\n1\nset_top\n[^]*csim_design\ncsynth_design\ncosim_design\n$`),
  );
});

test("--entries leaves out the other commands and their ports", async (context) => {
  needsClang(context);
  const { estimates, files } = await compile({ kernel, target: "bambu", entries: ["step"] });
  expect(estimates.ports.map(({ name }) => name)).toEqual(["x"]);
  expect(files["biquad_top.c"]).not.toContain("process");
  expect((await verify({ kernel, on: ["c", "bambu"], entries: ["process"], calls: 1 })).ok).toBe(true);
});

test("a shipped solver takes its hardware defaults, and the user's settings go over them", async () => {
  const request = { kernel: "hl0-dcd", target: "bambu", set: { rows: 4, columns: 8 } };
  const sourceOf = async (set) =>
    (await compile({ ...request, set: { ...request.set, ...set } })).files["hl0_dcd_top.c"];
  expect(await sourceOf({})).toContain("@multiplierless");
  expect(await sourceOf({ shiftAdd: false })).not.toContain("@multiplierless");
});

test.for([
  [{ parallel: 3 }, "power of two"],
  [{ parallel: 0 }, "power of two"],
  [{ parallel: 1024 }, "power of two"],
  [{ clock: "fast" }, "--clock"],
  [{ clock: "0MHz" }, "--clock"],
  [{ clock: -5 }, "--clock"],
  [{ part: "xc7} ; puts {x" }, "cannot be a part"],
  [{ part: "xc7\nclock=1" }, "cannot be a part"],
  [{ interface: "pci" }, "auto, memory, axi, stream"],
  [{ entries: ["steps"] }, "Choose from: step, process"],
  [{ target: "c", parallel: 4 }, "is for the targets vitis and bambu"],
  [{ packages: ["zephyr"] }, "is for --target c"],
])("compile refuses %j, and writes nothing", async ([options, message]) => {
  const out = join(scratch(), "out");
  const error = await compile({ kernel, target: "vitis", out, ...options }).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(UsageError);
  expect(error.message).toContain(message);
  expect(existsSync(out)).toBe(false);
});

test.for([
  [{ on: [] }, "empty"],
  [{ on: ["quartus"] }, "vitis, bambu"],
  [{ calls: 1.5 }, "--calls"],
  [{ seed: -1 }, "--seed"],
  [{ rtl: true }, "--rtl is for"],
])("verify refuses %j", ([options, message]) =>
  expect(verify({ kernel, ...options })).rejects.toThrow(message),
);

test("--rtl names the tool that is missing", async () => {
  vi.stubEnv("CC", process.execPath);
  vi.stubEnv("PATH", scratch());
  await expect(verify({ kernel, on: ["bambu"], rtl: true })).rejects.toThrow("needs bambu and verilator");
});

test("--rtl goes by the test bench's verdict, although Bambu exits with 0", async (context) => {
  needsClang(context);
  const run = async (log: string) => {
    install({
      bambu: `mkdir -p HLS_output/simulation; printf '${log}\\n' >HLS_output/simulation/testbench.log
        echo '10|14,20|120,130|134,140|200,210|212,220|224' >results.txt`,
      verilator: "",
      yosys: `printf '  LUT2  5\\n  LUT6  7\\n  RAM32M  2\\n  FDRE  9\\n  RAMB36E1  1\\n  CARRY4  3\\n' >resources.txt`,
    });
    return (await verify({ kernel, on: ["bambu"], rtl: true })).targets[0];
  };
  const { ok, rtl } = await run("PASS: 4 calls, 0 values differ");
  expect(ok).toBe(true);
  expect(rtl).toMatchObject({ cycles: 84, resources: { luts: 20, flipFlops: 9, blockRams: 2, dsps: 0 } });
  expect(rtl.calls[1]).toEqual({ entry: "process", cycles: 50 });
  expect(await run("call 3, step: result[0] is 5, but Node gave 4\\nFAIL: 4 calls")).toMatchObject({
    ok: false,
    difference: { call: 3, entry: "step", where: "result", actual: 5, expected: 4 },
  });
  expect((await run("")).ok).toBe(false);
});

test("--rtl on Vitis needs its co-simulation report to say Pass", async (context) => {
  needsClang(context);
  const run = async (status: string) => {
    install({
      "vitis-run": `mkdir build; echo 'PASS: 4 calls'
        echo '|   Verilog|  ${status}|  2|  9|  30|  3|  10|  31|  77|' >build/biquad_top_cosim.rpt
        echo '<Resources><DSP>4</DSP><FF>3</FF><LUT>2</LUT><BRAM_18K>1</BRAM_18K></Resources>' >build/csynth.xml`,
    });
    return (await verify({ kernel, on: ["vitis"], rtl: true })).targets[0];
  };
  expect((await run("Pass")).rtl).toMatchObject({
    cycles: 77,
    resources: { luts: 2, flipFlops: 3, blockRams: 1, dsps: 4 },
  });
  expect((await run("Fail")).ok).toBe(false);
});
