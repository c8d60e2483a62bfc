/** A batch solver against float32 Batch-OMP, on Zakharov's channel scenario, with Aᴴy included on both sides. */
import { emitC } from "../../targets/c/index.js";
import { libraryFiles } from "../../targets/c/project.js";
import type { Cpu } from "../../targets/cpus.js";
import type { Settings } from "../catalogue/entry.js";
import { reportOf } from "../emit/report.js";
import { cEngine } from "../engines/c.js";
import type { Outcome } from "../engines/engine.js";
import { using } from "../engines/open.js";
import { column, decibels, inner, mean, relativeError, type Matrix } from "../numeric/matrix.js";
import { oracle } from "../numeric/pursuit.js";
import { Random } from "../numeric/random.js";
import { pilotMatrix, sparseProblem, type Problem } from "../numeric/scenarios.js";
import { pose, quantiseMatrix } from "../solve/quantise.js";
import { loadSubject } from "../subject.js";
import { objectSizes } from "../tools/sizes.js";
import { floatWords, openPeer, peerParameter, wordFloats } from "./peer.js";
import type { BenchRow } from "./row.js";

const SPARSITIES = [8, 16];
const SIGMA = 0.01;

interface Run {
  readonly outcome: Outcome;
  readonly x: ArrayLike<number>;
}

function runOmp(matrix: Matrix, problems: readonly Problem[], cpu: Cpu): Run[] {
  const { rows, columns } = matrix;
  const atoms = Array.from({ length: columns }, (_, n) => column(matrix, n));
  const gram = atoms.flatMap((p) => atoms.flatMap((n) => inner(n, p, true)));
  const functions = {
    load: [peerParameter("atoms", matrix.data.length), peerParameter("gram", gram.length)],
    solve: [peerParameter("y", 2 * rows), peerParameter("count"), peerParameter("x", 2 * columns, true)],
  };
  const flags = ["-O3", "-funroll-loops", "-ffp-contract=fast", `-DROWS=${rows}`, `-DCOLUMNS=${columns}`];
  const solutions = problems.map(() => new Int32Array(2 * columns));
  const solves = problems.map(({ y, support }, i) => ({
    name: "solve",
    args: [floatWords(y), support.length, solutions[i]],
  }));
  const load = { name: "load", args: [floatWords(matrix.data), floatWords(gram)] };
  const [, ...outcomes] = using(openPeer("omp", functions, { cpu, flags }), (peer) =>
    peer.run([load, ...solves]),
  );
  return outcomes.map((outcome, i) => ({ outcome, x: wordFloats(solutions[i]) }));
}

export async function benchSolver(
  kernel: string,
  set: Settings,
  cpu: Cpu,
  trials: number,
): Promise<BenchRow[]> {
  const random = new Random(1);
  const matrix = pilotMatrix(random);
  const problems = SPARSITIES.flatMap((taps) =>
    Array.from({ length: trials }, () => sparseProblem(random, matrix, taps, SIGMA)),
  );
  const { program } = (await loadSubject({ kernel, set, matrix })).compiled;
  const code = emitC(program, { prefix: "kernel", dialect: cpu.dialect });
  const posed = problems.map(({ y }) => pose(matrix, y, SIGMA));
  const { outcomes, sizes } = using(cEngine(code.api, libraryFiles(code), { cpu }), (engine) => ({
    outcomes: engine.run(posed.flatMap(({ calls }) => calls)),
    sizes: objectSizes(engine.object),
  }));
  const { columnScales } = quantiseMatrix(matrix);
  const ours = posed.map(({ solution }, i): Run => ({
    outcome: outcomes[2 * i],
    x: solution(Number(outcomes[2 * i + 1].result), columnScales),
  }));
  const peers = runOmp(matrix, problems, cpu);

  return SPARSITIES.map((taps, group): BenchRow => {
    const part = <T>(all: readonly T[]): T[] => all.slice(group * trials, (group + 1) * trials);
    const work = (runs: readonly Run[]): number[] => part(runs).map(({ outcome }) => outcome.work!);
    const error = (xs: readonly ArrayLike<number>[]): number =>
      decibels(mean(part(problems).map(({ truth }, i) => relativeError(xs[i], truth))));
    const [oursMean, peerMean] = [ours, peers].map((runs) => Math.round(mean(work(runs))));
    return {
      kernel,
      case: `${matrix.rows}×${matrix.columns} complex, K = ${taps}`,
      cpu: cpu.name,
      unit: "instructions",
      ours: oursMean,
      peer: "float32 Batch-OMP",
      peerValue: peerMean,
      ratio: peerMean / oursMean,
      oursWorst: Math.max(...work(ours)),
      peerWorst: Math.max(...work(peers)),
      accuracyUnit: "mean MSE, dB",
      oursAccuracy: error(part(ours).map(({ x }) => x)),
      peerAccuracy: error(part(peers).map(({ x }) => x)),
      oracleAccuracy: error(part(problems).map(({ y, support }) => oracle(matrix, y, support))),
      codeBytes: sizes.code,
      tableBytes: sizes.constants,
      ramBytes: reportOf(program).ramBytes,
      stackBytes: Math.max(...part(ours).map(({ outcome }) => outcome.stack!)),
    };
  });
}
