import { expectLength, sat16 } from "shiftadd/runtime";

/** A radix-2 FFT in place, in Q15, halved at every stage. */
export class Fft {
  private readonly n: number;
  private readonly cos: Int16Array;
  private readonly sin: Int16Array;

  constructor(size = 256) {
    this.n = size;
    this.cos = new Int16Array(size / 2);
    this.sin = new Int16Array(size / 2);
    for (let k = 0; k < size / 2; k++) {
      this.cos[k] = Math.round(32767 * Math.cos((2 * Math.PI * k) / size));
      this.sin[k] = Math.round(-32767 * Math.sin((2 * Math.PI * k) / size));
    }
  }

  transform(re: Int16Array, im: Int16Array): void {
    const n = this.n;
    expectLength(re, n);
    expectLength(im, n);
    for (let i = 1, j = 0; i < n; i++) {
      let bit = n >> 1;
      for (; j & bit; bit >>= 1) j ^= bit;
      j ^= bit;
      if (i < j) {
        [re[i], re[j]] = [re[j], re[i]];
        [im[i], im[j]] = [im[j], im[i]];
      }
    }
    for (let size = 2, step = n >> 1; size <= n; size <<= 1, step >>= 1) {
      const half = size >> 1;
      for (let start = 0; start < n; start += size) {
        for (let k = 0; k < half; k++) {
          const a = start + k;
          const b = a + half;
          const wr = this.cos[k * step];
          const wi = this.sin[k * step];
          const tr = (wr * re[b] - wi * im[b]) >> 15;
          const ti = (wr * im[b] + wi * re[b]) >> 15;
          // A rotated full-scale value can be √2 times too large.
          re[b] = sat16((re[a] - tr) >> 1);
          im[b] = sat16((im[a] - ti) >> 1);
          re[a] = sat16((re[a] + tr) >> 1);
          im[a] = sat16((im[a] + ti) >> 1);
        }
      }
    }
  }
}
