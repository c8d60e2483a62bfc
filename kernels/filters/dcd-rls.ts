import { settle } from "../common/parameters.js";
import { Covariance } from "./parts/covariance.js";
import { Dcd, DCD, type DcdRlsOptions } from "./parts/dcd.js";
import { Window } from "./parts/window.js";

export const PARAMETERS = DCD;

/** DCD-RLS: exponentially weighted least squares in O(N) operations a sample, with an optional ℓ0 gate. */
export class DcdRls extends Dcd<Covariance> {
  constructor(options: DcdRlsOptions = {}) {
    const settings = settle(PARAMETERS, options);
    const window = new Window(settings);
    super(window, new Covariance(window), settings);
  }
}
