/** The reference: the source as TypeScript itself emits it, run in Node. No part of the compiler is involved. */
import { compileFunction } from "node:vm";
import ts from "typescript";
import * as runtime from "../../../runtime/index.js";

const OPTIONS = { compilerOptions: { target: ts.ScriptTarget.ES2022, module: ts.ModuleKind.CommonJS } };
const RUNTIME = { ...runtime };

function descriptorOf(object, key) {
  if (!object) return undefined;
  return Object.getOwnPropertyDescriptor(object, key) ?? descriptorOf(Object.getPrototypeOf(object), key);
}

/** Builds the program. The result gives the function behind an entry point's name, if there is one. */
export function openOracle(source) {
  const exports = {};
  compileFunction(ts.transpileModule(source, OPTIONS).outputText, ["exports", "require"])(
    exports,
    () => RUNTIME,
  );
  const object = exports.Kernel && new exports.Kernel();
  return (name) => {
    const { get, value } = descriptorOf(object, name) ?? {};
    const set = name.startsWith("set_") && descriptorOf(object, name.slice("set_".length))?.set;
    const member = get || set || value;
    return typeof member === "function" ? member.bind(object) : exports[name];
  };
}
