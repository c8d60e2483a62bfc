// Runs before `npm start` and `npm test`: installs the dependencies if they are missing or stale, and builds.
import { execSync } from "node:child_process";
import { statSync } from "node:fs";

const changed = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const run = (command) => execSync(command, { stdio: ["ignore", process.stderr, process.stderr] });

try {
  if (changed("node_modules/.package-lock.json") < changed("package-lock.json")) {
    run("npm ci --include=dev --ignore-scripts --no-audit --no-fund");
  }
  run("npm run --silent build");
} catch {
  process.exit(1);
}
