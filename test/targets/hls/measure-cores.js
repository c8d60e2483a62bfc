/**
 * Cycles an update of the two multiplierless cores, from a real Bambu. Random words would not make a Gram matrix,
 * and on those nearly every test succeeds, which hides the cost of the tests that fail. So this poses a real problem.
 *
 *     npm run build && node test/targets/hls/measure-cores.js dcd|mfcd [PARALLEL] [FOLDER]
 *
 * With a folder it only writes the project there.
 */
import { writeFolder } from "../../../dist/host/files/output.js";
import { goldensOf } from "../../../dist/host/commands/compile/goldens.js";
import { hlsProject } from "../../../dist/host/commands/compile/hls.js";
import { Random } from "../../../dist/host/math/random.js";
import { packagePath } from "../../../dist/host/files/paths.js";
import { loadSubject } from "../../../dist/host/families/subject.js";
import { verifyHls } from "../../../dist/host/engines/hls/index.js";
import { findHlsTool } from "../../../dist/targets/hls/index.js";

const [core = "dcd", parallel = "1", folder] = process.argv.slice(2);
const [ROWS, SIZE, ONE] = [32, 16, 2 ** 14];

const random = new Random(1);
const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);
const columns = Array.from({ length: SIZE }, () => {
  const column = Array.from({ length: ROWS }, () => random.uniform() - 0.5);
  return column.map((value) => value / Math.sqrt(dot(column, column)));
});
const gram = columns.map((a) => columns.map((b) => Math.round(ONE * dot(a, b))));
const solves = [1, 2, 3].map(() => {
  const x = columns.map(() => random.integer(-8000, 8000));
  const b = Int32Array.from(gram, (row) => dot(row, x));
  return { name: "solve", args: [b, ...(core === "mfcd" ? [500 * ONE] : []), new Int16Array(SIZE)] };
});

const subject = await loadSubject({ kernel: packagePath("examples", "cores", `${core}-core.ts`) });
const goldens = goldensOf(subject, [{ name: "load", args: [Int16Array.from(gram.flat())] }, ...solves]);
const project = hlsProject(
  subject,
  findHlsTool("bambu"),
  subject.prefix,
  { parallel: Number(parallel) },
  goldens,
);
const updates = goldens.slice(1).reduce((sum, { result }) => sum + result, 0);
if (folder) {
  writeFolder(folder, project.files);
  console.log({ updates });
} else {
  const { ok, message, rtl } = verifyHls(project, undefined, true);
  if (!ok) throw new Error(message);
  const cycles = rtl.calls.slice(1).reduce((sum, call) => sum + call.cycles, 0);
  console.log({ updates, cycles, cyclesAnUpdate: cycles / updates, ...rtl.resources });
}
