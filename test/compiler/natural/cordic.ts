import { type I16, type I32, type U16 } from "shiftadd/runtime";

const STEPS = 16;
/** Angles are binary: 2³⁰ is a half turn. */
const ATAN = Array.from({ length: STEPS }, (_, i) => Math.round((Math.atan(2 ** -i) / Math.PI) * 2 ** 30));
const START = Math.round(0.6072529350088813 * 2 ** 28);

/** The sine in Q28 of an angle for which 65536 is a full turn. */
export function sine(angle: I16): I32 {
  let z = angle << 15;
  if (z > 1 << 29) z = (1 << 30) - z;
  else if (z < -(1 << 29)) z = -(1 << 30) - z;
  let x: I32 = START;
  let y: I32 = 0;
  for (let i = 0; i < STEPS; i++) {
    const dx = y >> i;
    const dy = x >> i;
    if (z >= 0) {
      x -= dx;
      y += dy;
      z -= ATAN[i];
    } else {
      x += dx;
      y -= dy;
      z += ATAN[i];
    }
  }
  return y;
}

/** The angle of (x, y), for which 65536 is a full turn. */
export function phase(re: I16, im: I16): U16 {
  let x = re << 12;
  let y = im << 12;
  let z = 0;
  if (x < 0) {
    [x, y] = [-x, -y];
    z = 1 << 30;
  }
  for (let i = 0; i < ATAN.length; i++) {
    const d = y > 0 ? 1 : -1;
    const next = x + d * (y >> i);
    y -= d * (x >> i);
    x = next;
    z += d * ATAN[i];
  }
  return (z >> 15) & 0xffff;
}
