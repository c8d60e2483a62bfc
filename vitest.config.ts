import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const source = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

/** What `npm run test:quick` runs: a part of every layer, with no C compiler and no long statistics. */
const QUICK = [
  "test/runtime/*",
  "test/compiler/{erase,refusals,sources,verify}",
  "test/kernels/solvers/cases",
  "test/kernels/filters/half-matrix",
  "test/host/{charts,files}/*",
  "test/host/families",
  "examples/biquad/*",
];

export default defineConfig(({ mode }) => ({
  resolve: {
    alias: {
      "shiftadd/runtime": source("runtime/index.ts"),
      "shiftadd/kernels": source("kernels/index.ts"),
      "shiftadd/testing": source("host/commands/testing/index.ts"),
      "#ts-morph": source("compiler/source/ts-morph.ts"),
    },
  },
  test: {
    include: (mode === "quick" ? QUICK : ["test/**/*", "examples/**/*"]).map((files) => `${files}.test.ts`),
    reporters: ["default", "./test/support/skips.ts"],
    // Loading the parser and binaryen again for every file would take longer than most of the tests.
    isolate: false,
    maxWorkers: 2,
    testTimeout: 300_000,
    hookTimeout: 300_000,
  },
}));
