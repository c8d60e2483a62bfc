import type { U16, U32, U8 } from "shiftadd/runtime";

const TABLE = new Uint32Array(256).map((_, n) => {
  let c = n;
  for (let k = 0; k < 8; k++) c = c & 1 ? 0xedb88320 ^ (c >>> 1) : c >>> 1;
  return c;
});

export function crc32(data: Uint8Array): U32 {
  let crc = 0xffffffff;
  for (const byte of data) crc = TABLE[(crc ^ byte) & 0xff] ^ (crc >>> 8);
  return (crc ^ 0xffffffff) >>> 0;
}

/** CRC-16/CCITT-FALSE. */
export function crc16(data: Uint8Array): U16 {
  let crc = 0xffff;
  for (let i = 0; i < data.length; i++) {
    crc ^= data[i] << 8;
    for (let bit = 0; bit < 8; bit++) {
      crc = crc & 0x8000 ? (crc << 1) ^ 0x1021 : crc << 1;
      crc &= 0xffff;
    }
  }
  return crc;
}

/** CRC-8/MAXIM, one byte at a time. */
export function crc8(crc: U8, byte: U8): U8 {
  crc ^= byte;
  let bits = 8;
  while (bits--) crc = crc & 1 ? (crc >> 1) ^ 0x8c : crc >> 1;
  return crc;
}
