/** The host API. Each command of the command line is one function here. */
export { CompileError, UsageError } from "../compiler/errors.js";
export type { LocatedDiagnostic as Diagnostic } from "../compiler/locate.js";
export { bench, type BenchRequest } from "./bench/bench.js";
export type { BenchRow } from "./bench/row.js";
export { openSignal, readMatrix, writeMatrix } from "./data/index.js";
export type { Signal } from "./data/signal.js";
export { writeWav } from "./data/wav-write.js";
export { readWav, type Recording } from "./data/wav.js";
export { demo, type Demo } from "./demo.js";
export { check, compile, type Compilation, type CompileOptions } from "./emit/compile.js";
export type { Report } from "./emit/report.js";
export { filter, type Filtering, type FilterRequest } from "./filter/filter.js";
export type { Samples } from "./filter/signals.js";
export { list, type Listing } from "./list.js";
export type { Matrix } from "./numeric/matrix.js";
export { solve, type Solution, type SolveRequest } from "./solve/solve.js";
export type { KernelRequest } from "./subject.js";
export { verify, type Verification, type VerifyOptions } from "./verify/verify.js";
