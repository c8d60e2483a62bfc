/** Lowers an entry point with the arguments that its types describe. */
import { ts } from "#ts-morph";
import { diagnostics, Refusal } from "../diagnostics.js";
import type { Entry, Scalar, Storage } from "../ir.js";
import { docOf } from "../source/comments.js";
import { selfFor } from "./calls.js";
import { parametersOf, specialise, typeNodeOf } from "./functions.js";
import type { Lowering } from "./lowering.js";
import { recordArgument, shapeOf } from "./outputs.js";
import { settleCeilings, settleLengths } from "./preconditions.js";
import type { Exposed } from "./surface.js";
import { annotation, LENGTH, NUMBER } from "./types.js";
import { integer, type Value } from "./values.js";

function argumentFor(lowering: Lowering, parameter: ts.ParameterDeclaration): Value {
  const span = lowering.sources.spanOf(parameter);
  const name = parameter.name.getText();
  const declared = annotation(lowering.sources, typeNodeOf(parameter));
  const record = declared
    ? undefined
    : recordArgument(lowering, parameter, typeNodeOf(parameter), ts.isIdentifier(parameter.name) ? name : "");
  if (record) return record;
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

/** `isTrial` lowers the body even if a parameter has no type, to see what it writes. */
export function lowerEntry(
  lowering: Lowering,
  { name, access, callable, receiver }: Exposed,
  isTrial = false,
): Entry | undefined {
  const { node } = callable;
  const self = selfFor(lowering, callable, receiver);
  const untyped = isTrial ? integer({ kind: "unknown", span: lowering.sources.spanOf(node) }) : undefined;
  const args = parametersOf(node).map((parameter) =>
    lowering.attempt(() => argumentFor(lowering, parameter), untyped),
  );
  if (!args.every((arg) => arg !== undefined)) return undefined;
  lowering.tied = new Map();
  const { func, accepts, ceilings, shape } = specialise(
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
    access,
    accepts: new Map(accepts),
    tied: lowering.tied,
    ceilings: [],
    shapes:
      shape || args.some(({ kind }) => kind === "record")
        ? { params: args.map(shapeOf), result: shape }
        : undefined,
  };
  settleLengths(entry);
  settleCeilings(entry, ceilings);
  return entry;
}
