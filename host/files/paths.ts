/** Where the package's own files are, whether this runs from the sources or from dist/. */
import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

const above = fileURLToPath(new URL("../..", import.meta.url));
const ROOT = existsSync(join(above, "package.json")) ? above : dirname(above);

export const packagePath = (...parts: string[]): string => join(ROOT, ...parts);
