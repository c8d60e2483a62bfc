/** NumPy's .npz: a zip file of .npy files. Only the chosen member is unpacked, and its checksum is checked. */
import { crc32 } from "node:zlib";
import { UsageError } from "../../compiler/errors.js";
import { damaged, memoryBytes, opening, type Bytes } from "./bytes.js";
import { inflate, inflateOpening } from "./inflate.js";
import { checkBytes, checkNumbers } from "./limits.js";
import { openNpy, readNpyHeader } from "./npy.js";
import type { Table } from "./table.js";
import { openVariable } from "./variables.js";

const END = "PK\x05\x06";
const ENTRY = 0x02014b50;
const [STORED, DEFLATED] = [0, 8];
/** In place of a size or an offset that is in the ZIP64 record. */
const ESCAPE = 0xffffffff;

interface Member {
  readonly name: string;
  readonly method: number;
  readonly checksum: number;
  readonly size: number;
  readonly packedSize: number;
  readonly offset: number;
}

/** The values of the ZIP64 record, if there is one among an entry's extra fields. */
function wideValues(extra: Buffer): number[] {
  for (let at = 0; at + 4 <= extra.length; at += 4 + extra.readUInt16LE(at + 2)) {
    if (extra.readUInt16LE(at) !== 1) continue;
    const record = extra.subarray(at + 4, at + 4 + extra.readUInt16LE(at + 2));
    return Array.from({ length: record.length >> 3 }, (_, i) => Number(record.readBigUInt64LE(8 * i)));
  }
  return [];
}

function members(bytes: Bytes): Member[] {
  const tailAt = Math.max(0, bytes.size - 65557);
  const found = bytes.read(tailAt, bytes.size - tailAt).lastIndexOf(END, undefined, "latin1");
  if (found < 0)
    throw new UsageError(
      `it is cut short: it ends at byte ${bytes.size} with no list of contents. Save or copy it again.`,
    );
  const end = bytes.read(tailAt + found, 22);
  let at = end.readUInt32LE(16);
  if (at === ESCAPE) checkBytes(bytes.size);
  return Array.from({ length: end.readUInt16LE(10) }, () => {
    const entry = bytes.read(at, 46);
    if (entry.readUInt32LE(0) !== ENTRY) throw damaged(`its list of contents breaks off at byte ${at}`);
    const [nameLength, extraLength, commentLength] = [28, 30, 32].map((field) => entry.readUInt16LE(field));
    const rest = bytes.read(at + 46, nameLength + extraLength);
    const wide = wideValues(rest.subarray(nameLength));
    const [size, packedSize, offset] = [24, 20, 42]
      .map((field) => entry.readUInt32LE(field))
      .map((value) => (value === ESCAPE ? (wide.shift() ?? value) : value));
    at += 46 + nameLength + extraLength + commentLength;
    const name = rest.toString("utf8", 0, nameLength);
    return {
      name,
      method: entry.readUInt16LE(10),
      checksum: entry.readUInt32LE(16),
      size,
      packedSize,
      offset,
    };
  });
}

function openMember(bytes: Bytes, { name, method, checksum, size, packedSize, offset }: Member): Table {
  if (method !== STORED && method !== DEFLATED)
    throw new UsageError(`${name} is packed by zip method ${method}. Save it with numpy.savez.`);
  const local = bytes.read(offset, 30);
  const at = offset + 30 + local.readUInt16LE(26) + local.readUInt16LE(28);
  const packed = { bytes, at, length: packedSize, raw: true };
  const start = method === STORED ? bytes.read(at, Math.min(size, 4096)) : inflateOpening(packed);
  const { rows, columns, complex } = readNpyHeader(memoryBytes(start));
  checkNumbers(rows, columns, complex);
  checkBytes(size);
  const contents = method === STORED ? bytes.read(at, size) : inflate(packed, size);
  if (crc32(contents) !== checksum) throw damaged(`${name}, at byte ${at}, fails its checksum`);
  return openNpy(memoryBytes(contents));
}

export function openNpz(bytes: Bytes, name?: string): Table {
  if (opening(bytes, 2).toString("latin1") !== "PK")
    throw new UsageError("it does not start as a .npz file does. Save it with numpy.savez.");
  const arrays = members(bytes).filter((member) => member.name.endsWith(".npy"));
  const variables = arrays.map((member) => ({
    name: member.name.slice(0, -4),
    open: () => openMember(bytes, member),
  }));
  if (name === undefined && ["format", "shape", "data"].every((n) => variables.some((v) => v.name === n)))
    throw new UsageError("it holds a SciPy sparse matrix. Save it with toarray(), or with scipy.io.savemat.");
  return openVariable(variables, name);
}
