import { settle } from "../common/parameters.js";
import { Dcd, DCD, type DcdRlsOptions } from "./parts/dcd.js";
import { taps } from "./parts/parameters.js";
import { Toeplitz } from "./parts/toeplitz.js";
import { Window } from "./parts/window.js";

export const PARAMETERS = { ...DCD, taps: taps(16384) };

/** DCD-RLS in O(N) memory. It takes Φ to be Toeplitz, and the a-priori error corrects what that gets wrong. */
export class DcdRlsLean extends Dcd<Toeplitz> {
  constructor(options: DcdRlsOptions = {}) {
    const settings = settle(PARAMETERS, options);
    const window = new Window(settings);
    super(window, new Toeplitz(window), settings);
  }
}
