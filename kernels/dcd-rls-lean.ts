import { Dcd, type DcdRlsOptions } from "./adaptive/dcd.js";
import { Toeplitz } from "./adaptive/toeplitz.js";
import { Window } from "./adaptive/window.js";

/** DCD-RLS in O(N) memory. It takes Φ to be Toeplitz, and the a-priori error corrects what that gets wrong. */
export class DcdRlsLean extends Dcd<Toeplitz> {
  constructor(options: DcdRlsOptions = {}) {
    const window = new Window(options, 16384);
    super(window, new Toeplitz(window), options);
  }
}
