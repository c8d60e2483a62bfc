/** The solvers' peer on the emulated CPUs: float32 Batch-OMP, which is told how many columns to find. */
import type { Call } from "../../../engines/engine.js";
import { column, decibels, inner, mean, partsOf, relativeError, type Matrix } from "../../../math/matrix.js";
import type { Problem } from "../scenarios.js";
import { bestOf, type Conditions } from "../../../engines/measuring/measure.js";
import { checkAgreement, floatWords, ON_HOST, runPeer, wordFloats } from "../../common/peer.js";
import { costOf, type PeerResult } from "../../../engines/measuring/row.js";
import type { Build } from "../../../engines/tools/toolchain.js";

const NAME = "float32 Batch-OMP";

/** Its count hardly depends on the data, so it is counted on this many problems of a case. */
const COUNTED = 3;

export const meanError = (problems: readonly Problem[], xs: readonly ArrayLike<number>[]): number =>
  decibels(mean(problems.map(({ truth }, i) => relativeError(xs[i], truth))));

/** A result for each case; or none, if the peer does not take the matrix or its tables do not fit. */
export function benchOmp(
  matrix: Matrix,
  cases: readonly (readonly Problem[])[],
  conditions: Conditions,
): PeerResult[] {
  const { rows, columns, complex } = matrix;
  const { cpu } = conditions;
  const parts = partsOf(matrix);
  // The tables are in RAM twice: as they are sent, and as they are kept.
  const bytes = 2 * 4 * parts * columns * (rows + columns) + 32768;
  if (rows % 4 !== 0 || columns % 4 !== 0 || columns > 1024 || bytes > cpu.memory!.ram) return [];
  const atoms = Array.from({ length: columns }, (_, n) => column(matrix, n));
  const gram = atoms.flatMap((p) => atoms.flatMap((n) => inner(n, p, complex).slice(0, parts)));
  const load = { name: "load", args: [floatWords(matrix.data), floatWords(gram)] };
  const peer = {
    family: "solvers",
    source: "omp.c",
    macros: { PARTS: parts, ROWS: rows, COLUMNS: columns },
    writes: { load: [], solve: [2] },
  };
  const run = (build: Build, count: number): { work: number[]; xs: Float32Array[] }[] => {
    const groups = cases.map((problems) =>
      problems.slice(0, count).map(({ y, support }): Call => ({
        name: "solve",
        args: [floatWords(y), support.length, new Int32Array(parts * columns)],
      })),
    );
    const [, ...outcomes] = runPeer(peer, [load, ...groups.flat()], build);
    return groups.map((calls) => ({
      work: outcomes.splice(0, calls.length).map(({ work }) => work!),
      xs: calls.map(({ args }) => wordFloats(args[2] as Int32Array)),
    }));
  };
  const scored = run(ON_HOST, Infinity);
  const { counted, compiler } = bestOf(conditions, (tool) => {
    const counted = run({ cpu, compiler: tool }, COUNTED);
    return { counted, work: mean(counted.flatMap(({ work }) => work)) };
  });
  return cases.map((problems, i) => {
    counted[i].xs.forEach((x, j) => checkAgreement(NAME, x, scored[i].xs[j]));
    return { name: NAME, ...costOf(counted[i].work), accuracy: meanError(problems, scored[i].xs), compiler };
  });
}
