/** The batch solvers. */
import { Hl0Dcd } from "../../kernels/solvers.js";
import { noiseFloor } from "../../kernels/parts/noise.js";
import { prepareSolver } from "../solve/prepare.js";
import { parameter, type CatalogueEntry, type Settings } from "./entry.js";

export interface SolverEntry extends CatalogueEntry {
  readonly kind: "solver";
  /** The σ at which the kernel's last stage has the given λ. */
  readonly sigmaForLambda: (lambda: number, options: Settings) => number;
}

const SHAPE = [
  parameter("rows", "number", 64, "M, the number of measurements. A matrix sets it."),
  parameter("columns", "number", 256, "N, the number of unknowns. A matrix sets it."),
  parameter("complex", "boolean", true, "Whether the data is complex. A matrix sets it."),
];

export const SOLVERS: readonly SolverEntry[] = [
  {
    name: "hl0-dcd",
    kind: "solver",
    summary: "ℓ0 homotopy with coordinate descent; real or complex",
    file: "hl0-dcd.ts",
    create: (options) => new Hl0Dcd(options),
    prepare: prepareSolver,
    sigmaForLambda: (lambda, { floor, columns, complex }) =>
      Math.sqrt(2 * lambda) / (Number(floor) || noiseFloor(Number(columns), Boolean(complex))),
    parameters: [
      ...SHAPE,
      parameter("schedule", "string", "tuned", "tuned, or paper for Table IV with the paper's parameters."),
      parameter(
        "shiftAdd",
        "boolean",
        false,
        "Update by shifts and additions in the paper's loop order. Always so with schedule=paper.",
      ),
      parameter("maxSupport", "number", "5M/8, or N if M ≥ N", "The most nonzero elements."),
      parameter("maxStages", "number", "2·maxSupport + 16", "The most scans of the residual (Lmax)."),
      parameter("maxUpdates", "number", "512·maxSupport", "The most coordinate updates in one solve."),
      parameter("additions", "number", 8, "The most columns added after one scan."),
      parameter(
        "gamma",
        "number",
        0.35,
        "γ, the share of the largest residual energy that a column must pass.",
      ),
      parameter("floor", "number", "3.1 for 256 complex columns", "Residuals under this many σ are noise."),
      parameter(
        "headroom",
        "number",
        2,
        "x may be 2^headroom times as large as ‖y‖. Each bit costs 6 dB of resolution.",
      ),
      parameter("bits", "number", 8, "Mb, the bit planes of schedule=paper."),
      parameter("stageUpdates", "number", 8, "Nu, the updates a stage of schedule=paper."),
      parameter("debiasUpdates", "number", 256, "Ndeb of schedule=paper."),
      parameter("muC", "number", 0.02, "μc of schedule=paper: stop under this share of the first residual."),
      parameter(
        "muD",
        "number",
        0.02,
        "μd of schedule=paper: drop elements under this share of the largest.",
      ),
    ],
  },
];
