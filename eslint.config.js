import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import tseslint from "typescript-eslint";
import { floors } from "./scripts/floors.js";

const LAYERS = ["runtime", "kernels", "compiler", "targets", "host", "test"];

/** Imports go one way: `layer` may reach only the layers in `allowed`, and packages if it says so. */
function imports(layer, allowed, { packages }) {
  const others = LAYERS.filter((name) => name !== layer && !allowed.includes(name));
  const message = `${layer}/ may import only ${[layer, ...allowed].join(", ")}.`;
  const patterns = [{ regex: `^(\\.\\./)+(${others.join("|")})/|^shiftadd(?!/runtime$)`, message }];
  if (!packages) patterns.push({ regex: "^(?!\\.|shiftadd/runtime$)", message });
  return { files: [`${layer}/**/*.ts`], rules: { "no-restricted-imports": ["error", { patterns }] } };
}

export default defineConfig(
  { ignores: ["dist", "shiftadd-demo"] },
  js.configs.recommended,
  tseslint.configs.recommended,
  { files: ["**/*.js"], languageOptions: { globals: { process: "readonly", console: "readonly" } } },
  {
    files: ["{runtime,kernels,compiler,targets,host}/**/*.ts"],
    rules: { "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }] },
  },
  {
    files: ["{runtime,kernels,compiler,targets,host}/**/*.ts"],
    plugins: { layout: { rules: { floors } } },
    rules: { "layout/floors": "error" },
  },
  imports("runtime", [], { packages: false }),
  imports("kernels", ["runtime"], { packages: false }),
  imports("compiler", ["runtime"], { packages: true }),
  imports("targets", ["compiler"], { packages: true }),
  imports("host", ["runtime", "kernels", "compiler", "targets"], { packages: true }),
);
