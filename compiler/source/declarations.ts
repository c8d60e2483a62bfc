/** Links the functions and classes of a running kernel back to their source. */
import { ts } from "#ts-morph";
import { propertyKey } from "./names.js";
import type { Sources } from "./parse.js";
import type { RunningModule, Scope } from "./run.js";

export type FunctionNode =
  | ts.FunctionDeclaration
  | ts.MethodDeclaration
  | ts.GetAccessorDeclaration
  | ts.ArrowFunction
  | ts.FunctionExpression;

export function hasModifier(node: ts.Declaration, flag: ts.ModifierFlags): boolean {
  return (ts.getCombinedModifierFlags(node) & flag) !== 0;
}

/** An object and its prototypes, nearest first. */
export function prototypeChain(object: object | null): object[] {
  return object === null ? [] : [object, ...prototypeChain(Object.getPrototypeOf(object))];
}

export function findProperty(object: object, key: string): PropertyDescriptor | undefined {
  const owner = prototypeChain(object).find((link) => Object.hasOwn(link, key));
  return owner && Object.getOwnPropertyDescriptor(owner, key);
}

export class Declarations {
  readonly functions = new Map<unknown, FunctionNode>();
  /** By constructor, and by prototype. */
  readonly classes = new Map<unknown, ts.ClassDeclaration>();
  /** The declarations of each module's variables, by scope and then by name. */
  private readonly variables = new Map<object, Map<string, ts.VariableDeclaration>>();
  /** The object that holds each method, from which `super` starts. */
  readonly homes = new Map<FunctionNode, object>();

  constructor(sources: Sources, running: ReadonlyMap<string, RunningModule>) {
    for (const [path, { scope, exports }] of running) {
      this.variables.set(scope, new Map());
      for (const statement of sources.modules.get(path)!.ast.statements) {
        if (ts.isVariableStatement(statement)) {
          for (const declaration of statement.declarationList.declarations)
            this.addVariable(declaration, scope);
        } else if (ts.isFunctionDeclaration(statement) || ts.isClassDeclaration(statement)) {
          const value = statement.name ? scope[statement.name.text] : exports.default;
          if (ts.isClassDeclaration(statement)) this.addClass(statement, value as Scope);
          else if (statement.body) this.functions.set(value, statement);
        }
      }
    }
  }

  /** Where the source declares `owner[key]`, be it a field or a module's variable. */
  member(
    owner: object,
    key: string,
  ): ts.PropertyDeclaration | ts.ParameterDeclaration | ts.VariableDeclaration | undefined {
    if (this.variables.has(owner)) return this.variables.get(owner)!.get(key);
    const named = ({ name }: ts.NamedDeclaration): boolean =>
      !!name && ts.isMemberName(name) && propertyKey(name) === key;
    for (const link of prototypeChain(owner)) {
      for (const member of this.classes.get(link)?.members ?? []) {
        if (ts.isPropertyDeclaration(member) && named(member)) return member;
        if (!ts.isConstructorDeclaration(member)) continue;
        const parameter = member.parameters.find(
          (p) => ts.isParameterPropertyDeclaration(p, member) && named(p),
        );
        if (parameter) return parameter;
      }
    }
    return undefined;
  }

  private addVariable(declaration: ts.VariableDeclaration, scope: Scope): void {
    if (!ts.isIdentifier(declaration.name)) return;
    this.variables.get(scope)!.set(declaration.name.text, declaration);
    const { initializer } = declaration;
    const isConst = (declaration.parent.flags & ts.NodeFlags.Const) !== 0;
    if (isConst && initializer && (ts.isArrowFunction(initializer) || ts.isFunctionExpression(initializer))) {
      this.functions.set(scope[declaration.name.text], initializer);
    }
  }

  private addClass(declaration: ts.ClassDeclaration, constructor: Scope | undefined): void {
    if (!constructor) return;
    const prototype = constructor.prototype as object;
    this.classes.set(constructor, declaration).set(prototype, declaration);
    for (const member of declaration.members) {
      if (!ts.isMethodDeclaration(member) && !ts.isGetAccessorDeclaration(member)) continue;
      if (!member.body || !ts.isMemberName(member.name)) continue;
      const home = hasModifier(member, ts.ModifierFlags.Static) ? constructor : prototype;
      const property = Object.getOwnPropertyDescriptor(home, propertyKey(member.name));
      this.functions.set(property?.get ?? property?.value, member);
      this.homes.set(member, home);
    }
  }
}
