/** Where the noise ends and the signal begins. */
import { div, mulShift } from "shiftadd/runtime";

/** The residual, in units of σ, that noise alone passes in some column about once in 60 solves. */
export function noiseFloor(columns: number, complex: boolean): number {
  const exponent = Math.log(columns) + 4.1;
  return Math.sqrt(complex ? exponent : 2 * exponent - Math.log(Math.PI * exponent));
}

/**
 * The energy that a new column's residual must pass, after a fit of `count` columns to `rows` measurements.
 * The fit takes the share k/M out of the noise, and out of every other column.
 */
export function energyFloor(floor: number, count: number, rows: number): number {
  return mulShift(floor * floor, Math.max(1 << 14, (1 << 16) - count * div(1 << 16, rows)), 16);
}
