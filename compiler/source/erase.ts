/**
 * Turns a module into CommonJS by cutting the types out of its text. That is many times quicker than
 * TypeScript's emitter, and serves the forms that kernels are mostly written in. It declines all others.
 */
import { ts } from "#ts-morph";
import { RUNTIME } from "./files.js";
import { Splicer, type Insertion } from "./insertions.js";
import { isAmbient, topLevelNames } from "./names.js";
import type { Module, Sources } from "./parse.js";

const Kind = ts.SyntaxKind;
const kinds = (...all: ts.SyntaxKind[]): ReadonlySet<ts.SyntaxKind> => new Set(all);

/** Syntax that stands for code to be generated. */
const DECLINED = kinds(
  Kind.EnumDeclaration,
  Kind.ModuleDeclaration,
  Kind.ImportEqualsDeclaration,
  Kind.ExportAssignment,
  Kind.ExportDeclaration,
  Kind.NamespaceExportDeclaration,
  Kind.TypeAssertionExpression,
  Kind.Decorator,
  Kind.AccessorKeyword,
  Kind.DefaultKeyword,
  Kind.ImportKeyword,
);
const MODIFIERS = kinds(
  Kind.PublicKeyword,
  Kind.ProtectedKeyword,
  Kind.PrivateKeyword,
  Kind.ReadonlyKeyword,
  Kind.OverrideKeyword,
  Kind.AbstractKeyword,
  Kind.ExportKeyword,
);
/** These get a semicolon if they have none, so that no cut can join one to the next line. */
const TERMINATED = kinds(
  Kind.VariableStatement,
  Kind.ExpressionStatement,
  Kind.ReturnStatement,
  Kind.ThrowStatement,
  Kind.PropertyDeclaration,
);

/** The parts of any node that hold types. */
interface Typed extends ts.Node {
  readonly type?: ts.Node;
  readonly typeParameters?: ts.NodeArray<ts.Node>;
  readonly typeArguments?: ts.NodeArray<ts.Node>;
}

function says(node: ts.Node, modifier: ts.SyntaxKind): boolean {
  return ts.canHaveModifiers(node) && !!node.modifiers?.some(({ kind }) => kind === modifier);
}

/** Whether a statement or a member leaves no code at all. */
function isTypeOnly(node: ts.Node): boolean {
  if (ts.isImportDeclaration(node)) return !!node.importClause && topLevelNames([node]).length === 0;
  if (ts.isExportDeclaration(node)) return node.isTypeOnly;
  if (ts.isFunctionLike(node)) return !(node as ts.FunctionLikeDeclaration).body;
  return (
    ts.isInterfaceDeclaration(node) ||
    ts.isTypeAliasDeclaration(node) ||
    isAmbient(node) ||
    (ts.isPropertyDeclaration(node) && says(node, Kind.AbstractKeyword))
  );
}

const isAssertion = (node: ts.Node): node is ts.AsExpression | ts.SatisfiesExpression =>
  ts.isAsExpression(node) || ts.isSatisfiesExpression(node);

function isDeclined(node: ts.Node, text: string): boolean {
  if (ts.isParameter(node))
    return !!node.modifiers || (ts.isIdentifier(node.name) && node.name.text === "this");
  if (ts.isVariableDeclarationList(node)) return (node.flags & ts.NodeFlags.Using) !== 0;
  // A cut would regroup `a + b as T * c`, and could leave a line break where an arrow function may have none.
  if (ts.isBinaryExpression(node)) return isAssertion(node.left);
  if (ts.isArrowFunction(node))
    return !!node.typeParameters || (!!node.type && !text.endsWith("):", node.type.pos));
  return DECLINED.has(node.kind);
}

/** Undefined for a default import, and for a package other than the runtime. */
function importOf(
  module: Module,
  { importClause, moduleSpecifier }: ts.ImportDeclaration,
): string | undefined {
  const specifier = (moduleSpecifier as ts.StringLiteral).text;
  const bindings = importClause?.namedBindings;
  if (!bindings || importClause.name || (specifier !== RUNTIME && !module.imports.has(specifier)))
    return undefined;
  const pattern = (elements: readonly ts.ImportSpecifier[]): string =>
    elements
      .filter((element) => !element.isTypeOnly)
      .map(({ name, propertyName }) => `${JSON.stringify((propertyName ?? name).text)}: ${name.text}`)
      .join(", ");
  const target = ts.isNamespaceImport(bindings) ? bindings.name.text : `{ ${pattern(bindings.elements)} }`;
  return `const ${target} = require(${JSON.stringify(specifier)});`;
}

function withoutTypes(module: Module, insertions: readonly Insertion[]): string | undefined {
  const { text, ast } = module;
  const code = new Splicer(text, insertions);
  let declined = false;
  const replace = (start: number, end: number, by = " "): void => code.replace(start, end, by);
  const visitList = (parent: Typed, list: ts.NodeArray<ts.Node>): void => {
    if (list !== parent.typeParameters && list !== parent.typeArguments) return list.forEach(visit);
    const close = text.indexOf(">", list.end);
    declined ||= text.slice(list.end, close).trim() !== "";
    replace(list.pos - "<".length, close + ">".length);
  };
  const visit = (node: ts.Node): void => {
    const { kind, pos, end } = node;
    const parent: Typed = node.parent;
    const isMark =
      kind === Kind.ExclamationToken || (kind === Kind.QuestionToken && !ts.isConditionalExpression(parent));
    if (node === parent.type) replace(isAssertion(parent) ? parent.expression.end : pos - ":".length, end);
    else if (isMark || MODIFIERS.has(kind)) replace(node.getStart(ast), end);
    else if (ts.isHeritageClause(node) && node.token === Kind.ImplementsKeyword) replace(pos, end);
    else if (isTypeOnly(node)) replace(pos, end, ";");
    else if (isDeclined(node, text)) declined = true;
    else if (ts.isImportDeclaration(node)) {
      const required = importOf(module, node);
      declined ||= !required;
      replace(node.getStart(ast), end, required);
    } else {
      ts.forEachChild(node, visit, (list) => visitList(node, list));
      if (ts.isNonNullExpression(node)) replace(end - "!".length, end);
      if (TERMINATED.has(kind) && text[end - 1] !== ";") replace(end, end, ";");
    }
  };
  ast.statements.forEach(visit);
  return declined ? undefined : code.finish();
}

/** Undefined if it is declined. Imports are read once, so it is only for a kernel whose exports have settled by then. */
export function erase(module: Module, insertions: readonly Insertion[] = []): string | undefined {
  const statements = module.ast.statements.filter((statement) => !isTypeOnly(statement));
  // An imported type may share its name with a value.
  const names = topLevelNames(statements);
  const code =
    new Set(names).size < names.length || module.text.startsWith("#!")
      ? undefined
      : withoutTypes(module, insertions);
  if (code === undefined) return undefined;
  const exported = topLevelNames(statements.filter((statement) => says(statement, Kind.ExportKeyword)));
  return ['"use strict";', code, ...exported.map((name) => `exports.${name} = ${name};`)].join("\n");
}

/** Whether every export has its last value when it is imported: none is a variable, and no imports form a circle. */
export function exportsSettle({ modules, main }: Sources): boolean {
  const verdicts = new Map<Module, boolean>();
  const statementSettles = (module: Module, statement: ts.Statement): boolean => {
    if (ts.isVariableStatement(statement))
      return (
        !says(statement, Kind.ExportKeyword) || (statement.declarationList.flags & ts.NodeFlags.Const) !== 0
      );
    if (!ts.isImportDeclaration(statement) && !ts.isExportDeclaration(statement)) return true;
    // `export { x }` may name a variable, and so may an export from another package.
    const path = module.imports.get((statement.moduleSpecifier as ts.StringLiteral | undefined)?.text ?? "");
    return path ? settles(modules.get(path)!) : ts.isImportDeclaration(statement);
  };
  const settles = (module: Module): boolean => {
    if (!verdicts.has(module)) {
      // It stays false while its imports are visited, which is how a circle shows.
      verdicts.set(module, false);
      verdicts.set(
        module,
        module.ast.statements.every((s) => isTypeOnly(s) || statementSettles(module, s)),
      );
    }
    return verdicts.get(module)!;
  };
  return settles(main);
}
