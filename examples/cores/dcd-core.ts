import { DcdIteration, DenseGram, Estimate, Format, Support } from "shiftadd/kernels";
import { expectLength, expectRange, wrap, type U16 } from "shiftadd/runtime";

/**
 * The least-squares DCD iteration alone: solves R·x = b with shifts and additions, for an FPGA or a core with no
 * multiplier. A complex element is a real part, then an imaginary one.
 */
export class DcdCore {
  private readonly estimate: Estimate;
  private readonly iteration: DcdIteration;

  constructor({ size = 16, complex = false, matrixBits = 16, solutionBits = 16, maxUpdates = 1024 } = {}) {
    const format = new Format({ columns: size, complex, matrixBits, solutionBits });
    this.estimate = new Estimate(format, new DenseGram(format), maxUpdates);
    const support = new Support(this.estimate, size);
    for (let n = 0; n < size; n++) support.add(n);
    this.iteration = new DcdIteration(support);
  }

  /** Takes R, column after column, with matrixBits − 2 fraction bits. It must be Hermitian, with a diagonal of 1. */
  load(gram: Int16Array): void {
    const { table } = this.estimate.gram;
    expectLength(gram, table.length);
    expectRange(gram, -this.estimate.format.one, this.estimate.format.one);
    table.set(gram);
  }

  /**
   * b has R's fraction bits, and x none. Returns the number of updates that it made.
   * @multiplierless
   */
  solve(b: Int32Array, x: Int16Array): U16 {
    const { estimate } = this;
    const { residual, value, format, budget } = estimate;
    expectLength(b, residual.length);
    expectLength(x, value.length);
    for (let i = 0; i < residual.length; i++) residual[i] = wrap(b[i], format.residualBits);
    value.fill(0);
    estimate.begin();
    this.iteration.iterate(format.solutionBits - 2, 0, budget);
    x.set(value);
    return budget - estimate.left;
  }
}
