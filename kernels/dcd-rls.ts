import { Covariance } from "./adaptive/covariance.js";
import { Dcd, type DcdRlsOptions } from "./adaptive/dcd.js";
import { MOST_TAPS } from "./adaptive/half-matrix.js";
import { Window } from "./adaptive/window.js";

/** DCD-RLS: exponentially weighted least squares in O(N) operations a sample, with an optional ℓ0 gate. */
export class DcdRls extends Dcd<Covariance> {
  constructor(options: DcdRlsOptions = {}) {
    const window = new Window(options, MOST_TAPS);
    super(window, new Covariance(window), options);
  }
}
