/** Finds a kernel's entry points, and lowers each with the arguments that its types describe. */
import { ts } from "#ts-morph";
import { diagnostics, Refusal } from "../diagnostics.js";
import type { Entry, Scalar, Storage } from "../ir.js";
import { docOf } from "../source/comments.js";
import { hasModifier, prototypeChain, type FunctionNode } from "../source/declarations.js";
import { specialise } from "./functions.js";
import type { Lowering } from "./lowering.js";
import { settleCeilings, settleLengths } from "./preconditions.js";
import { annotation, LENGTH, NUMBER } from "./types.js";
import type { StaticValue, Value } from "./values.js";

export interface EntrySource {
  readonly name: string;
  readonly node: FunctionNode;
  readonly self?: StaticValue;
}

/** The public methods and getters of the kernel's object, then the file's exported functions. */
export function findEntries({ instance }: Lowering): EntrySource[] {
  const { object, exports, declarations } = instance;
  const found: EntrySource[] = [];
  const self: StaticValue = { kind: "static", value: object, path: { keys: [] } };
  const seen = new Set<string>();
  for (const link of prototypeChain(object ?? null)) {
    for (const [name, { value, get }] of Object.entries(Object.getOwnPropertyDescriptors(link))) {
      const node = seen.has(name) ? undefined : declarations.functions.get(get ?? value);
      seen.add(name);
      const hidden =
        name.startsWith("$private$") ||
        (node && hasModifier(node, ts.ModifierFlags.NonPublicAccessibilityModifier));
      if (node && !hidden && declarations.homes.has(node)) found.push({ name, node, self });
    }
  }
  const functions = Object.keys(exports).flatMap((name) => {
    const node = declarations.functions.get(exports[name]);
    return node && !found.some((method) => method.name === name) ? [{ name, node }] : [];
  });
  return [...found, ...functions.sort((a, b) => a.node.pos - b.node.pos)];
}

function argumentFor(lowering: Lowering, parameter: ts.ParameterDeclaration): Value {
  const span = lowering.sources.spanOf(parameter);
  const name = parameter.name.getText();
  const declared = annotation(lowering.sources, parameter.type);
  if (!declared || declared.type === NUMBER) throw new Refusal(span, diagnostics.untypedParameter(name));
  const { type } = declared;
  if (!declared.isArray)
    return { kind: type.boolean ? "boolean" : "integer", expr: { kind: "unknown", span } };
  const length: Scalar = {
    id: lowering.nextId(),
    kind: "length",
    name: `${name}_length`,
    type: LENGTH,
    span,
  };
  const storage: Storage = {
    id: lowering.nextId(),
    kind: "argument",
    name,
    type,
    span,
    length,
    written: false,
    doc: docOf(parameter),
  };
  lowering.undecided.add(storage);
  return { kind: "array", storage };
}

export function lowerEntry(lowering: Lowering, { name, node, self }: EntrySource): Entry | undefined {
  const args = node.parameters.map((parameter) =>
    lowering.attempt(() => argumentFor(lowering, parameter), undefined),
  );
  if (!args.every((arg) => arg !== undefined)) return undefined;
  lowering.tied = new Map();
  const { func, accepts, ceilings } = specialise(
    lowering,
    node,
    self,
    args,
    lowering.sources.spanOf(node),
    true,
  );
  const entry: Entry = {
    name,
    func,
    isMethod: !!self,
    isGetter: ts.isGetAccessorDeclaration(node),
    accepts: new Map(accepts),
    tied: lowering.tied,
    ceilings: [],
  };
  settleLengths(entry);
  settleCeilings(entry, ceilings);
  return entry;
}
