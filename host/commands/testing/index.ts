/** `shiftadd/testing`: host-side unit tests of kernels. It is written for vitest, but does not depend on it. */
export { expectTargetsAgree, type AgreementOptions } from "./agree.js";
export { countOverflows, load, type KernelOptions, type KernelSource, type Loaded } from "./load.js";
export { matchers, snr, worstError, type SignalMatchers } from "./matchers.js";
export { formatOverflows, type Overflow } from "../../engines/counting.js";
