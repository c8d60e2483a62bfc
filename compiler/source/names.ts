/** The names that declarations bind, and the properties that hold members. */
import { ts } from "#ts-morph";

/** The property that holds a member, #private ones included. */
export function propertyKey(name: ts.MemberName): string {
  return name.text.replace(/^#/, "$private$");
}

/** The identifiers that a declaration's name or pattern binds. */
export function boundNames(name: ts.BindingName): ts.Identifier[] {
  if (ts.isIdentifier(name)) return [name];
  return name.elements.flatMap((element) => (ts.isBindingElement(element) ? boundNames(element.name) : []));
}

function declaredBy(statement: ts.Statement): (ts.Identifier | undefined)[] {
  if (ts.isVariableStatement(statement)) {
    return statement.declarationList.declarations.flatMap((declaration) => boundNames(declaration.name));
  }
  if (
    ts.isFunctionDeclaration(statement) ||
    ts.isClassDeclaration(statement) ||
    ts.isEnumDeclaration(statement)
  ) {
    return [statement.name];
  }
  if (!ts.isImportDeclaration(statement) || !statement.importClause || statement.importClause.isTypeOnly)
    return [];
  const { name, namedBindings } = statement.importClause;
  if (!namedBindings || ts.isNamespaceImport(namedBindings)) return [name, namedBindings?.name];
  return [name, ...namedBindings.elements.filter((e) => !e.isTypeOnly).map((e) => e.name)];
}

/** The values that a module's statements declare or import. */
export function topLevelNames(statements: readonly ts.Statement[]): string[] {
  return statements.flatMap(declaredBy).flatMap((name) => name?.text ?? []);
}
