/** Finds and reads a kernel's source files. Text comes back without a BOM and with LF line ends. */
import { readFileSync, statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { UsageError } from "../errors.js";
import { LIMITS } from "../limits.js";

export interface SourceRequest {
  /** The kernel's file. */
  readonly file: string;
  /** Text to use in place of files on disk, by absolute path. */
  readonly overlay?: Readonly<Record<string, string>>;
  /** Source files that stand behind package names, such as "shiftadd/kernels". */
  readonly packages?: Readonly<Record<string, string>>;
}

export const RUNTIME = "shiftadd/runtime";

const isFile = (path: string): boolean => statSync(path, { throwIfNoEntry: false })?.isFile() ?? false;

function decode(bytes: Buffer): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return new TextDecoder("utf-16le").decode(bytes);
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return new TextDecoder("utf-16be").decode(bytes);
  return bytes.toString("utf8");
}

export function readSource(request: SourceRequest, path: string): string {
  let text = request.overlay?.[path];
  if (text === undefined) {
    if (!isFile(path)) throw new UsageError(`There is no file ${path}. Check the path.`);
    if (statSync(path).size > LIMITS.sourceBytes) {
      throw new UsageError(
        `${path} is past the limit of ${LIMITS.sourceBytes} bytes for a source file. ` +
          "Split it, or compute its tables in the constructor.",
      );
    }
    text = decode(readFileSync(path));
  }
  return text.replace(/^\uFEFF/, "").replace(/\r\n?/g, "\n");
}

/** The TypeScript file that an import names, if it names one. */
export function resolveImport(request: SourceRequest, from: string, specifier: string): string | undefined {
  if (!specifier.startsWith(".")) return request.packages?.[specifier];
  const base = resolve(dirname(from), specifier);
  const candidates = [base.replace(/\.(m?)js$/, ".$1ts"), `${base}.ts`, join(base, "index.ts")];
  return candidates.find(
    (path) => /\.m?ts$/.test(path) && (request.overlay?.[path] !== undefined || isFile(path)),
  );
}
