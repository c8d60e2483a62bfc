/** The residual, in units of σ, that noise alone passes in some column about once in 60 solves. */
export function noiseFloor(columns: number, complex: boolean): number {
  const exponent = Math.log(columns) + 4.1;
  return Math.sqrt(complex ? exponent : 2 * exponent - Math.log(Math.PI * exponent));
}
