/** Ordinary code that must compile as it is, with no clamp added for the analysis's sake. */
const fn = (params, body, returns = "") =>
  `export function f(${params})${returns && `: ${returns}`} { ${body} }`;
const A8 = "expectLength(a, 8);";

export const IDIOMS = {
  "a leak whose shift varies": `export class K { private level = 0;
    f(x: I16): U16 { const size = Math.abs(x); this.level += (size - this.level) >> (size > this.level ? 1 : 6); return this.level; } }`,
  "a matrix whose shape varies": fn(
    "m: Int8Array, rows: UInt<4>, cols: UInt<4>",
    "expectLength(m, rows * cols); let s = 0; for (let r = 0; r < rows; r++) { const row = r * cols; for (let c = 0; c < cols; c++) s += m[row + c]; } return s;",
    "I32",
  ),
  "a divisor that was just stored": fn(
    "x: I16",
    "const d = new Int16Array(2); d[0] = Math.max(x, 1); d[1] = x; return div(99, d[0]);",
    "U8",
  ),
  "rows of a matrix as views, and a triangle": fn(
    "m: Int8Array, n: UInt<3>",
    "expectLength(m, n * n); let s = 0; for (let i = 0; i < n; i++) { const row = m.subarray(i * n, (i + 1) * n); for (let j = 0; j <= i; j++) s += row[j] - m[j * n + i]; } return s;",
    "I32",
  ),
  "the neighbours of a pixel": fn(
    "p: Uint8Array, w: UInt<4>, h: UInt<4>",
    "expectLength(p, w * h); let s = 0; for (let y = 1; y < h - 1; y++) for (let x = 1; x < w - 1; x++) { const i = y * w + x; s += p[i + w + 1] - p[i - w - 1]; } return s;",
    "I32",
  ),
  "a running energy": `export class K { private line = new Int16Array(8); private at = 0; private energy = 0;
    f(x: I16): UInt<34> { const old = this.line[this.at]; this.energy += x * x - old * old; this.line[this.at] = x; this.at = (this.at + 1) & 7; return this.energy; } }`,
  "a count up to a length that was received": `export class K { private data = new Uint8Array(16); private n = 0; private length = 0; private isOpen = false;
    f(byte: U8): boolean { if (!this.isOpen) { if (byte >= 1 && byte <= 16) { this.length = byte; this.n = 0; this.isOpen = true; } return false; }
      this.data[this.n++] = byte; if (this.n === this.length) this.isOpen = false; return !this.isOpen; } }`,
  "strides by division": fn(
    "a: Int16Array",
    `${A8} let s = 0; for (let size = 2; size <= 8; size *= 2) s += a[8 / size] + a[size / 2]; return s;`,
    "I32",
  ),
  "a rounded quotient": fn("a: I16, b: U8", "return b ? Math.floor(a / b) : ~~(a / 3);", "I16"),
  "a histogram": fn(
    "a: Int16Array, bins: Uint8Array",
    `${A8} expectLength(bins, 4); bins.fill(0); for (const v of a) bins[v & 3]++;`,
    "void",
  ),
  "a count that runs in one state": `export class K { private state = 0; private bits = 0;
    f(pin: boolean): UInt<4> { switch (this.state) { case 0: if (!pin) { this.state = 1; this.bits = 0; } break;
      case 1: if (++this.bits === 8) this.state = 2; break; default: this.state = 0; } return this.bits; } }`,
  "a mantissa": fn(
    "x: U32",
    "if (x === 0) return 0; const n = Math.clz32(x); return ((x << n) >>> 28) - 8;",
    "UInt<3>",
  ),
  "a running sum": `export class K { private line = new Int16Array(8); private at = 0; private sum = 0;
    clear(): void { this.line.fill(0); this.sum = 0; }
    f(x: I16): I16 { this.sum -= this.line[this.at]; this.line[this.at] = x; this.at = (this.at + 1) % 8; this.sum += x; return this.sum >> 3; } }`,
  "a bitwise root": fn(
    "v: U16",
    "let r = 0, bit = 1 << 14; while (bit > v) bit >>= 2; while (bit) { if (v >= r + bit) { v -= r + bit; r = (r >> 1) + bit; } else r >>= 1; bit >>= 2; } return r;",
    "U8",
  ),
  "halves by division": fn(
    "a: Int16Array, x: I8",
    `${A8} return a[a.length / 2] + Math.floor(x / 3) + ((x / 5) | 0);`,
    "I32",
  ),
  "a view that walks along an array": fn(
    "a: Int16Array",
    `${A8} let rest = a, s = 0; for (let i = 0; i < 4; i++) { s += rest[0] - rest[1]; rest = rest.subarray(2); } return s;`,
    "I32",
  ),
  "a count down": fn(
    "a: Int16Array",
    `${A8} let s = 0; for (let i = 7; i >= 0; i--) s += a[i]; return s;`,
    "Int<19>",
  ),
  "a count to an inequation": fn(
    "a: Int16Array",
    `${A8} let s = 0; for (let i = 0; i !== 8; i++) s += a[i]; return s;`,
    "Int<19>",
  ),
  "a post-decrement loop": fn(
    "a: Int16Array",
    `${A8} let n = 8, s = 0; while (n-- > 0) s += a[n]; return s;`,
    "I32",
  ),
  "a pointer walk": fn(
    "a: Int16Array",
    `${A8} let p = 0, s = 0; for (let k = 0; k < 4; k++) s += a[p++] - a[p++]; return s;`,
    "I32",
  ),
  "nested accumulators": fn(
    "a: Uint8Array",
    `${A8} let s = 0; for (let i = 0; i < 8; i++) for (let j = 0; j < 8; j++) s += a[i] * a[j]; return s;`,
    "UInt<22>",
  ),
  "a running sum of a running sum": fn(
    "a: Uint8Array",
    `${A8} let s = 0, t = 0; for (const v of a) { s += v; t += s; } return t;`,
    "U16",
  ),
  "an insertion sort": fn(
    "a: Int16Array",
    `${A8} for (let i = 1; i < 8; i++) { const v = a[i]; let j = i; while (j > 0 && a[j - 1] > v) { a[j] = a[j - 1]; j--; } a[j] = v; }`,
  ),
  "an insertion sort of any length": fn(
    "a: Int16Array",
    "for (let i = 1; i < a.length; i++) { const v = a[i]; let j = i - 1; while (j >= 0 && a[j] > v) { a[j + 1] = a[j]; j--; } a[j + 1] = v; }",
  ),
  "a bubble sort": fn(
    "a: Int16Array",
    "for (let i = 0; i < a.length - 1; i++) for (let j = 0; j < a.length - 1 - i; j++) if (a[j] > a[j + 1]) { const t = a[j]; a[j] = a[j + 1]; a[j + 1] = t; }",
  ),
  "a reversal": fn(
    "a: Int16Array",
    "for (let i = 0, j = a.length - 1; i < j; i++, j--) [a[i], a[j]] = [a[j], a[i]];",
  ),
  "a binary search": fn(
    "a: Int16Array, v: I16",
    `${A8} let lo = 0, hi = 7; while (lo <= hi) { const mid = (lo + hi) >> 1; if (a[mid] === v) return mid; if (a[mid] < v) lo = mid + 1; else hi = mid - 1; } return -1;`,
    "I8",
  ),
  "a lower bound of any length": fn(
    "a: Int16Array, v: I16",
    "let lo = 0, hi = a.length; while (lo < hi) { const mid = (lo + hi) >>> 1; if (a[mid] < v) lo = mid + 1; else hi = mid; } return lo;",
    "I32",
  ),
  "an arg-max of any length": fn(
    "a: Int16Array",
    "if (a.length === 0) return 0; let best = 0; for (let i = 1; i < a.length; i++) if (a[i] > a[best]) best = i; return a[best];",
    "I16",
  ),
  "a compaction": fn(
    "a: Int16Array, out: Int16Array",
    "expectLength(out, a.length); let k = 0; for (let i = 0; i < a.length; i++) if (a[i] > 0) out[k++] = a[i]; return k;",
    "I32",
  ),
  "a mean of any length": fn(
    "a: Int16Array",
    "let s = 0; for (const v of a) s += v; return a.length > 0 ? sat16(div(s, a.length)) : 0;",
    "I16",
  ),
  "a count given beside the array": fn(
    "a: Int16Array, n: U8",
    "expectLength(a, 2 * n); let s = 0; for (let i = 0; i < n; i++) s += a[2 * i] - a[2 * i + 1]; return s;",
    "I32",
  ),
  "the shorter of two arrays": fn(
    "a: Int8Array, b: Int8Array",
    "const n = Math.min(a.length, b.length); let s = 0; for (let i = 0; i < n; i++) s += a[i] * b[i]; return s;",
  ),
  "a decimation": fn(
    "a: Int16Array, out: Int16Array",
    "expectLength(a, 2 * out.length); for (let i = 0; i < out.length; i++) out[i] = (a[2 * i] + a[2 * i + 1]) >> 1;",
  ),
  "a full convolution": fn(
    "a: Int8Array, h: Int8Array, y: Int32Array",
    `${A8} expectLength(h, 4); expectLength(y, 11); for (let n = 0; n < 11; n++) { let s = 0; for (let k = Math.max(0, n - 3); k <= Math.min(n, 7); k++) s += a[k] * h[n - k]; y[n] = s; }`,
  ),
  "an autocorrelation": fn(
    "a: Int8Array, r: Int32Array",
    `${A8} expectLength(r, 4); for (let lag = 0; lag < 4; lag++) { let s = 0; for (let i = 0; i < 8 - lag; i++) s += a[i] * a[i + lag]; r[lag] = s; }`,
  ),
  "a matrix product": fn(
    "m: Int8Array, a: Int8Array, y: Int32Array",
    `${A8} expectLength(m, 24); expectLength(y, 3); for (let row = 0; row < 3; row++) { let s = 0; for (let col = 0; col < 8; col++) s += m[row * 8 + col] * a[col]; y[row] = s; }`,
  ),
  "a packed triangle": fn(
    "t: Int16Array",
    "expectLength(t, 10); let k = 0; for (let i = 0; i < 4; i++) for (let j = 0; j <= i; j++) t[k++] = i * j;",
  ),
  "guarded divisions": fn(
    "n: I16, d: I16, e: I16",
    "if (d === 0) return 0; const q = div(n, d) + n % d; return e !== d ? div(q, e - d) : Math.abs(e) > 2 ? div(q, e) : q;",
    "I32",
  ),
  "a guarded element": fn(
    "a: Int16Array",
    `${A8} let s = 0; for (let i = 0; i < 8; i++) if (a[i]) s += div(1000, a[i]); return s;`,
    "I16",
  ),
  "a guard kept in a constant": fn(
    "a: Int16Array, i: I16",
    `${A8} const inside = i >= 0 && i < 8; return inside ? a[i] : 0;`,
    "I16",
  ),
  "a kept guard on a variable that the loop does not use": fn(
    "a: I8, b: U8",
    "const low = b < a; let s = 0; for (let i = 0; i < 3; i++) if (low) s += b; return s;",
    "Int<10>",
  ),
  "a saturation written out": fn(
    "a: I16, b: I16",
    "const s = a + b; if (s > 32767) return 32767; if (s < -32768) return -32768; return s;",
    "I16",
  ),
  "an absolute difference": fn("a: I16, b: I16", "return a > b ? a - b : b - a;", "U16"),
  "an interpolation": fn("a: I16, b: I16, t: U8", "return a + (((b - a) * t) >> 8);", "I16"),
  "a cross-fade": fn("a: I16, b: I16, t: U8", "return (a * (256 - t) + b * t) >> 8;", "I16"),
  "an interpolated table": `const T = Int16Array.from({ length: 17 }, (_, i) => 32767 * Math.sin(i / 5)); ${fn("x: U16", "const i = x >> 12, frac = x & 0xfff; return T[i] + (((T[i + 1] - T[i]) * frac) >> 12);", "I16")}`,
  masks: fn("a: Int16Array, v: I32", `${A8} return a[v & 7] + a[(v >>> 29)] + a[((v % 8) + 8) % 8];`, "I32"),
  powers: fn("n: UInt<5>, x: I8", "return 2 ** n + x ** 2;", "U32"),
  "a helper's contract with a bound that varies": `function at(a: Int16Array, i: number) { expectRange(i, 0, a.length - 1); return a[i]; } ${fn("a: Int16Array", "let m = 0; for (let i = 0; i < a.length; i++) m = Math.max(m, at(a, i)); return m;", "I16")}`,
  "two buffers that take turns": `export class P { private a = new Int16Array(4); private b = new Int16Array(4); private flip = false;
    step(x: I16): I16 { const from = this.flip ? this.a : this.b, to = this.flip ? this.b : this.a; this.flip = !this.flip; for (let i = 1; i < 4; i++) to[i] = from[i - 1]; to[0] = x; return from[3]; } }`,
  "a population count": fn(
    "v: U32",
    "let n = 0; while (v !== 0) { n += v & 1; v >>>= 1; } return n;",
    "UInt<6>",
  ),
  "a normalising shift": fn(
    "v: U16",
    "if (v === 0) return 16; let n = 0; while (v < 0x8000) { v <<= 1; n++; } return n;",
    "U8",
  ),
  "a square root by bits": fn(
    "v: U32",
    "let root = 0, bit = 1 << 30; while (bit > v) bit >>>= 2; while (bit !== 0) { if (v >= root + bit) { v -= root + bit; root = (root >>> 1) + bit; } else root >>>= 1; bit >>>= 2; } return root;",
    "U32",
  ),
  "a greatest common divisor": fn("a: U16, b: U16", "while (b !== 0) [a, b] = [b, a % b]; return a;", "U16"),
  "a xorshift": `export class R { private s: U32 = 1; next(): U32 { let x = this.s; x ^= x << 13; x ^= x >>> 17; x ^= x << 5; return (this.s = x >>> 0); } }`,
  "a Horner polynomial": `const C = [3, -120, 900, 16000]; ${fn("x: I16", "let y = 0; for (const c of C) y = ((y * x) >> 15) + c; return y;", "I16")}`,
  "an FFT by stage number": fn(
    "a: Int16Array",
    "expectLength(a, 64); for (let s = 0; s < 6; s++) { const half = 1 << s; for (let k = 0; k < half; k++) for (let i = k; i < 64; i += 2 * half) { const u = a[i], v = a[i + half]; a[i] = (u + v) >> 1; a[i + half] = (u - v) >> 1; } }",
  ),
  "a doubling by addition": fn(
    "a: Int16Array",
    "expectLength(a, 256); for (let m = 1; m < 256; m += m) for (let i = 0; i < 256; i += 2 * m) for (let j = i; j < i + m; j++) a[j] = (a[j] + a[j + m]) >> 1;",
  ),
  "a bit reversal by carries": fn(
    "a: Int16Array",
    "expectLength(a, 64); let j = 0; for (let i = 0; i < 63; i++) { if (i < j) [a[i], a[j]] = [a[j], a[i]]; let k = 32; while (k <= j) { j -= k; k >>= 1; } j += k; }",
  ),
  "a bit reversal by shifts": fn(
    "a: Int16Array",
    "expectLength(a, 256); for (let i = 0; i < 256; i++) { let r = 0; for (let b = 0; b < 8; b++) r = (r << 1) | ((i >> b) & 1); if (r > i) [a[i], a[r]] = [a[r], a[i]]; }",
  ),
  "ring buffers": `export class R { private b = new Int16Array(5); private p = 0; private q = 0; private r = 0; private s = 4;
    put(v: I16): void { this.b[this.p] = v; this.p = (this.p + 1) % 5; this.b[this.q++] = v; if (this.q === 5) this.q = 0;
      const next = this.r + 1; this.r = next === 5 ? 0 : next; this.b[this.r] = v; if (--this.s < 0) this.s = 4; this.b[this.s] = v; }
    sum(): I32 { let s = 0; for (let k = 0; k < 5; k++) { let i = this.p - k; if (i < 0) i += 5; s += this.b[i] + this.b[(this.q + 5 - k) % 5]; } return s; }
    split(): I32 { let s = 0, k = 0; for (let i = this.p; i < 5; i++) s += this.b[i] * k++; for (let i = 0; i < 5 - this.p; i++) s += this.b[this.p + i]; return s; } }`,
  "a circular FIR in two runs": `export class F { private line = new Int16Array(8); private h = Int16Array.of(1, 2, 3, 4, 5, 6, 7, 8); private at = 0;
    step(x: I16): I32 { this.line[this.at] = x; let s = 0, k = 0; for (let i = this.at; i >= 0; i--) s += this.h[k++] * this.line[i];
      for (let i = 7; i > this.at; i--) s += this.h[k++] * this.line[i]; this.at = (this.at + 1) & 7; return s; } }`,
  "a stack with predicates": `export class S { private items = new Int16Array(4); private size = 0; private isFull() { return this.size === this.items.length; } get empty(): boolean { return this.size === 0; }
    push(v: I16): boolean { if (this.isFull()) return false; this.items[this.size++] = v; return true; } pop(): I16 { return this.empty ? 0 : this.items[--this.size]; } }`,
  "an index list": `export class L { private list = new Uint8Array(8); private count = 0;
    pick(a: Int16Array): void { ${A8} this.count = 0; for (let i = 0; i < 8; i++) if (a[i] > 0) this.list[this.count++] = i; }
    sum(a: Int16Array): I32 { ${A8} let s = 0; for (let k = 0; k < this.count; k++) s += a[this.list[k]]; return s; } }`,
  "a sum passed to a helper, under nested minimums": `function bump(a: Int16Array, at: number) { a[at] = a[at + 1]; }
    ${fn("a: Int16Array, first: UInt<13>, most: U16, cut: U16", "expectLength(a, 16384); const count = Math.min(most, 8192 - first); const part = Math.min(count, cut); for (let n = 0; n < part; n++) bump(a, 2 * (first + n));")}`,
  "a histogram": `export class H { private bins = new Uint8Array(16); most(a: Uint8Array): U8 { expectLength(a, 200); this.bins.fill(0); for (const v of a) this.bins[v >> 4]++; let m = 0; for (const b of this.bins) m = Math.max(m, b); return m; } }`,
  "a scratch accumulator": `export class M { private acc = new Int32Array(8); run(a: Int16Array): I32 { expectLength(a, 64); this.acc.fill(0); for (let r = 0; r < 8; r++) for (let i = 0; i < 8; i++) this.acc[i] += a[r * 8 + i] * 8000; return this.acc[3]; } }`,
  "leaky integrators": `export class E { private y: I16 = 0; private z = 0; private w = 0;
    step(x: I16): I16 { this.y += (x - this.y) >> 3; const error = x - this.z; this.z += roundShift(error, 4); this.w = (this.w * 15 + x) >> 4; return this.z; }
    block(a: Int16Array): I16 { for (const x of a) this.step(x); return this.w; } }`,
  "a smoother with a variable weight": `export class E { private y: I16 = 0; step(x: I16, alpha: UInt<15>): I16 { this.y += ((x - this.y) * alpha) >> 15; return this.y; } }`,
  "a peak detector and a debouncer": `export class P { private peak = 0; private run = 0; step(x: I16, on: boolean): U16 { const size = Math.abs(x); if (size > this.peak) this.peak = size; else if (this.peak > 0) this.peak--;
    if (on && this.run < 10) this.run++; else if (!on) this.run = 0; return this.run === 10 ? this.peak : 0; } }`,
  "counters that stop at a limit": `export class C { private up = 0; private both = 0; step(d: I8): U16 { this.up = Math.min(this.up + 1, 1000); this.both = Math.max(0, Math.min(this.both + d, 300)); return this.up; } level(): UInt<9> { return this.both; } count(): UInt<10> { return this.up; } }`,
  "a slew limiter": `export class S { private y: I16 = 0; step(x: I16): I16 { if (x > this.y + 5) this.y += 5; else if (x < this.y - 5) this.y -= 5; else this.y = x; return this.y; } }`,
  "a slew limiter by clamp": `export class S { private y: I16 = 0; step(x: I16): I16 { this.y += clamp(x - this.y, -5, 5); return this.y; } }`,
  "a state machine": `const Mode = { idle: 0, run: 1, stop: 2 } as const; type Mode = (typeof Mode)[keyof typeof Mode]; const DELAY = [5, 9, 1];
    export class M { #mode: Mode = Mode.idle; step(go: boolean): U8 { switch (this.#mode) { case Mode.idle: if (go) this.#mode = Mode.run; break; case Mode.run: this.#mode = Mode.stop; break; default: this.#mode = Mode.idle; } return DELAY[this.#mode]; } }`,
  "a cascade of objects": `class Stage { private z = 0; private k: number; constructor(k: number) { this.k = k; } step(x: I16): I16 { const y = sat16(x + ((this.z * this.k) >> 4)); this.z = x; return y; } }
    export class C { private stages = [1, -3, 7].map((k) => new Stage(k)); step(x: I16): I16 { for (const s of this.stages) x = s.step(x); for (let i = 2; i >= 0; i--) x = this.stages[i].step(x); return x; } }`,
  "a channel chosen at run time": `class Channel { last = 0; swap(x: I16): I16 { const old = this.last; this.last = x; return old; } }
    export class C { private channels = [new Channel(), new Channel(), new Channel()]; swap(which: U8, x: I16): I16 { expectRange(which, 0, 2); return this.channels[which].swap(x); } }`,
  "a table of rows": `const ROWS = [[1, 2, 3], [4, 5, 6]]; ${fn("r: UInt<1>, c: U8", "let s = ROWS[r][c % 3]; for (let i = 0; i < 2; i++) for (let j = 0; j < 3; j++) s += ROWS[i][j] * c; return s;", "U16")}`,
  "inheritance and a generic width": `type Q<N extends number> = Int<N>; const fit = (v: number, bits: number) => sat(v, bits); class Base { protected gain = 3; scale(x: Q<12>): I16 { return x * this.gain; } }
    export class D extends Base { override scale(x: Q<12>): I16 { return fit(super.scale(x), 10) + fit(x, 4); } }`,
  "a module's own state":
    "let count = 0; const seen = new Uint8Array(4); export function tick(v: U8): U8 { count = (count + 1) & 3; const old = seen[count]; seen[count] = v; return old; }",
};
