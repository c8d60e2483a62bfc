/** A shipped filter on an engine, behind the float interface of the references. */
import { COMPLEX_FILTER } from "../../../kernels/filters/parts/parameters.js";
import { TAP_BITS } from "../../../kernels/filters/parts/window.js";
import { withDefaults, type Settings } from "../common/entry.js";
import type { Call, Engine } from "../../engines/engine.js";
import type { FloatFilter } from "./float/filter.js";
import { quantise, type Gains } from "./scaling.js";

export class FixedFilter implements FloatFilter {
  private readonly engine: Engine;
  readonly gains: Gains;
  private readonly tapWords: number;
  private readonly blockWords: number;

  /** `options` are those that the engine's kernel was built with. */
  constructor(engine: Engine, options: Settings, gains: Gains) {
    const { taps, maxBlock, complex } = withDefaults(COMPLEX_FILTER, options);
    this.engine = engine;
    this.gains = gains;
    this.tapWords = taps * (complex ? 2 : 1);
    this.blockWords = maxBlock * (complex ? 2 : 1);
  }

  process(input: Float64Array, desired: Float64Array): Float64Array {
    const { gains, blockWords } = this;
    const words = [
      quantise(input, gains.input),
      quantise(desired, gains.desired),
      new Int16Array(input.length),
    ];
    const calls: Call[] = [];
    for (let at = 0; at < input.length; at += blockWords)
      calls.push({ name: "process", args: words.map((signal) => signal.subarray(at, at + blockWords)) });
    this.engine.run(calls);
    return new Float64Array(words[2]).map((word) => word / gains.desired);
  }

  /** The taps as the kernel holds them. */
  words(): Int16Array {
    const words = new Int16Array(this.tapWords);
    this.engine.run([{ name: "readTaps", args: [words] }]);
    return words;
  }

  taps(): Float64Array {
    const scale = this.gains.input / this.gains.desired / 2 ** TAP_BITS;
    return new Float64Array(this.words()).map((word) => word * scale);
  }

  recoveries(): number {
    return Number(this.engine.run([{ name: "recoveries", args: [] }])[0].result);
  }
}
