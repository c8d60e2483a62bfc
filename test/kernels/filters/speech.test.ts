/** Echo cancellation on real speech, with 256 taps and the default options. */
import { existsSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { readMatrix } from "../../../host/files/index.js";
import { decibels, norm } from "../../../host/math/matrix.js";
import { realData } from "../../support/needs.js";
import { convolve, create, filter, NAMES, Random } from "./built.js";

const RATE = 8000;
const FLOORS = { "dcd-rls": 38, "dcd-rls-lean": 33, "arcd-g": 30, sparls: 20, "arcd-l": 12 };
const MODELS = "/usr/include/spandsp/g168models.h";

/** Σ echo² / Σ (echo − prediction)² in dB, from second `from` up to second `to`. */
function attenuation({ echo, desired }, error, from, to) {
  const part = (signal) => norm(signal.subarray(from * RATE, to * RATE)) ** 2;
  return decibels(part(echo) / part(echo.map((value, t) => value - desired[t] + error[t])));
}

/** In 16-bit steps. A quieter copy is rounded again, as a quieter recording would be. */
function recording(context, name, gain = 1) {
  const read = (suffix) => readMatrix(realData(context, `${name}-${suffix}`)).data;
  const [far, near, path] = [read("far.wav"), read("near.wav"), read("path.npy")];
  const loud = convolve(far, path);
  const input = far.map((value) => Math.round(32768 * gain * value));
  const echo = convolve(input, path);
  return {
    input,
    echo,
    desired: echo.map((value, t) => Math.round(value + 32768 * gain * (near[t] - loud[t]))),
  };
}

const cancel = async (kernel, { input, desired }) =>
  (await filter({ kernel, input, desired, taps: 256 })).error.data;

test.for(NAMES.flatMap((kernel) => ["echo", "echo2"].map((name) => [kernel, name])))(
  "%s cancels %s, loud or quiet",
  async ([kernel, name], context) => {
    const [loud, quiet] = [recording(context, name), recording(context, name, 0.1)];
    const [loudError, quietError] = [await cancel(kernel, loud), await cancel(kernel, quiet)];
    const seconds = (pair, error) => [1, 2].map((from) => attenuation(pair, error, from, from + 1));
    const figures = [...seconds(loud, loudError), ...seconds(quiet, quietError)];
    await context.annotate(figures.map((figure) => figure.toFixed(1)).join(" "));
    expect(Math.min(...seconds(loud, loudError))).toBeGreaterThan(FLOORS[kernel]);
    expect(Math.min(...seconds(quiet, quietError))).toBeGreaterThan(FLOORS[kernel] - 3);
    expect(attenuation(quiet, quietError, 1, 3)).toBeGreaterThan(attenuation(loud, loudError, 1, 3) - 3);
  },
);

test.for(["dcd-rls", "arcd-g"])("%s cancels quiet speech with no scaling by the host", (kernel, context) => {
  const quiet = recording(context, "echo2", 0.1);
  const canceller = create(kernel, { taps: 256 });
  const error = quiet.input.map((sample, t) => canceller.step(sample, quiet.desired[t]));
  expect(attenuation(quiet, error, 1, 3)).toBeGreaterThan(FLOORS[kernel]);
});

test.for([
  ["big_dog", 3, 10],
  ["mmt1", 7, 70],
  ["vk5qi", 9, 100],
])("%s through G.168 path D%i, delayed by %i", async ([talker, model, delay], context) => {
  const file = `/usr/share/codec2/wav/${talker}.wav`;
  context.skip(
    !existsSync(file) || !existsSync(MODELS),
    "needs: apt-get install codec2-examples libspandsp-dev",
  );
  const [, listed] = new RegExp(`d${model}_coeffs\\[\\]\\s*=\\s*\\{([^}]*)`).exec(
    readFileSync(MODELS, "utf8"),
  );
  const taps = listed.match(/-?\d+/g).map(Number);
  const input = readMatrix(file).data.subarray(0, 2.5 * RATE);
  const echo = convolve(input, [...Array(delay).fill(0), ...taps.map((tap) => (0.5 * tap) / norm(taps))]);
  const [random, sigma] = [new Random(1), (norm(echo) / Math.sqrt(echo.length)) * 10 ** (-35 / 20)];
  const pair = { input, echo, desired: echo.map((value) => value + sigma * random.normal()) };
  for (const kernel of NAMES) {
    const figure = attenuation(pair, await cancel(kernel, pair), 1, 2.5);
    await context.annotate(`${kernel} ${figure.toFixed(1)}`);
    expect.soft(figure, kernel).toBeGreaterThan(FLOORS[kernel]);
  }
});
