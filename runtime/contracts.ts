/**
 * Preconditions. At the top of an entry point the compiler assumes them and the header states them;
 * anywhere else the compiler must prove them. Node throws on a breach.
 */

/** `array` has exactly `length` elements. */
export function expectLength(array: ArrayLike<number>, length: number): void {
  if (array.length !== length) {
    throw new RangeError(`Expected an array of ${length} elements, but got ${array.length}.`);
  }
}

/** `value`, or each element if it is an array, is an integer from `low` to `high` inclusive. */
export function expectRange(value: number | ArrayLike<number>, low: number, high: number): void {
  if (typeof value !== "number") {
    for (let i = 0; i < value.length; i++) expectRange(value[i], low, high);
  } else if (!(Number.isInteger(value) && value >= low && value <= high)) {
    throw new RangeError(`Expected an integer from ${low} to ${high}, but got ${value}.`);
  }
}
