/** Reads type annotations. To the checker every integer type is `number`, so aliases are followed by hand. */
import { ts } from "#ts-morph";
import { diagnostics, Refusal } from "../diagnostics.js";
import type { Type } from "../ir.js";
import { BOOLEAN, INT32, join, range, SAFE, signed, unsigned } from "../range.js";
import { RUNTIME_TYPES, type Sources } from "../source/parse.js";

export const NUMBER: Type = { name: "number", bounds: SAFE };
export const BOOL: Type = { name: "boolean", bounds: BOOLEAN, boolean: true };
export const LENGTH: Type = { name: "a length", bounds: range(0, INT32.hi) };

/** Element types, by the name of their typed array. */
export const ELEMENTS: ReadonlyMap<string, Type> = new Map(
  [8, 16, 32].flatMap((bits): [string, Type][] => [
    [`Int${bits}Array`, { name: `I${bits}`, bounds: signed(bits) }],
    [`Uint${bits}Array`, { name: `U${bits}`, bounds: unsigned(bits) }],
  ]),
);

/** A scalar's type, or an array's element type. Undefined for an object, which lowering takes as it comes. */
export type Annotation = { readonly type: Type; readonly isArray: boolean } | undefined;

const scalar = (type: Type): Annotation => ({ type, isArray: false });

const FORBIDDEN = new Set([
  ts.SyntaxKind.AnyKeyword,
  ts.SyntaxKind.UnknownKeyword,
  ts.SyntaxKind.StringKeyword,
  ts.SyntaxKind.BigIntKeyword,
  ts.SyntaxKind.FunctionType,
]);

/** The arguments of the generic aliases being expanded, by their parameters' declarations. */
type TypeArguments = ReadonlyMap<ts.Node, ts.TypeNode>;

function declarationOf({ checker }: Sources, name: ts.EntityName): ts.Declaration | undefined {
  const symbol = checker.getSymbolAtLocation(name);
  const target = symbol && symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  return target?.declarations?.find((d) => !ts.isVariableDeclaration(d));
}

function widthArgument(sources: Sources, node: ts.TypeNode | undefined, given: TypeArguments): number {
  if (!node) return NaN;
  const outer = ts.isTypeReferenceNode(node) && given.get(declarationOf(sources, node.typeName)!);
  if (outer) return widthArgument(sources, outer, given);
  const type = sources.checker.getTypeFromTypeNode(node);
  return type.isNumberLiteral() ? type.value : NaN;
}

/** `0 | 1 | 2`, an enum, or the values of an `as const` object. */
function literalUnion(sources: Sources, node: ts.TypeNode): Annotation {
  const type = sources.checker.getTypeFromTypeNode(node);
  if (type.flags & ts.TypeFlags.BooleanLike) return scalar(BOOL);
  const members = type.isUnion() ? type.types : [type];
  if (!members.every((member) => member.isNumberLiteral())) return undefined;
  const values = members.map((member) => member.value);
  if (!values.every(Number.isSafeInteger)) return undefined;
  return scalar({ name: node.getText(), bounds: values.map((v) => range(v, v)).reduce(join) });
}

function reference(
  sources: Sources,
  node: ts.TypeReferenceNode,
  given: TypeArguments,
  depth: number,
): Annotation {
  const written = node.typeName.getText();
  const refuse = (): Refusal => new Refusal(sources.spanOf(node), diagnostics.badType(node.getText()));
  const declaration = declarationOf(sources, node.typeName);
  // No library is loaded, so a name that the kernel does not declare is JavaScript's own.
  const builtIn = declaration && !ts.isInterfaceDeclaration(declaration) ? "" : written;
  if (ELEMENTS.has(builtIn)) return { type: ELEMENTS.get(builtIn)!, isArray: true };
  if (/^(Float\d+|Big\w+|Uint8Clamped)Array$/.test(builtIn) || depth > 32) throw refuse();
  if (builtIn === "Readonly") return resolve(sources, node.typeArguments?.[0], given, depth + 1);

  if (!declaration && /^([IU]\d+|U?Int)$/.test(written)) {
    throw new Refusal(sources.spanOf(node), diagnostics.unknownName(`The type ${written}`));
  }
  if (declaration && given.has(declaration))
    return resolve(sources, given.get(declaration), given, depth + 1);
  if (!declaration || !ts.isTypeAliasDeclaration(declaration)) return literalUnion(sources, node);
  if (declaration.getSourceFile().fileName !== RUNTIME_TYPES) {
    const inner = new Map(given);
    declaration.typeParameters?.forEach((p, i) => inner.set(p, node.typeArguments?.[i] ?? p.default ?? node));
    const found = resolve(sources, declaration.type, inner, depth + 1);
    return found && !found.isArray && found.type !== NUMBER
      ? scalar({ ...found.type, name: node.getText() })
      : found;
  }
  const name = declaration.name.text;
  const bits = declaration.typeParameters
    ? widthArgument(sources, node.typeArguments?.[0], given)
    : +name.slice(1);
  if (!(Number.isInteger(bits) && bits >= 1 && bits <= 53)) throw refuse();
  return scalar({ name: node.getText(), bounds: name.startsWith("U") ? unsigned(bits) : signed(bits) });
}

function resolve(
  sources: Sources,
  node: ts.TypeNode | undefined,
  given: TypeArguments,
  depth: number,
): Annotation {
  if (!node) return undefined;
  if (FORBIDDEN.has(node.kind)) throw new Refusal(sources.spanOf(node), diagnostics.badType(node.getText()));
  if (node.kind === ts.SyntaxKind.NumberKeyword) return scalar(NUMBER);
  if (ts.isParenthesizedTypeNode(node)) return resolve(sources, node.type, given, depth);
  return ts.isTypeReferenceNode(node) ? reference(sources, node, given, depth) : literalUnion(sources, node);
}

export function annotation(sources: Sources, node: ts.TypeNode | undefined): Annotation {
  return resolve(sources, node, new Map(), 0);
}

/** The type of a variable that is annotated with `node` and is given a value of this kind. */
export function scalarType(sources: Sources, node: ts.TypeNode | undefined, kind: string | undefined): Type {
  const found = annotation(sources, node);
  if (found && !found.isArray) return found.type;
  return kind === "boolean" ? BOOL : NUMBER;
}

export interface RecordType {
  readonly isTuple: boolean;
  readonly fields: ReadonlyMap<string, ts.TypeNode>;
}

/** An interface, an object type or a tuple whose fields are all there. Undefined for any other type. */
export function recordType(
  sources: Sources,
  node: ts.TypeNode | undefined,
  depth = 0,
): RecordType | undefined {
  if (!node || depth > 32) return undefined;
  const inner = (type: ts.TypeNode | undefined): RecordType | undefined =>
    recordType(sources, type, depth + 1);
  if (
    ts.isParenthesizedTypeNode(node) ||
    (ts.isTypeOperatorNode(node) && node.operator === ts.SyntaxKind.ReadonlyKeyword)
  )
    return inner(node.type);
  if (ts.isTupleTypeNode(node)) {
    const types = node.elements.map((each) =>
      ts.isNamedTupleMember(each) && !each.questionToken && !each.dotDotDotToken ? each.type : each,
    );
    return { isTuple: true, fields: new Map(types.map((type, i) => [String(i), type])) };
  }
  const declaration = ts.isTypeReferenceNode(node) ? declarationOf(sources, node.typeName) : undefined;
  if (ts.isTypeReferenceNode(node) && node.typeName.getText() === "Readonly")
    return inner(node.typeArguments?.[0]);
  if (declaration && ts.isTypeAliasDeclaration(declaration)) return inner(declaration.type);
  if (!ts.isTypeLiteralNode(node) && !(declaration && ts.isInterfaceDeclaration(declaration)))
    return undefined;
  const properties = sources.checker.getTypeFromTypeNode(node).getProperties();
  const fields = properties.flatMap(({ name, valueDeclaration: field }) =>
    field && ts.isPropertySignature(field) && field.type && !field.questionToken
      ? [[name, field.type] as const]
      : [],
  );
  return fields.length === properties.length && fields.length > 0
    ? { isTuple: false, fields: new Map(fields) }
    : undefined;
}
