/**
 * What `#ts-morph` stands for when the compiler runs; package.json gives that name the types of ts-morph itself.
 * An `import` of the package would have Node scan a megabyte of CommonJS for its exports, which `require` does not.
 */
import { createRequire } from "node:module";

export const { Project, ts }: typeof import("ts-morph") = createRequire(import.meta.url)("ts-morph");
