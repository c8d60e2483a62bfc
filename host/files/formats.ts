/** The file formats, by extension. */
import type { Matrix } from "../math/matrix.js";
import type { Bytes } from "./bytes.js";
import { openIq } from "./dense.js";
import { ELEMENTS, type ElementType } from "./elements.js";
import { openMat } from "./mat/read.js";
import { writeMat } from "./mat/write.js";
import { npyEncoder, openNpy, writeNpy } from "./npy.js";
import { openNpz } from "./npz.js";
import type { Chunk } from "./output.js";
import type { SignalEncoder, SignalShape } from "./signal.js";
import type { Table } from "./table.js";
import { openText } from "./text/read.js";
import { textEncoder, writeText } from "./text/write.js";
import { wavEncoder, writeWav } from "./wav-write.js";
import { openWav } from "./wav.js";

export interface Format {
  /** Whether a name after the path picks a variable. Otherwise it picks a column. */
  readonly hasVariables?: boolean;
  readonly open: (bytes: Bytes, variable?: string) => Table;
  /** `others` are the variables that the file keeps. */
  readonly write?: (matrix: Matrix, variable: string, others: readonly Uint8Array[]) => Iterable<Chunk>;
  /** Without one, a signal is gathered in memory and then written. */
  readonly encoder?: (shape: SignalShape) => SignalEncoder;
}

const text = (separator: string): Format => ({
  open: openText,
  write: (matrix) => writeText(matrix, separator),
  encoder: textEncoder,
});

const iq = (type: ElementType): Format => ({ open: (bytes) => openIq(bytes, type) });

export const FORMATS: ReadonlyMap<string, Format> = new Map<string, Format>([
  [".npy", { open: openNpy, write: writeNpy, encoder: npyEncoder }],
  [".npz", { hasVariables: true, open: openNpz }],
  [".mat", { hasVariables: true, open: openMat, write: writeMat }],
  [".wav", { open: openWav, write: (matrix) => [writeWav(matrix)], encoder: wavEncoder }],
  [".csv", text(",")],
  [".tsv", text("\t")],
  [".txt", text(" ")],
  [".dat", text(" ")],
  [".cs8", iq(ELEMENTS.i1)],
  [".cs16", iq(ELEMENTS.i2)],
  [".cf32", iq(ELEMENTS.f4)],
  [".cf64", iq(ELEMENTS.f8)],
]);
