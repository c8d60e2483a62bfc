/**
 * Keeps compiled engines on disk. An entry is one file, written whole under another name and then renamed, and opens
 * with a checksum of its key and contents. One that is missing, damaged or another user's is made again, and a
 * folder that cannot be written only costs time.
 */
import { createHash, randomUUID } from "node:crypto";
import {
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { deserialize, serialize } from "node:v8";
import { packagePath } from "../files/paths.js";

const MOST_ENTRIES = 64;
const CHECKSUM_BYTES = 32;

function cacheFolder(): string {
  const { SHIFTADD_CACHE, XDG_CACHE_HOME } = process.env;
  return SHIFTADD_CACHE || join(XDG_CACHE_HOME || join(homedir(), ".cache"), "shiftadd");
}

let fingerprint: string | undefined;

/** A hash of all the package's code that has a say in a compiled engine. */
function packageFingerprint(): string {
  if (fingerprint) return fingerprint;
  const running = ["compiler", "runtime", "targets", "host/engines", "host/families/common"].map((folder) =>
    fileURLToPath(new URL(`../../${folder}`, import.meta.url)),
  );
  const hash = createHash("sha256").update(readFileSync(packagePath("package.json")));
  for (const folder of [...running, packagePath("kernels"), packagePath("targets", "harness", "platforms")]) {
    const names = readdirSync(folder, { recursive: true, encoding: "utf8" });
    for (const name of names.filter((name) => /(?<!\.d)\.(js|ts|c|h)$/.test(name)).sort())
      hash.update(`\0${name}\0`).update(readFileSync(join(folder, name)));
  }
  return (fingerprint = hash.digest("hex"));
}

const checksum = (key: string, contents: Uint8Array): Buffer =>
  createHash("sha256").update(key).update(contents).digest();

/** The cache is optional, so no failure of the file system is an error. */
function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

function read(key: string): unknown {
  const path = join(cacheFolder(), `${key}.engine`);
  if (process.getuid && statSync(path).uid !== process.getuid()) return undefined;
  const file = readFileSync(path);
  const contents = file.subarray(CHECKSUM_BYTES);
  if (!checksum(key, contents).equals(file.subarray(0, CHECKSUM_BYTES))) return undefined;
  attempt(() => utimesSync(path, new Date(), new Date()));
  return deserialize(contents);
}

function dropOldest(folder: string): void {
  const entries = readdirSync(folder)
    .filter((name) => /^[0-9a-f]{64}\.engine/.test(name))
    .map((name) => ({ path: join(folder, name), used: statSync(join(folder, name)).mtimeMs }));
  for (const { path } of entries.sort((a, b) => b.used - a.used).slice(MOST_ENTRIES)) rmSync(path);
}

function write(key: string, value: unknown): void {
  const folder = cacheFolder();
  const path = join(folder, `${key}.engine`);
  const partial = `${path}.${randomUUID()}`;
  const contents = serialize(value);
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  try {
    writeFileSync(partial, Buffer.concat([checksum(key, contents), contents]), { mode: 0o600 });
    renameSync(partial, path);
  } finally {
    rmSync(partial, { force: true });
  }
  dropOldest(folder);
}

/** `inputs` is JSON, and holds all that the value depends on outside this package. The value is plain data. */
export async function cached<T>(inputs: unknown, make: () => Promise<T>): Promise<T> {
  const key = createHash("sha256")
    .update(JSON.stringify([packageFingerprint(), inputs]))
    .digest("hex");
  const kept = attempt(() => read(key));
  if (kept !== undefined) return kept as T;
  const value = await make();
  attempt(() => write(key, value));
  return value;
}
