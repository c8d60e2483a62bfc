/** Reads the public interface of a built copy of the package. */
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import ts from "typescript";

const manifestOf = (root) => JSON.parse(readFileSync(join(root, "package.json"), "utf8"));

/** For each entry point, every export as "name" for a value or "type name", and each field of an exported type. */
export function exportsOf(root) {
  const entries = Object.entries(manifestOf(root).exports).filter(([, entry]) => entry.types);
  const files = entries.map(([, { types }]) => join(root, types));
  const program = ts.createProgram(files, { module: ts.ModuleKind.NodeNext, strict: true, types: [] });
  const checker = program.getTypeChecker();
  const namesIn = (file) =>
    checker
      .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)))
      .flatMap((exported) => {
        const { name } = exported;
        const symbol = exported.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported;
        const type = checker.getDeclaredTypeOfSymbol(symbol);
        const isPublic = (field) =>
          !field.declarations?.some(
            (node) =>
              ts.getCombinedModifierFlags(node) & ts.ModifierFlags.NonPublicAccessibilityModifier ||
              program.isSourceFileDefaultLibrary(node.getSourceFile()),
          );
        const fields = type.getProperties().filter(isPublic);
        return [
          [
            symbol.flags & ts.SymbolFlags.Value ? name : `type ${name}`,
            fields
              .map((f) => f.name)
              .sort()
              .join(" "),
          ],
        ];
      });
  return Object.fromEntries(entries.map(([name], i) => [name, Object.fromEntries(namesIn(files[i]))]));
}

export function flagsOf(root) {
  const help = (...args) =>
    execFileSync(process.execPath, [join(root, manifestOf(root).bin.shiftadd), ...args, "--help"], {
      encoding: "utf8",
    });
  const commands = [...help().matchAll(/^ {2}shiftadd (\w+)/gm)].map((match) => match[1]);
  const flags = (command) =>
    [...help(command).matchAll(/^ +(?:-\w, )?(--[\w-]+)/gm)].map((match) => match[1]);
  return Object.fromEntries(commands.map((command) => [command, flags(command).sort().join(" ")]));
}

const apiOf = (root) => createRequire(import.meta.url)(join(root, manifestOf(root).exports["."].default));

export function parametersOf(root) {
  const describe = ({ parameters }) => parameters.map(({ name, type }) => `${name}:${type}`).join(" ");
  return Object.fromEntries(
    apiOf(root)
      .list()
      .kernels.map((kernel) => [kernel.name, describe(kernel)]),
  );
}

/** The prototypes and the macros' names in a kernel's header, at its defaults. */
export async function headerOf(root, kernel) {
  const { files } = await apiOf(root).compile({ kernel, name: "k" });
  const code = files["k.h"].replace(/\/\*.*?\*\//gs, "");
  const prototypes = code.match(/^\w[^;{}#=]*\bk_\w+\([^;{}]*\);/gm).map((text) => text.replace(/\s+/g, " "));
  return [...prototypes, ...code.match(/^#define K_\w+/gm)];
}
