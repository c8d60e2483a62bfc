/** The seeded channels that the adaptive filters' papers identify. The model is d = wᴴu + noise. */
import type { Random } from "../../math/random.js";

export interface Channel {
  readonly taps: number;
  readonly complex: boolean;
  /** In samples. */
  readonly length: number;
  readonly input: Float64Array;
  readonly desired: Float64Array;
  /** The input's rms, and the noise's. */
  readonly level: number;
  readonly sigma: number;
  /** The taps that are not zero at sample t. */
  readonly support: (t: number) => readonly number[];
  /** w at sample t. */
  readonly truth: (t: number) => Float64Array;
}

type Model = Omit<Channel, "input" | "desired">;

/** Drives a model with white Gaussian input, from a delay line of zeros. */
function observe(random: Random, model: Model): Channel {
  const { complex, length, level, sigma } = model;
  const parts = complex ? 2 : 1;
  const gaussian = (rms: number): Float64Array =>
    Float64Array.from({ length: length * parts }, () => (rms * random.normal()) / Math.sqrt(parts));
  const input = gaussian(level);
  const desired = gaussian(sigma);
  for (let t = 0; t < length; t++) {
    const w = model.truth(t);
    for (const i of model.support(t)) {
      if (i > t) continue;
      const [tap, at] = [i * parts, (t - i) * parts];
      desired[t * parts] += w[tap] * input[at];
      if (!complex) continue;
      desired[2 * t] += w[tap + 1] * input[at + 1];
      desired[2 * t + 1] += w[tap] * input[at + 1] - w[tap + 1] * input[at];
    }
  }
  return { ...model, input, desired };
}

export interface ChannelOptions {
  readonly taps?: number;
  readonly nonzero?: number;
  readonly length?: number;
  readonly sigma: number;
  /** How fast the taps vary, in cycles a sample. 0 unless given. */
  readonly frequency?: number;
}

export interface SinusoidalOptions extends ChannelOptions {
  /** The sample at which three taps take new places and values. */
  readonly changeAt?: number;
}

/** Equation (41) of Onose and Dumitrescu: real taps that swing as cosines, with a mean ‖w‖² of 1. */
export function sinusoidalChannel(random: Random, options: SinusoidalOptions): Channel {
  const { taps = 200, nonzero = 10, length = 1000, sigma, frequency = 0, changeAt = Infinity } = options;
  const moved = Math.min(3, nonzero, taps - nonzero);
  const paths = random.distinct(nonzero + moved, taps).map((tap) => ({
    tap,
    size: 0.05 + 0.95 * random.uniform(),
    phase: frequency === 0 ? 0 : 2 * Math.PI * random.uniform(),
  }));
  const eras = [paths.slice(0, nonzero), paths.slice(moved)].map((active) => {
    const energy = active.reduce((sum, { size }) => sum + size ** 2, 0) / (frequency === 0 ? 1 : 2);
    return { active, gain: 1 / Math.sqrt(energy), support: active.map(({ tap }) => tap) };
  });
  const era = (t: number): (typeof eras)[number] => eras[t < changeAt ? 0 : 1];
  const truth = (t: number): Float64Array => {
    const w = new Float64Array(taps);
    const { active, gain } = era(t);
    for (const { tap, size, phase } of active)
      w[tap] = gain * size * Math.cos(2 * Math.PI * frequency * t + phase);
    return w;
  };
  return observe(random, {
    taps,
    complex: false,
    length,
    level: 1,
    sigma,
    support: (t) => era(t).support,
    truth,
  });
}

export interface JakesOptions extends ChannelOptions {
  readonly complex?: boolean;
}

/** Scatterers to a tap. */
const RAYS = 16;

/**
 * The channel of Babadi, Kalouptsidis and Tarokh: Rayleigh taps with the autocorrelation J₀(2πn·frequency),
 * E‖w‖² = 1, and an input of variance 1/N.
 */
export function jakesChannel(random: Random, options: JakesOptions): Channel {
  const { taps = 100, nonzero = 5, length = 1000, sigma, frequency = 0, complex = false } = options;
  const parts = complex ? 2 : 1;
  const angle = (): number => 2 * Math.PI * random.uniform();
  const support = random.distinct(nonzero, taps);
  const rays = support.map(() =>
    Array.from({ length: RAYS }, () => ({
      speed: 2 * Math.PI * frequency * Math.cos(angle()),
      phase: angle(),
    })),
  );
  const size = Math.sqrt(2 / (parts * RAYS * nonzero));
  const at = (t: number): Float64Array => {
    const w = new Float64Array(taps * parts);
    support.forEach((tap, n) => {
      for (const { speed, phase } of rays[n]) {
        w[tap * parts] += size * Math.cos(speed * t + phase);
        if (complex) w[2 * tap + 1] += size * Math.sin(speed * t + phase);
      }
    });
    return w;
  };
  const still = at(0);
  const truth = frequency === 0 ? (): Float64Array => still.slice() : at;
  return observe(random, {
    taps,
    complex,
    length,
    level: taps ** -0.5,
    sigma,
    support: () => support,
    truth,
  });
}
