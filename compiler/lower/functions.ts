/** Lowers a function once for each object, and each set of arrays and objects, that it is called with. */
import { ts } from "#ts-morph";
import { diagnostics, Refusal } from "../diagnostics.js";
import { footprintOfFunction } from "../footprint.js";
import type { Func, Scalar, Span } from "../ir.js";
import { LIMITS } from "../limits.js";
import { exactly, fits } from "../range.js";
import { docOf } from "../source/comments.js";
import type { FunctionNode } from "../source/declarations.js";
import { hasModifier, plainName, propertyKey } from "../source/names.js";
import { endsInJump } from "../walk.js";
import { lowerExpression } from "./expressions.js";
import { Frame } from "./frame.js";
import { nameOf } from "./heap.js";
import type { Lowering, Specialisation } from "./lowering.js";
import { expectUnreached, parametersIn } from "./outputs.js";
import { lowerReturn, lowerStatements } from "./statements.js";
import { annotation, scalarType } from "./types.js";
import { describe, isScalar, type StaticValue, type Value } from "./values.js";
import { declare } from "./variables.js";

export function sourceName(node: FunctionNode): string {
  const name = ts.isVariableDeclaration(node.parent) ? node.parent.name : ts.getNameOfDeclaration(node);
  const own = name && ts.isPropertyAccessExpression(name) ? name.name : name;
  const text = own && ts.isMemberName(own) ? plainName(propertyKey(own)) : "run";
  return ts.isSetAccessor(node) ? `set_${text}` : text;
}

/** A `this` parameter only gives a type, and takes no argument. */
export function parametersOf({ parameters }: FunctionNode): readonly ts.ParameterDeclaration[] {
  return parameters.filter(({ name }) => !(ts.isIdentifier(name) && name.text === "this"));
}

/** A setter's parameter without a type has that of the getter. */
export function typeNodeOf({ type, parent }: ts.ParameterDeclaration): ts.TypeNode | undefined {
  if (type || !ts.isSetAccessor(parent) || !ts.isClassLike(parent.parent)) return type;
  return parent.parent.members
    .filter(ts.isGetAccessor)
    .find(({ name }) => name.getText() === parent.name.getText())?.type;
}

/** Whether an argument becomes a scalar parameter, as opposed to a part of the specialisation. */
export function isPassedAtRunTime(
  lowering: Lowering,
  parameter: ts.ParameterDeclaration | undefined,
  arg: Value,
): boolean {
  return (
    !!parameter &&
    isScalar(arg) &&
    !(arg.expr.kind === "const" && lowering.learned.has(parameter, "constant"))
  );
}

function keyOf(lowering: Lowering, parameter: ts.ParameterDeclaration | undefined, arg: Value): string {
  if (arg.kind === "array") return `#${arg.storage.id}`;
  if (arg.kind === "record") return `#${lowering.nextId()}`;
  if (arg.kind === "static") return `#${lowering.identity(arg.value)}`;
  if (isScalar(arg) && arg.expr.kind === "const" && !isPassedAtRunTime(lowering, parameter, arg))
    return `${arg.kind}${arg.expr.value}`;
  return arg.kind;
}

/** The parameter's default, if the call gives it no argument. */
export function defaultFor(
  frame: Frame,
  parameter: ts.ParameterDeclaration,
  arg: Value | undefined,
  site: Span,
): Value | undefined {
  if (parameter.dotDotDotToken) throw frame.refusal(parameter, diagnostics.allocation("A rest parameter"));
  if (arg && !(arg.kind === "static" && arg.value === undefined && parameter.initializer)) return undefined;
  if (parameter.initializer) return lowerExpression(frame, parameter.initializer);
  throw new Refusal(
    site,
    diagnostics.mismatch(`an argument for ${parameter.name.getText()}`, "a call without one"),
  );
}

function bindParameter(
  frame: Frame,
  parameter: ts.ParameterDeclaration,
  arg: Value | undefined,
  site: Span,
): void {
  const { lowering } = frame;
  const { params } = frame.made.func;
  const name = parameter.name.getText();
  const usual = defaultFor(frame, parameter, arg, site);
  if (usual || !arg) return declare(frame, parameter, usual, false);
  const isPassed =
    arg.kind === "array" && (arg.storage.kind === "argument" || arg.storage.kind === "scratch");
  if (isPassed && !params.includes(arg.storage)) params.push(arg.storage);
  if (arg.kind === "record") params.push(...parametersIn(arg));
  if (!isPassedAtRunTime(lowering, parameter, arg)) return declare(frame, parameter, arg, isScalar(arg));
  if (!ts.isIdentifier(parameter.name))
    throw frame.refusal(parameter, diagnostics.mismatch("an object", describe(arg)));
  const type = scalarType(lowering.sources, typeNodeOf(parameter), arg.kind);
  const scalar: Scalar = {
    ...frame.local(name, type, frame.span(parameter)),
    kind: "parameter",
    doc: docOf(parameter),
  };
  params.push(scalar);
  lowering.origins.set(scalar, { node: parameter });
  frame.bind(parameter, { kind: "variable", scalar, isConst: false });
}

/** A function that only returns a constant, such as a getter of a size, is that constant. */
function constantResult({ params, body, result }: Func): Value | undefined {
  const [only, ...rest] = body.filter((stmt) => stmt.kind !== "comment");
  if (params.length + rest.length > 0 || only?.kind !== "return" || only.value?.kind !== "const" || !result)
    return undefined;
  if (!fits(exactly(only.value.value), result.type.bounds)) return undefined;
  return { kind: result.type.boolean ? "boolean" : "integer", expr: only.value };
}

export function checkCallable(lowering: Lowering, node: FunctionNode, site: Span): void {
  const advice = "Simplify the calls between functions.";
  if (lowering.callStack.length > LIMITS.callDepth)
    throw new Refusal(site, diagnostics.pastLimit("The depth of calls", LIMITS.callDepth, advice));
  if (lowering.specialisations.size + lowering.inlined > LIMITS.functions)
    throw new Refusal(site, diagnostics.pastLimit("The number of functions", LIMITS.functions, advice));
  if (node.asteriskToken || hasModifier(node, ts.ModifierFlags.Async)) {
    throw new Refusal(
      lowering.sources.spanOf(node),
      diagnostics.unsupported("An async function or a generator", "Write a plain function."),
    );
  }
}

export const isMultiplierless = (node: FunctionNode): boolean =>
  /@multiplierless\b/.test(docOf(node) ?? "") ||
  ts.getJSDocTags(node).some(({ tagName }) => tagName.text === "multiplierless");

export function lowerBody(frame: Frame): void {
  const { lowering, node } = frame;
  const body = node.body!;
  lowering.callStack.push(node);
  if (ts.isBlock(body)) lowerStatements(frame, body.statements);
  else lowering.attempt(() => lowerReturn(frame, body, body), undefined);
  lowering.callStack.pop();
}

export function specialise(
  lowering: Lowering,
  node: FunctionNode,
  self: StaticValue | undefined,
  args: readonly Value[],
  site: Span,
  certainlyCalled: boolean,
): Specialisation {
  const { sources, specialisations, callStack } = lowering;
  const parameters = parametersOf(node);
  const keys = args.map((arg, i) => keyOf(lowering, parameters[i], arg));
  const key = [lowering.identity(node), lowering.identity(self?.value), ...keys].join();
  const name = nameOf({ keys: [...(self?.path.keys ?? []), sourceName(node)] });
  const existing = specialisations.get(key);
  if (existing && lowering.functions.includes(existing.func)) return existing;
  // A method may call itself on another object, as a chain of stages does, but a function may not.
  if (existing || (!self && callStack.includes(node))) throw new Refusal(site, diagnostics.recursion(name));
  checkCallable(lowering, node, site);

  const doc = docOf(node);
  const span = sources.spanOf(node.name ?? node);
  const func: Func = {
    name,
    span,
    doc,
    params: [],
    body: [],
    pure: false,
    multiplierless: isMultiplierless(node),
  };
  const made: Specialisation = { func, accepts: new Map(), ceilings: [] };
  const frame = new Frame(lowering, node, self, made, certainlyCalled);
  const returns = annotation(sources, node.type);
  if (returns && !returns.isArray) func.result = frame.local(name, returns.type, span);
  parameters.forEach((parameter, i) => bindParameter(frame, parameter, args[i], site));

  specialisations.set(key, made);
  lowerBody(frame);
  if (made.shape && !endsInJump(frame.block)) expectUnreached(frame, span);

  func.body = frame.block;
  func.pure = footprintOfFunction(func).writes.size === 0;
  made.known ??= constantResult(func);
  lowering.functions.push(func);
  return made;
}
