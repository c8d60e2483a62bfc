/** The batch solvers. */
import { Hcd, Hl0Dcd, Hl0Ls, Hl1Dcd, L1Dcd, Mfcd, Mp } from "../../kernels/solvers.js";
import { prepareSolver } from "../solve/prepare.js";
import { parameter, type CatalogueEntry, type ParameterDoc, type Tunable } from "./entry.js";

export interface SolverEntry extends CatalogueEntry {
  readonly kind: "solver";
  /** The norm that λ weighs. */
  readonly penalty: "l0" | "l1";
  /** Whether it takes complex data too. */
  readonly complex: boolean;
}

const word = (low: number, high: number): Tunable => ({ kind: "word", low, high });
const budget = (low: number, high: number): Tunable => ({ kind: "budget", low, high });

/** What every solver has. */
const common = (complex: boolean, maxUpdates: string, fewest = 16, most = 65536): ParameterDoc[] => [
  parameter("rows", "number", 64, "M, the number of measurements. A matrix sets it."),
  parameter("columns", "number", 256, "N, the number of unknowns. A matrix sets it."),
  parameter("complex", "boolean", complex, "Whether the data is complex. A matrix sets it."),
  parameter(
    "matrixStorage",
    "string",
    "detected, or dense",
    "How A is kept: dense, circulant, toeplitz or fourier.",
  ),
  parameter(
    "gramStorage",
    "string",
    "detected, or dense",
    "How AᴴA is kept: dense, circulant, toeplitz or on-demand.",
  ),
  parameter("keptColumns", "number", "min(maxSupport, 2M) + 4", "The columns that an on-demand Gram keeps."),
  parameter("matrixBits", "number", 16, "The word length of A and AᴴA.", word(6, 16)),
  parameter("solutionBits", "number", 16, "The word length of x.", word(6, 16)),
  parameter(
    "headroom",
    "number",
    "1; 0 for hcd or a lasso",
    "x has room for 2^headroom times ‖y‖; if it saturates, the solve is repeated with up to 4 more bits. Each bit costs 6 dB of resolution.",
  ),
  parameter("floor", "number", "3.1 for 256 complex columns", "Residuals under this many σ are noise."),
  parameter("maxUpdates", "number", maxUpdates, "The most updates in one solve.", budget(fewest, most)),
];

const PAPER = [
  parameter("schedule", "string", "tuned", "tuned, or paper for the paper's rules and parameters."),
  parameter("muC", "number", 0.02, "μc of schedule=paper: stop under this share of the first residual."),
  parameter("muD", "number", 0.02, "μd of schedule=paper: drop elements under this share of the largest."),
];

const DICHOTOMOUS = [
  parameter("bits", "number", 8, "Mb, the bit planes of schedule=paper."),
  parameter(
    "shiftAdd",
    "boolean",
    false,
    "Do least squares by shifts and additions, in the paper's loop order. Always so with schedule=paper.",
  ),
];

const l1 = (reweightings: string): ParameterDoc[] => [
  parameter(
    "lasso",
    "boolean",
    false,
    "Take λ in place of σ, and give the lasso's solution. --lambda sets it.",
  ),
  parameter(
    "reweightings",
    "number",
    reweightings,
    "Ns: how often to solve, each time with new weights.",
    budget(1, 6),
  ),
  parameter("debias", "boolean", "true, but false for a lasso", "End with least squares on the support."),
];

const maxSupport = (otherwise: string): ParameterDoc =>
  parameter("maxSupport", "number", otherwise, "The most nonzero elements.");
const maxStages = (otherwise: string | number, most: number): ParameterDoc =>
  parameter("maxStages", "number", otherwise, "The most stages (Lmax).", budget(2, most));
const stageUpdates = (otherwise: number, doc: string): ParameterDoc =>
  parameter("stageUpdates", "number", otherwise, doc);
const gamma = (otherwise: number, doc: string): ParameterDoc => parameter("gamma", "number", otherwise, doc);

const USUAL_SUPPORT = "5M/8, or N if M ≥ N";

const SMALL = { rows: 12, columns: 24 };
/** Noise-free extremes run the ℓ1 solvers to the end of their budget, which takes an 8-bit CPU minutes. */
const SMALL_L1 = { ...SMALL, maxUpdates: 1024 };

function solver(entry: Omit<SolverEntry, "kind" | "file" | "prepare">): SolverEntry {
  return {
    kind: "solver",
    file: `${entry.name}.ts`,
    prepare: (settings, matrix) => prepareSolver(settings, matrix, entry.complex),
    small: SMALL,
    ...entry,
  };
}

export const SOLVERS: readonly SolverEntry[] = [
  solver({
    name: "hl0-dcd",
    summary: "ℓ0 homotopy with coordinate descent; real or complex",
    penalty: "l0",
    complex: true,
    create: (options) => new Hl0Dcd(options),
    hardware: { shiftAdd: true },
    parameters: [
      ...common(true, "1024·maxSupport", 16, 16384),
      maxSupport(USUAL_SUPPORT),
      maxStages("(2 + retries)·maxSupport + 16", 256),
      parameter("retries", "number", 2, "How often to go back when the support fills up: 0, 1 or 2."),
      parameter("additions", "number", 8, "The most columns added after one scan."),
      gamma(0.2, "γ, the share of the largest residual energy that a column must pass."),
      ...PAPER,
      ...DICHOTOMOUS,
      stageUpdates(8, "Nu, the updates a stage of schedule=paper."),
    ],
  }),
  solver({
    name: "hl0-ls",
    summary: "ℓ0 homotopy with exact least squares; real or complex",
    penalty: "l0",
    complex: true,
    create: (options) => new Hl0Ls(options),
    parameters: [
      ...common(true, "8·maxSupport + 64", 4, 512),
      maxSupport(`${USUAL_SUPPORT}; at most 512`),
      maxStages("3·maxSupport + 16", 256),
      gamma(0.5, "γ: a column goes when it is worth less than this share of the last one added."),
      ...PAPER,
    ],
  }),
  solver({
    name: "l1-dcd",
    summary: "Reweighted ℓ1, or the lasso, by dichotomous coordinate descent; real or complex",
    penalty: "l1",
    complex: true,
    create: (options) => new L1Dcd(options),
    small: SMALL_L1,
    hardware: { shiftAdd: true },
    parameters: [
      ...common(true, "128·N; 256·N for a lasso", 64),
      ...l1("4, but 1 for a lasso"),
      parameter("control", "string", "cyclic", "cyclic, or leading to take only the best step of each pass."),
      ...PAPER,
      ...DICHOTOMOUS,
    ],
  }),
  solver({
    name: "hl1-dcd",
    summary: "ℓ1 homotopy with dichotomous coordinate descent, reweighted; real or complex",
    penalty: "l1",
    complex: true,
    create: (options) => new Hl1Dcd(options),
    small: SMALL_L1,
    hardware: { shiftAdd: true },
    parameters: [
      ...common(true, "256·maxSupport", 64),
      ...l1("4, but 1 for a lasso"),
      maxSupport("M + 8, or 2M + 8 if complex"),
      maxStages("8·maxSupport + 256", 1024),
      stageUpdates(32, "Nu, the most updates a stage."),
      gamma(0.875, "γ, the factor by which τ falls at each stage."),
      parameter("removal", "boolean", true, "Remove a column at each stage, if that lowers the cost."),
      ...PAPER,
      ...DICHOTOMOUS,
    ],
  }),
  solver({
    name: "mfcd",
    summary: "The lasso by multiplication-free coordinate descent; real",
    penalty: "l1",
    complex: false,
    create: (options) => new Mfcd(options),
    parameters: [
      ...common(false, "128·N; 1024·N if cyclic"),
      ...l1("1"),
      parameter("control", "string", "greedy", "greedy or cyclic: how the next coordinate is chosen."),
      parameter("steps", "string", "power-of-two", "power-of-two, or ideal, which multiplies."),
      parameter("blockSize", "number", 1, "How many coordinates move together: a power of two up to 32."),
    ],
  }),
  solver({
    name: "hcd",
    summary: "ℓ0 homotopy with hard thresholding on an active set; real",
    penalty: "l0",
    complex: false,
    create: (options) => new Hcd(options),
    parameters: [
      ...common(false, "1024·maxSupport"),
      maxSupport(USUAL_SUPPORT),
      maxStages(64, 64),
      parameter("eta", "number", 0.5, "η, the factor by which λ falls at each stage."),
      parameter(
        "phi",
        "number",
        0.05,
        "φ: the strong rule takes in residuals within this share of the threshold.",
      ),
    ],
  }),
  solver({
    name: "mp",
    summary: "Matching pursuit, debiased; real or complex",
    penalty: "l0",
    complex: true,
    create: (options) => new Mp(options),
    parameters: [
      ...common(true, "256·maxSupport", 16, 16384),
      maxSupport("min(2M, N)"),
      maxStages("8·maxSupport + 256", 1024),
      parameter("debias", "boolean", true, "End with least squares on the support."),
      ...PAPER,
    ],
  }),
];
