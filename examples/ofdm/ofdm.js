/**
 * Channel estimation for an OFDM receiver with 64 pilots and 256 taps. It solves random channels, and writes firmware.
 *
 *     node examples/ofdm/ofdm.js [folder]
 *
 * The numerology is that of 10 MHz LTE, and the channel is the Extended Vehicular A profile of 3GPP TS 36.104,
 * annex B.2, with Rayleigh fading. Its paths fall between the taps, so it is only roughly sparse.
 */
import { compile, solve } from "shiftadd";

const FFT_SIZE = 1024;
const SAMPLE_NS = 1000 / 15.36;
const CARRIERS = 600;
const PILOTS = 64;
const TAPS = 256;
/** The receiver's window opens this many samples before the first path. */
const LEAD = 8;
const DELAYS_NS = [0, 30, 150, 310, 370, 710, 1090, 1730, 2510];
const POWERS_DB = [0, -1.5, -1.4, -3.6, -0.6, -9.1, -7, -12, -16.9];
const SNR_DB = 20;
const CHANNELS = 100;

let seed = 1;
const uniform = () => (seed = (seed * 48271) % 2147483647) / 2147483647;
const polar = (size, turns) => [size * Math.cos(2 * Math.PI * turns), size * Math.sin(2 * Math.PI * turns)];
const rayleigh = (power) => polar(Math.sqrt(-power * Math.log(uniform())), uniform());
const times = ([a, b], [c, d]) => [a * c - b * d, a * d + b * c];
const plus = ([a, b], [c, d]) => [a + c, b + d];
const range = (length) => Array.from({ length }, (_, i) => i);
const complexMatrix = (columns) => ({
  rows: columns[0].length,
  columns: columns.length,
  complex: true,
  data: Float64Array.from(columns.flat(2)),
});

/** What a carrier sees of paths with these gains and delays, in samples. */
const response = (paths, carrier) =>
  paths.reduce(
    (sum, { gain, delay }) => plus(sum, times(gain, polar(1, (-carrier * delay) / FFT_SIZE))),
    [0, 0],
  );

// One pilot lies at a random place in each stretch of the band. Evenly spaced ones could not tell far taps apart.
const band = range(CARRIERS).map((k) => k - CARRIERS / 2);
const pilots = range(PILOTS).map((m) => ({
  carrier: band[Math.floor((m * CARRIERS) / PILOTS) + Math.floor(uniform() * Math.floor(CARRIERS / PILOTS))],
  symbol: polar(1, (Math.floor(4 * uniform()) + 0.5) / 4),
}));
const received = (paths) => pilots.map(({ carrier, symbol }) => times(symbol, response(paths, carrier)));
const matrix = complexMatrix(range(TAPS).map((delay) => received([{ gain: [1, 0], delay }])));

const powers = POWERS_DB.map((db) => 10 ** (db / 10));
const total = powers.reduce((a, b) => a + b);
const channels = range(CHANNELS).map(() =>
  DELAYS_NS.map((ns, i) => ({ gain: rayleigh(powers[i] / total), delay: LEAD + ns / SAMPLE_NS })),
);
const sigma = 10 ** (-SNR_DB / 20);
const ys = channels.map((paths) => received(paths).map((value) => plus(value, rayleigh(sigma ** 2))));
const { x, problems } = await solve({ matrix, measurements: complexMatrix(ys), sigma });

let error = 0;
channels.forEach((paths, i) => {
  const taps = range(TAPS).map((delay) => ({
    delay,
    gain: [0, 1].map((part) => x.data[2 * (i * TAPS + delay) + part]),
  }));
  const found = taps.filter(({ gain }) => gain.some((part) => part !== 0));
  for (const carrier of band)
    error += Math.hypot(...plus(response(paths, carrier), times([-1, 0], response(found, carrier)))) ** 2;
});
const errorDb = 10 * Math.log10(error / (CHANNELS * CARRIERS));
const converged = problems.filter(({ status }) => status === "converged").length;
console.log(
  `${converged} of ${CHANNELS} converged. Error over all ${CARRIERS} carriers: ${errorDb.toFixed(1)} dB.`,
);

const out = process.argv[2] ?? "ofdm-firmware";
const { report } = await compile({ kernel: "hl0-dcd", matrix, name: "ofdm", cpu: "cortex-m4", out });
console.log(`Wrote ${out}, which needs ${report.ramBytes} bytes of RAM.`);
