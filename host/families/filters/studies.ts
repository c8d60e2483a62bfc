/** The studies of adaptive filters: Onose and Dumitrescu's, and Babadi's. */
import { findAmong, type Settings } from "../common/entry.js";
import { FILTERS } from "./kernels/index.js";
import { FixedFilter } from "./fixed.js";
import { chooseGains, levelOf, scaleSettings } from "./scaling.js";
import { mean } from "../../math/matrix.js";
import { ARCD_SCENARIOS, sparlsScenarios, track, type Scenario } from "./scenarios.js";
import type { FloatFilter } from "./float/filter.js";
import { floatFilter } from "./references.js";
import { inBoth, STRIDE, yardstick, type Design, type Measurement, type Trial } from "../common/design.js";

/** `known` is what the scenario tells a filter, beside the length, the levels and λ. */
function tracking({ channel: draw, forgetting, steadyFrom }: Scenario, known: Settings = {}): Trial {
  return (random) => {
    const channel = draw(random);
    const { taps, length, level, sigma, support } = channel;
    const measure = (filter: FloatFilter): Measurement => {
      const curve = track(filter, channel, STRIDE);
      return { error: mean([...curve.subarray(steadyFrom / STRIDE)]), curve, samples: length };
    };
    return async ({ name, kernel, arithmetic, set }, open) => {
      const settings = { taps, forgetting, level, sigma, ...known, ...set };
      if (arithmetic === "float") {
        const reference = floatFilter(kernel ?? name, { ...settings, support });
        return { ...measure(reference), multiplications: reference.multiplications };
      }
      const [input, desired] = [channel.input, channel.desired].map((signal) => levelOf([signal], length));
      const gains = chooseGains(input, desired);
      const options = scaleSettings(settings, gains, input);
      return measure(
        new FixedFilter(await open(findAmong(kernel!, FILTERS), options, "node"), options, gains),
      );
    };
  };
}

export function onose(): Design {
  return {
    title:
      "Onose and Dumitrescu: Adaptive randomized coordinate descent for sparse systems: lasso and greedy algorithms",
    setting:
      "10 of 200 taps, which stay constant, change abruptly, or swing slowly or fast. The input is white.",
    cases: ARCD_SCENARIOS.map((scenario) => ({
      name: scenario.name,
      target: scenario.target,
      trial: tracking(scenario),
    })),
    methods: [
      ...["oracle-rls", "rls", "nlms"].map(yardstick),
      ...inBoth("arcd-g"),
      ...inBoth("arcd-l"),
      ...inBoth("arcd-l", { gate: true }, "arcd-l gated"),
      ...inBoth("dcd-rls", { gate: 4 }, "dcd-rls gated"),
    ],
    trials: 10,
  };
}

export function babadi(): Design {
  return {
    title:
      "Babadi, Kalouptsidis and Tarokh: SPARLS: a low complexity recursive ℓ1-regularized least squares algorithm",
    setting:
      "5 of 100 Rayleigh taps with the Doppler frequency fd, in noise of variance σ². λ and γ are the paper's.",
    cases: sparlsScenarios().map((scenario) => ({
      name: scenario.name,
      trial: tracking(scenario, { gamma: scenario.gamma }),
    })),
    methods: [...["oracle-rls", "rls"].map(yardstick), ...inBoth("sparls")],
    trials: 20,
  };
}
