/**
 * Kernels that lean on JavaScript's rules for objects, names and functions. Each comes with a script that uses it as
 * TypeScript code would, and with what that script gives.
 */
const i16 = (...values) => Int16Array.of(...values);

export const KERNELS = [
  [
    "wide state and tables in loops",
    `const BIG = Array.from({ length: 40 }, (_, i) => i * 2 ** 33 + 5);
    export class K { private s: number[] = new Array(40).fill(2 ** 40);
      clear(): void { this.s.fill(1); }
      add(): void { for (let i = 0; i < 40; i++) this.s[i] = sat(this.s[i] + BIG[i], 50); }
      low(): I32 { let t = 0; for (let i = 0; i < 40; i++) t = wrap32(t + BIG[i]); return t; }
      at(i: UInt<5>): Int<50> { return this.s[i + 8]; } }`,
    (k) => [k.clear(), k.at(31), k.add(), k.at(31), k.low()],
    [undefined, 1, undefined, 39 * 2 ** 33 + 6, 200],
  ],
  [
    "buffers chosen by identity",
    `export class K { private a = Int16Array.of(1); private b = Int16Array.of(2); private c = Int16Array.of(3); private turn = 0;
      step(x: I16): I16 { const t = (this.turn = (this.turn + 1) % 3);
        const from = t === 0 ? this.a : t === 1 ? this.b : this.c;
        const to = from !== this.c ? this.c : this.a; to[0] = x; return from[0]; } }`,
    (k) => [10, 20, 30, 40].map((x) => k.step(x)),
    [2, 10, 20, 2],
  ],
  [
    "objects, functions, strings and null chosen at run time",
    `const FAST = "fast", SLOW = "slow"; const parts = [{ n: 1 }, { n: 2 }, null];
    export function f(c: boolean, i: UInt<1>): I16 { const pick = c ? Math.min : Math.max, mode = c ? FAST : SLOW, part = parts[i + 1];
      return Number(pick === Math.min) + 2 * Number(mode === "fast") + 4 * Number(part == undefined) + 8 * Number(part === parts[1])
        + 16 * (part ?? parts[0]).n + (part ? 100 : 0); }`,
    (k) => [k.f(true, 0), k.f(false, 1)],
    [143, 20],
  ],
  [
    "arguments compared with each other and with the state",
    `export class K { private own = new Int16Array(2);
      f(a: Int16Array, b: Int16Array): I8 { this.own[0] = 1; return Number(a === b) + 2 * Number(b !== this.own); } }`,
    (k, [a, none] = [i16(1, 2), i16()]) => [
      k.f(a, a),
      k.f(a, i16(1, 2)),
      k.f(a.subarray(0, 1), a),
      k.f(none, i16()),
      k.f(none, none),
    ],
    [3, 2, 2, 2, 3],
  ],
  [
    "an integer compared with undefined",
    "export function f(a: Int16Array, i: UInt<1>): boolean { expectLength(a, 2); return a[i] !== undefined && a[i] != null; }",
    (k) => [k.f(i16(0, 0), 1)],
    [true],
  ],
  [
    "#private members of the same name in a base class and a subclass",
    `class Base { #n = 0; static #s = 5; #by() { return 1; } get #g() { return Base.#s; }
      protected tick() { return (this.#n = wrap16(this.#n + this.#by())) + this.#g; } }
    export class K extends Base { #n = 100; #by() { return 10; } set #g(v: number) { this.#n = wrap16(v); }
      step(): I32 { this.#g = this.#n + this.#by(); return this.tick() + this.#n; } }`,
    (k) => [k.step(), k.step()],
    [116, 127],
  ],
  [
    "a sign as a divisor",
    "export function f(x: I16, sign: -1 | 1): I32 { return div(x, sign); }",
    (k) => [k.f(7, -1), k.f(7, 1)],
    [-7, 7],
  ],
  [
    "setters",
    `class Part { v = 0; get half() { return this.v >> 1; } set half(h: number) { this.v = sat16(2 * h); } }
    export class K { #g = 1; private part = new Part();
      get gain(): I8 { return this.#g; } set gain(v) { this.#g = v; }
      step(x: I8): I32 { return (this.part.half += x) * this.#g + this.part.half++; } }`,
    (k) => [k.step(1), (k.gain = 5), k.gain, k.step(1)],
    [2, 5, 5, 18],
  ],
  [
    "arrow-function fields and bound methods",
    `export class K { private g = 1; private scale = (x: number) => x * this.g; put = (v: I8): void => { this.g = v; };
      constructor() { this.step = this.step.bind(this); }
      step(x: I8): I32 { return this.scale(x); } }`,
    (k) => [k.step(3), k.put(4), k.step(3)],
    [3, undefined, 12],
  ],
  [
    "an arrow function that another object made",
    `class Part { n = 7; read = () => this.n; }
    export class K { n = 1; private part = new Part(); private read = this.part.read; f(): I8 { return this.read(); } }`,
    (k) => [k.f()],
    [7],
  ],
  [
    "patches, and a decorator that changes nothing",
    `const seen = () => undefined;
    export class K { n = 0; @seen f(): I8 { return this.g(); } private g() { return 1; } h(): I8 { return 1; } }
    K.prototype["g"] = function () { return this.n; };
    Object.assign(K.prototype, { h(): I8 { return (this.n = 9); } });`,
    (k) => [k.f(), k.h(), k.f()],
    [0, 9, 9],
  ],
  [
    "methods from a mixin",
    `const counting = (B) => class extends B { n = 0; bump(): U8 { return (this.n = (this.n + super.by()) & 255); } };
    export class K extends counting(class { protected by() { return 2; } }) { protected by() { return 50; } }`,
    (k) => [k.bump(), k.bump()],
    [2, 4],
  ],
  [
    "inherited static and prototype fields",
    `class Base { static n = 0; n = true; } class Sub extends Base {} const shared = { m: 0 }, heir = Object.create(shared);
    export function f(x: I8): I32 { Base.n = x; shared.m = 2 * x; return Sub.n + heir.m; }`,
    (k) => [k.f(5)],
    [15],
  ],
  [
    "a static method that changes what the device reads",
    `export class K { static g = 1; static put(v: I8): void { K.g = v; } static make() { return new K(); } f(): I8 { return K.g; } }`,
    (k) => [k.f(), k.put(6), k.f()],
    [1, undefined, 6],
  ],
  [
    "names as TypeScript binds them",
    `function cap(v: number) { return 1000; } function first(this: void, a: number, b = 3) { return a - b; } const y = 7;
    export function f(x: I8): I32 { let t = 0; switch (x) { case 1: { const y = 1; t = y; break; } default: t = y; }
      return cap(x) + first(x) + t; function cap(v: number) { return clamp(v, 0, 10); } }`,
    (k) => [k.f(1), k.f(50)],
    [0, 64],
  ],
  [
    "a copy between arrays that start together",
    "export function f(from: Int16Array, to: Int16Array): void { expectLength(from, 39); expectLength(to, 40); to.set(from, 1); }",
    (k, all = Int16Array.from({ length: 40 }, (_, i) => i + 1)) => (k.f(all.subarray(0, 39), all), [...all]),
    [1, ...Array.from({ length: 39 }, (_, i) => i + 1)],
  ],
  [
    "a store to one of two arguments that are the same array",
    `export function f(p: Int16Array, q: Int16Array, a: U8): void { expectLength(p, 40); expectLength(q, 40);
      for (let i = 0; i < 40; i++) (a ? p : q)[i] = 1; }`,
    (k) => [0, 1].map((a, _, __, both = new Int16Array(40)) => (k.f(both, both, a), [...both])),
    [Array(40).fill(1), Array(40).fill(1)],
  ],
  [
    "a helper that calls a public method which uses no state",
    `export class K { private n = 0; idle(): void { this.n = this.n; } private relay(): I8 { this.idle(); return 1; }
      f(): I8 { this.n = 2; return this.relay() + this.n; } }`,
    (k) => [k.f()],
    [3],
  ],
  [
    "a hidden method that the class hands out",
    `class B { s = 0; protected g(a: I8): void { this.s = a; } private add(a: I8): void { this.s = sat16(this.s + a); } h = this.add; }
    export default class K extends B { declare public g: (a: I8) => void; f() { return this.s; } }`,
    (k) => [k.g(4), k.h(3), k.f(), "add" in k],
    [undefined, undefined, 7, false],
  ],
  [
    "a choice that may be null, behind a test",
    `const p = Int8Array.of(5), o = { v: 6, get() { return this.v; } };
    export function f(a: I8) { const t = a > 0 ? p : null, u = a < 0 ? o : undefined; if (u) return u.get() + u.v; return t !== null ? (t[0] = wrap(t[0] + 1, 8)) : 0; }`,
    (k) => [k.f(1), k.f(0), k.f(-1), k.f(2)],
    [6, 0, 12, 7],
  ],
  [
    "masks that decide a comparison, and the complement of a truth value",
    "export function f(a: I8, b: I8) { return ~Number(a > b) + 10 * Number((a & 6) === 1) + 100 * Number((a | 1) !== 2) + 1000 * Number((a & 6) === 2); }",
    (k) => [k.f(2, 1), k.f(1, 2)],
    [1098, 99],
  ],
  [
    "a static factory that fills arrays of its own",
    `const base = Int8Array.of(1, 2); const weigh = (v) => Math.round(v * 1.5);
    export class K { static design() { const taps = new Int8Array(2); for (let i = 0; i < 2; i++) taps[i] = weigh(base[i]); return taps; }
      static describe() { return base.join(); } private taps = K.design(); f() { return this.taps[1] + base[0]; } }`,
    (k) => [k.f(), "design" in k, "describe" in k],
    [4, false, false],
  ],
  [
    "host-side helpers that stay out of the interface",
    `const curve = (k) => (v) => Math.sqrt(v) * k; export const root = curve(2); const soft = (v: number) => v >> 1;
    export class K { shape = soft; log = console.log; f(x: I8): I8 { return this.shape(x); } }`,
    (k) => [k.f(8), "root" in k, "shape" in k],
    [4, false, false],
  ],
];
