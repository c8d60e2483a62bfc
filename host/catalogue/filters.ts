/** The adaptive filters. */
import { ArcdG, ArcdL, DcdRls, DcdRlsLean, Sparls } from "../../kernels/filters.js";
import { prepareFilter } from "../filter/prepare.js";
import { parameter, type CatalogueEntry, type ParameterDoc } from "./entry.js";

export interface FilterEntry extends CatalogueEntry {
  readonly kind: "filter";
}

const budget = (low: number, high: number) => ({ kind: "budget", low, high }) as const;

const COMMON = [
  parameter("taps", "number", 64, "N, the filter's length."),
  parameter("forgetting", "number", "0.9995, or 1 − 1/(8N) if that is more", "λ, from 0.6 to 0.99995."),
  parameter("level", "number", 2048, "The input's expected rms, in steps. Φ starts as level²·I."),
  parameter("quiet", "number", 4, "N inputs in a row of at most this many steps pause the filter."),
  parameter("maxBlock", "number", 256, "The most samples in one call of process."),
];

const COMPLEX = parameter("complex", "boolean", false, "Whether the signals and the taps are complex.");

const sigma = (use: string): ParameterDoc =>
  parameter("sigma", "number", 0, `The noise's standard deviation in steps, or 0 if it is unknown. ${use}`);

const DCD = [
  ...COMMON,
  COMPLEX,
  parameter("updates", "number", 4, "Nu, the most coordinate updates a sample.", budget(1, 16)),
  parameter(
    "settle",
    "number",
    1,
    "A sample's updates end at a step this small, in standard deviations of a tap. 0 never.",
  ),
  parameter("bits", "number", 15, "Mb: the smallest step of a tap is 2^(1 − bits).", {
    kind: "word",
    low: 6,
    high: 15,
  }),
  parameter("gate", "number", 0, "κ of the ℓ0 gate, or 0 for none. From 2 to 6 suits a sparse system."),
  sigma("It caps the gate's noise estimate."),
];

const ARCD = [
  ...COMMON,
  parameter(
    "regressor",
    "boolean",
    false,
    "Compile stepVector, for any regressor, in place of step and process.",
  ),
  parameter(
    "draws",
    "number",
    "50, or N/12 (16 to 50) if λ ≥ 0.998",
    "R, the coordinate steps a sample.",
    budget(2, 100),
  ),
  parameter(
    "theta",
    "number",
    "0.9; 0.98 in arcd-l if λ ≥ 0.998",
    "θ, the forgetting factor of the probabilities.",
  ),
  parameter("maxSupport", "number", "N", "The most nonzero taps."),
  parameter("seed", "number", 1, "Seeds the draws, which are the same on every target."),
];

const SHARED = { kind: "filter", prepare: prepareFilter, hardware: { taps: 32 } } as const;
const SMALL = { taps: 8, maxBlock: 32 };

export const FILTERS: readonly FilterEntry[] = [
  {
    ...SHARED,
    name: "dcd-rls",
    summary: "RLS by dichotomous coordinate descent, with an optional ℓ0 gate; real or complex",
    file: "dcd-rls.ts",
    create: (options) => new DcdRls(options),
    small: SMALL,
    parameters: DCD,
  },
  {
    ...SHARED,
    name: "dcd-rls-lean",
    summary: "dcd-rls in O(N) memory; real or complex",
    file: "dcd-rls-lean.ts",
    create: (options) => new DcdRlsLean(options),
    small: SMALL,
    parameters: DCD,
  },
  {
    ...SHARED,
    name: "arcd-g",
    summary: "Greedy randomised coordinate descent that finds the number of taps; real",
    file: "arcd-g.ts",
    create: (options) => new ArcdG(options),
    small: { ...SMALL, draws: 6 },
    parameters: [
      ...ARCD,
      parameter("extra", "number", 5, "Δ, the fewest taps on trial beyond those in use."),
    ],
  },
  {
    ...SHARED,
    name: "arcd-l",
    summary: "Weighted lasso by randomised coordinate descent; real",
    file: "arcd-l.ts",
    create: (options) => new ArcdL(options),
    small: { ...SMALL, draws: 6 },
    parameters: [
      ...ARCD,
      parameter("gate", "boolean", false, "Keep or drop each drawn tap whole, in place of shrinking it."),
      parameter(
        "lowQuantile",
        "number",
        "2.706, or 1.642 if λ < 0.98",
        "The χ² quantile under which a tap takes the whole penalty.",
      ),
      parameter(
        "highQuantile",
        "number",
        "10.828, or 2.706 if λ < 0.98",
        "The χ² quantile over which a tap takes none.",
      ),
      sigma("If λ ≥ 0.98, it caps the noise estimate at 5σ²."),
    ],
  },
  {
    ...SHARED,
    name: "sparls",
    summary: "ℓ1-regularised RLS by expectation maximisation; real or complex",
    file: "sparls.ts",
    create: (options) => new Sparls(options),
    small: SMALL,
    parameters: [
      ...COMMON,
      COMPLEX,
      parameter("passes", "number", 1, "LCEM passes a sample. The paper's k is one less.", budget(1, 8)),
      parameter("threshold", "number", 1.5, "The penalty, in standard deviations of the residual's noise."),
      parameter("gamma", "number", 0, "The paper's γ. With sigma, it fixes the penalty at γσ² instead."),
      parameter("stepSize", "number", 1.8, "μ times the bound on Φ's eigenvalues. Under 2."),
      parameter(
        "skip",
        "boolean",
        true,
        "Adapt on every other sample while the input is white and λ is near 1.",
      ),
      sigma("It caps the noise estimate."),
    ],
  },
];
