/** The two layouts of Φ, against its definition. */
import { expect, test } from "vitest";
import { Random } from "../../../host/math/random.js";
import { Covariance } from "../../../kernels/filters/parts/covariance.js";
import { DelayLine } from "../../../kernels/filters/parts/delay-line.js";
import { Diagonals } from "../../../kernels/filters/parts/diagonals.js";
import { Window } from "../../../kernels/filters/parts/window.js";

test.for([1, 2, 7, 8])("with %i taps, both hold Φ wherever the ring stands", (taps) => {
  const window = new Window({ taps, complex: false, forgetting: 0.875, level: 1 });
  const line = new DelayLine(window, 0);
  const [columns, diagonals] = [new Covariance(window), new Diagonals(window, 0)];
  const random = new Random(taps);
  const exact = Array.from({ length: taps }, () => new Float64Array(taps));
  for (let t = 0; t < 3 * taps; t++) {
    line.push(random.integer(-20000, 20000), 0);
    columns.update(line);
    diagonals.update(line);
    const u = line.samples.subarray(line.first);
    exact.forEach((row, i) => {
      const column = new Int32Array(taps);
      columns.addColumn(column, i, 0, 1, 0);
      const p = diagonals.placeOf(i);
      for (let j = 0; j < taps; j++) {
        row[j] = 0.875 * row[j] + (u[i] * u[j]) / 2 ** columns.shift;
        const element = diagonals.values[p + diagonals.starts[diagonals.rowOf(p) + diagonals.placeOf(j)]];
        expect(element).toBe(column[j]);
        // The diagonal's load, and half a unit for each of the 8 samples in the window.
        expect(Math.abs(element - row[j])).toBeLessThan(window.load + 5);
      }
    });
  }
});
