/** Checks of constructor options. They run at compile time. */

export function wholeNumber(name: string, value: number, low: number, high: number): number {
  if (Number.isInteger(value) && value >= low && value <= high) return value;
  throw new RangeError(`${name} must be a whole number from ${low} to ${high}, not ${value}.`);
}

/** `value` in fixed point with `bits` fraction bits. */
export function fixedPoint(name: string, value: number, low: number, high: number, bits: number): number {
  if (typeof value === "number" && value >= low && value <= high) return Math.round(value * 2 ** bits);
  throw new RangeError(`${name} must be a number from ${low} to ${high}, not ${value}.`);
}

export function oneOf<T extends string>(name: string, value: T, choices: readonly T[]): T {
  if (choices.includes(value)) return value;
  throw new RangeError(`${name} must be one of ${choices.join(", ")}, not ${value}.`);
}
