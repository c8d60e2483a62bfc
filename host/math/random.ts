/** A seeded generator (sfc32), so that every scenario and test vector can be made again. */
export class Random {
  private readonly state = new Uint32Array(4);

  constructor(seed: number) {
    this.state.set([0x9e3779b9, seed, seed / 2 ** 32, 1]);
    for (let i = 0; i < 16; i++) this.word();
  }

  private word(): number {
    const { state } = this;
    const result = (state[0] + state[1] + state[3]++) >>> 0;
    state[0] = state[1] ^ (state[1] >>> 9);
    state[1] = state[2] + (state[2] << 3);
    state[2] = ((state[2] << 21) | (state[2] >>> 11)) + result;
    return result;
  }

  /** In [0, 1). */
  uniform(): number {
    return (this.word() * 2 ** 21 + (this.word() >>> 11)) / 2 ** 53;
  }

  /** From `low` to `high` inclusive. */
  integer(low: number, high: number): number {
    return Math.min(high, low + Math.floor(this.uniform() * (high - low + 1)));
  }

  pick<T>(choices: readonly T[]): T {
    return choices[this.integer(0, choices.length - 1)];
  }

  /** With mean 0 and variance 1. */
  normal(): number {
    return Math.sqrt(-2 * Math.log(1 - this.uniform())) * Math.cos(2 * Math.PI * this.uniform());
  }

  /** `count` different integers below `limit`. */
  distinct(count: number, limit: number): number[] {
    const chosen = new Set<number>();
    while (chosen.size < count) chosen.add(this.integer(0, limit - 1));
    return [...chosen];
  }
}
