/** Tells the versions of MATLAB's .mat format apart. */
import { UsageError } from "../../../compiler/errors.js";
import { opening, type Bytes } from "../bytes.js";
import type { Table } from "../table.js";
import { openText } from "../text/read.js";
import { openVariable } from "../variables.js";
import { level4Variables } from "./level4.js";
import { HEADER_SIZE, level5Variables } from "./level5.js";

export function matVersion(bytes: Bytes): "4" | "5 little-endian" | "5 big-endian" | "text" {
  const head = opening(bytes, HEADER_SIZE);
  const text = head.toString("latin1");
  const mark = text.slice(124);
  if (mark === "\x00\x02IM" || mark === "\x02\x00MI" || text.startsWith("\x89HDF"))
    throw new UsageError("it is a MAT 7.3 file, which is HDF5. In MATLAB, save it with -v7.");
  if (head.subarray(0, 4).includes(0)) return "4";
  if (text.startsWith("MATLAB")) bytes.read(0, HEADER_SIZE);
  if (mark.endsWith("IM")) return "5 little-endian";
  if (mark.endsWith("MI")) return "5 big-endian";
  if (/^\s*[-+.\d%]/.test(text) && !head.includes(0)) return "text";
  throw new UsageError("it does not start as a MAT file does. In MATLAB or Octave, save it with -v7.");
}

export function openMat(bytes: Bytes, name?: string): Table {
  const version = matVersion(bytes);
  if (version === "text") return openText(bytes);
  const variables =
    version === "4" ? level4Variables(bytes) : level5Variables(bytes, version === "5 little-endian");
  return openVariable(
    variables.filter((variable) => variable.name !== ""),
    name,
  );
}
