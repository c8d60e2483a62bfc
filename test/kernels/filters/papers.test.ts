/** Each filter on its paper's scenarios, beside its float64 reference and the yardsticks. All are means of 20 runs. */
import { describe, expect, test } from "vitest";
import { decibels, mean } from "../../../host/math/matrix.js";
import { fixedFor, floatFilter, Random, tracking } from "./built.js";

const { ARCD_SCENARIOS, sparlsScenarios, meanCurve, samplesTo, track } = tracking;
const STRIDE = 10;

function experiment(scenario) {
  const channels = Array.from({ length: 20 }, (_, run) => scenario.channel(new Random(run + 1)));
  const measure = (make, set) => {
    let multiplications = 0;
    const curves = channels.map((channel) => {
      const { taps, complex, level, sigma, support } = channel;
      const filter = make(
        { taps, complex, level, sigma, support, forgetting: scenario.forgetting, ...set },
        channel,
      );
      const curve = track(filter, channel, STRIDE);
      multiplications += filter.multiplications;
      return curve;
    });
    const curve = meanCurve(curves);
    const samples = samplesTo(curve, scenario.target, STRIDE);
    return {
      steady: decibels(mean([...curve.subarray(Math.floor(scenario.steadyFrom / STRIDE))])),
      samples,
      multiplications,
    };
  };
  return {
    float: (name, set) => measure((options) => floatFilter(name, options), set),
    fixed: (name, set) => measure((options, channel) => fixedFor(name, options, channel), set),
  };
}

describe("the scenarios of Onose and Dumitrescu", () => {
  const GAPS = { constant: [0.6, 1.0], abrupt: [1.8, 1.8], slow: [1.6, 1.6], fast: [2.5, 2.5] };

  test.for(ARCD_SCENARIOS)("ARCD on the $name channel", async (scenario, { annotate }) => {
    const { float, fixed } = experiment(scenario);
    const oracle = float("oracle-rls").steady;
    for (const [i, name] of ["arcd-l", "arcd-g"].entries()) {
      const [{ steady, samples }, reference] = [fixed(name), float(name).steady];
      await annotate(
        `${name} ${steady.toFixed(1)}/${samples}, float ${reference.toFixed(1)}, oracle ${oracle.toFixed(1)}`,
      );
      expect.soft(Math.abs(steady - reference), `${name} against float`).toBeLessThan(0.5);
      expect.soft(steady - oracle, `${name} against the oracle`).toBeLessThan(GAPS[scenario.name][i]);
      expect.soft(samples, `${name}: samples to the level`).toBeLessThanOrEqual(330);
    }
  });

  test.for([
    ["arcd-l", { gate: true }, "slow", -23],
    ["dcd-rls", { gate: 4 }, "slow", -21.5],
    ["dcd-rls", {}, "abrupt", -10],
    // The Toeplitz form needs a memory of several filter lengths.
    ["dcd-rls-lean", { forgetting: 0.999 }, "constant", -20],
  ])("%s with %o on the %s channel", async ([name, set, channel, level], { annotate }) => {
    const { float, fixed } = experiment(ARCD_SCENARIOS.find((scenario) => scenario.name === channel));
    const [{ steady }, reference] = [fixed(name, set), float(name, set).steady];
    await annotate(`${steady.toFixed(2)}, float ${reference.toFixed(2)}`);
    expect(Math.abs(steady - reference)).toBeLessThan(0.5);
    expect(steady).toBeLessThan(level);
  });
});

describe("the scenarios of Babadi, Kalouptsidis and Tarokh", () => {
  const cases = [
    ...sparlsScenarios().slice(0, 4),
    { ...sparlsScenarios(true)[3], name: "complex fd = 0.0005" },
  ];

  test.for(cases)("SPARLS at $name", async (scenario, { annotate }) => {
    const { float, fixed } = experiment(scenario);
    const set = { gamma: scenario.gamma };
    const [rls, reference, { steady }] = [float("rls"), float("sparls", set), fixed("sparls", set)];
    const share = reference.multiplications / rls.multiplications;
    await annotate(
      `${steady.toFixed(2)}, float ${reference.steady.toFixed(2)}, RLS ${rls.steady.toFixed(2)}, ${share.toFixed(2)}`,
    );
    expect(Math.abs(steady - reference.steady)).toBeLessThan(0.5);
    expect(rls.steady - steady).toBeGreaterThan(scenario.doppler <= 1e-4 ? 6 : 5);
    expect(share).toBeLessThan(0.25);
  });
});
