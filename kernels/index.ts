/** The shipped kernels, to run in Node or to use as parts of your own. */
export * from "./solvers/index.js";
export * from "./filters/index.js";
export { Fft, type FftOptions } from "./common/fft.js";
