/**
 * A kernel's parameters. Each is written once, with its meaning, its default and its limits: the constructor checks
 * its options by that, and `list`, `--set` and `tune` read the same table. All of this runs at compile time.
 */

/** A default that depends on other parameters, with the words that `list` prints for it. */
export interface Derived<T> {
  readonly text: string;
  readonly of: (settings: never) => T;
}

/** The values, both ends included, that `tune` may try. */
export interface Tunable {
  /** A word length in bits, or a budget of work such as an iteration count. */
  readonly kind: "word" | "budget";
  readonly low: number;
  readonly high: number;
}

export interface Parameter<T> {
  readonly type: "number" | "boolean" | "string";
  readonly doc: string;
  readonly usual: Derived<T>;
  /** Throws a RangeError if a value is past the limits. */
  readonly check?: (name: string, value: never, settings: never) => void;
  readonly tunable?: Tunable;
}

/** A value that shared parts read as a parameter, but that this kernel decides for itself. */
export interface Fixed<T> {
  readonly fixed: (settings: never) => T;
}

export type Table = Readonly<Record<string, Parameter<unknown> | Fixed<unknown>>>;

/** Every parameter of a table, with its value. */
export type SettingsOf<P> = {
  readonly [K in keyof P]: P[K] extends Parameter<infer T> | Fixed<infer T> ? T : never;
};

/** What a constructor may be given. */
export type OptionsOf<P> = {
  -readonly [K in keyof P as P[K] extends Fixed<unknown> ? never : K]?: SettingsOf<P>[K];
};

export type Usual<T> = T | Derived<T>;
type Limit = number | ((settings: never) => number);
type Numeric = (
  doc: string,
  usual: Usual<number>,
  limits: readonly [Limit, Limit],
  tunable?: Tunable,
) => Parameter<number>;

export function derived<T>(text: string, of: Derived<T>["of"]): Derived<T> {
  return { text, of };
}

export function fixed<T>(of: Fixed<T>["fixed"]): Fixed<T> {
  return { fixed: of };
}

export const word = (low: number, high: number): Tunable => ({ kind: "word", low, high });
export const budget = (low: number, high: number): Tunable => ({ kind: "budget", low, high });

export function asDerived<T>(usual: Usual<T>): Derived<T> {
  return typeof usual === "object" ? (usual as Derived<T>) : derived(String(usual), () => usual);
}

export function wholeNumber(name: string, value: number, low: number, high: number): number {
  if (Number.isInteger(value) && value >= low && value <= high) return value;
  throw new RangeError(`${name} must be a whole number from ${low} to ${high}, not ${value}.`);
}

export function realNumber(name: string, value: number, low: number, high: number): number {
  if (typeof value === "number" && value >= low && value <= high) return value;
  throw new RangeError(`${name} must be a number from ${low} to ${high}, not ${value}.`);
}

/** `value` in fixed point with `bits` fraction bits. */
export const fixedPoint = (value: number, bits: number): number => Math.round(value * 2 ** bits);

function numeric(within: typeof wholeNumber): Numeric {
  return (doc, usual, limits, tunable) => ({
    type: "number",
    doc,
    usual: asDerived(usual),
    tunable,
    check(name, value, settings) {
      const [low, high] = limits.map((limit) => (typeof limit === "number" ? limit : limit(settings)));
      within(name, value, low, high);
    },
  });
}

export const whole = numeric(wholeNumber);
export const real = numeric(realNumber);

export function flag(doc: string, usual: Usual<boolean>): Parameter<boolean> {
  return { type: "boolean", doc, usual: asDerived(usual) };
}

export function choice<const T extends string>(
  doc: string,
  usual: Usual<NoInfer<T>>,
  choices: readonly T[],
): Parameter<T> {
  const check = (name: string, value: T): void => {
    if (!choices.includes(value))
      throw new RangeError(`${name} must be one of ${choices.join(", ")}, not ${value}.`);
  };
  return { type: "string", doc, usual: asDerived<T>(usual), check };
}

/**
 * The options, with a default for each parameter that they leave out. A value is worked out and checked when it is
 * read, so defaults may use one another in any order, and a parameter that has no effect is not judged.
 */
export function settle<P extends Table, O extends object>(
  table: P,
  options: O,
  { checks = true } = {},
): Omit<O, keyof P> & SettingsOf<P> {
  const settings = Object.create(options) as never;
  for (const [name, parameter] of Object.entries(table)) {
    // The compiler takes an option that is never read for a misspelt one.
    const given: unknown = "fixed" in parameter ? undefined : Reflect.get(options, name);
    const get = (): unknown => {
      if ("fixed" in parameter) return parameter.fixed(settings);
      const value = given ?? parameter.usual.of(settings);
      if (checks && value !== undefined) parameter.check?.(name, value as never, settings);
      return value;
    };
    Object.defineProperty(settings, name, { get });
  }
  return settings;
}
