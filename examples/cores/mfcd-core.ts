import { BinaryDescent, DenseGram, Estimate, Format } from "shiftadd/kernels";
import { expectLength, expectRange, wrap, type I32, type U16 } from "shiftadd/runtime";

/** The multiplication-free lasso iteration alone: minimises ½xᵀRx − bᵀx + λ‖x‖₁ with shifts and additions. */
export class MfcdCore {
  private readonly estimate: Estimate;
  private readonly lambdas: Int32Array;
  private readonly descent: BinaryDescent;

  constructor({ size = 16, greedy = true, matrixBits = 16, solutionBits = 16, maxUpdates = 1024 } = {}) {
    const format = new Format({ columns: size, complex: false, matrixBits, solutionBits });
    this.estimate = new Estimate(format, new DenseGram(format), maxUpdates);
    this.lambdas = new Int32Array(size);
    this.descent = new BinaryDescent(this.estimate, this.lambdas, { control: greedy ? "greedy" : "cyclic" });
  }

  /** Takes R, with matrixBits − 2 fraction bits. It must be symmetric, with a diagonal of 1. */
  load(gram: Int16Array): void {
    const { gram: kept, format } = this.estimate;
    expectLength(gram, kept.table.length);
    expectRange(gram, -format.one, format.one);
    kept.table.set(gram);
  }

  /**
   * b and λ have R's fraction bits, and x none. Returns the number of updates that it made.
   * @multiplierless
   */
  solve(b: Int32Array, lambda: I32, x: Int16Array): U16 {
    const { estimate, lambdas } = this;
    const { residualBits } = estimate.format;
    expectLength(b, lambdas.length);
    expectLength(x, lambdas.length);
    expectRange(lambda, 0, 1 << (residualBits - 3));
    lambdas.fill(lambda);
    for (let n = 0; n < lambdas.length; n++) estimate.residual[n] = wrap(b[n], residualBits);
    estimate.value.fill(0);
    estimate.begin();
    this.descent.iterate(estimate.budget);
    x.set(estimate.value);
    return estimate.budget - estimate.left;
  }
}
