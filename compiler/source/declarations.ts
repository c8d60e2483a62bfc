/** Links the functions, classes and members of a running kernel back to their source. */
import { ts } from "#ts-morph";
import { markOn, type FunctionNode } from "./marks.js";
import { hasModifier, isPrivateKey, propertyKey } from "./names.js";
import type { Sources } from "./parse.js";
import type { Run, Scope } from "./run.js";

export type { FunctionNode };

export type Member = (ts.ClassElement | ts.ParameterDeclaration | ts.VariableDeclaration) & {
  readonly name: ts.Node;
  readonly type?: ts.TypeNode;
};

export interface Property extends PropertyDescriptor {
  /** The object that has it as its own. */
  readonly holder: object;
}

export interface Callable {
  /** The function behind any binding. */
  readonly target: unknown;
  /** Absent if it is not from the kernel's files. */
  readonly node?: FunctionNode;
  /** Gives the `this` of an arrow function or a bound one. */
  readonly self?: () => unknown;
}

/** An object and its prototypes, nearest first. */
export function prototypeChain(object: object | null): object[] {
  return object === null ? [] : [object, ...prototypeChain(Object.getPrototypeOf(object))];
}

function keyOf({ name }: ts.NamedDeclaration): string | undefined {
  return (
    name && (ts.isMemberName(name) ? propertyKey(name) : ts.isStringLiteral(name) ? name.text : undefined)
  );
}

export class Declarations {
  /** By constructor, and by prototype. */
  readonly classes = new Map<unknown, ts.ClassLikeDeclaration>();
  private readonly sources: Sources;
  private readonly run: Run;
  /** The declarations of each module's variables, by scope and then by name. */
  private readonly variables = new Map<object, Map<string, ts.VariableDeclaration>>();
  private readonly functions = new Map<unknown, FunctionNode | undefined>();
  private readonly standIns = new Map<FunctionNode, () => void>();

  /** It knows the classes that exist when it is made. */
  constructor(sources: Sources, run: Run) {
    this.sources = sources;
    this.run = run;
    for (const [constructor, id] of run.links.classes) {
      const node = sources.marked.get(id) as ts.ClassLikeDeclaration;
      this.classes.set(constructor, node).set((constructor as Scope).prototype, node);
    }
    for (const [path, { scope }] of run.modules) {
      const lists = sources.modules.get(path)!.ast.statements.filter(ts.isVariableStatement);
      const named = lists.flatMap(({ declarationList }) => [...declarationList.declarations]);
      this.variables.set(scope, new Map(named.map((variable) => [keyOf(variable) ?? "", variable])));
    }
  }

  callable(func: unknown): Callable {
    const { target = func, self } = (typeof func === "function" && this.run.links.fixed.get(func)) || {};
    if (!this.functions.has(target))
      this.functions.set(target, this.sources.marked.get(markOn(target) ?? "") as FunctionNode | undefined);
    return { target, node: this.functions.get(target), self };
  }

  /** A function object for a node whose own cannot be had: an inner function, or a #private accessor. */
  standIn(node: FunctionNode): () => void {
    if (!this.standIns.has(node)) this.standIns.set(node, () => undefined);
    this.functions.set(this.standIns.get(node), node);
    return this.standIns.get(node)!;
  }

  /** What reading `owner[key]` finds. A module's names, which are getters in Node, come as plain values. */
  property(owner: object, key: string): Property | undefined {
    if (isPrivateKey(key)) return this.privateProperty(owner, key);
    const holder = prototypeChain(owner).find((link) => Object.hasOwn(link, key));
    if (!holder) return undefined;
    const own = Object.getOwnPropertyDescriptor(holder, key)!;
    const isModule = this.variables.has(holder) || Object.hasOwn(holder, "__esModule");
    if (!isModule || this.callable(own.get).node) return { ...own, holder };
    return { holder, value: Reflect.get(holder, key), writable: false };
  }

  /** The objects that `owner` holds in its own fields, #private ones too, in the order that they were defined. */
  partsOf(owner: object): [key: string, part: object][] {
    const declared = prototypeChain(owner)
      .reverse()
      .flatMap((link) => this.membersOf(link).filter(ts.isPropertyDeclaration).map(keyOf))
      .filter((key) => key !== undefined);
    const own = Object.getOwnPropertyNames(owner);
    return [...new Set(declared.some(isPrivateKey) ? [...declared, ...own] : own)].flatMap((key) => {
      const { value }: PropertyDescriptor =
        (isPrivateKey(key) ? this.property(owner, key) : Object.getOwnPropertyDescriptor(owner, key)) ?? {};
      return typeof value === "object" && value ? [[key, value]] : [];
    });
  }

  /** Where the source declares `owner[key]`: as a module's variable, or in the nearest class that has such a member. */
  declared(owner: object, key: string): Member[] {
    const variables = this.variables.get(owner);
    if (variables) return variables.has(key) ? [variables.get(key)!] : [];
    const inEach = prototypeChain(owner).map((link) => this.membersOf(link).filter((m) => keyOf(m) === key));
    return inEach.find((members) => members.length > 0) ?? [];
  }

  /** The object from which `super` starts in a function that runs on `self`. Undefined if that is not certain. */
  homeOf(node: FunctionNode, self: unknown): object | undefined {
    const member = ts.findAncestor(
      node,
      (part) => (ts.isFunctionLike(part) && !ts.isArrowFunction(part)) || ts.isClassElement(part),
    );
    if (!member || !ts.isClassLike(member.parent)) return undefined;
    const isStatic = hasModifier(member as ts.Declaration, ts.ModifierFlags.Static);
    const homes = [...this.classes]
      .filter(
        ([home, declaration]) => declaration === member.parent && isStatic === (typeof home === "function"),
      )
      .map(([home]) => home as object);
    const near =
      homes.length > 1 ? homes.filter((home) => prototypeChain(Object(self)).includes(home)) : homes;
    return near.length === 1 ? near[0] : undefined;
  }

  /** A constructor's static members, or a prototype's others. */
  private membersOf(link: object): Member[] {
    const isStatic = typeof link === "function";
    return (this.classes.get(link)?.members ?? ([] as readonly ts.ClassElement[]))
      .flatMap((member): ts.NamedDeclaration[] =>
        ts.isConstructorDeclaration(member)
          ? member.parameters.filter((p) => ts.isParameterPropertyDeclaration(p, member))
          : [member],
      )
      .filter((member): member is Member => !!member.name)
      .filter((member) => hasModifier(member, ts.ModifierFlags.Static) === isStatic);
  }

  private privateProperty(holder: object, key: string): Property | undefined {
    const { links } = this.run;
    if (!links.hasPrivate(holder, key)) return undefined;
    const declaration = this.sources.marked.get(
      key.slice(key.lastIndexOf("@") + 1),
    ) as ts.ClassLikeDeclaration;
    const members = declaration.members.filter((member) => keyOf(member) === key);
    // An accessor that a decorator or the emitter made has no source.
    const accessor = (node: ts.AccessorDeclaration | undefined): (() => void) | undefined =>
      node && (ts.getDecorators(node) ? () => undefined : this.standIn(node));
    if (members.some(ts.isAutoAccessorPropertyDeclaration)) return { holder, get() {}, set() {} };
    if (members.some(ts.isAccessor))
      return {
        holder,
        get: accessor(members.find(ts.isGetAccessor)),
        set: accessor(members.find(ts.isSetAccessor)),
      };
    return { holder, value: links.read(holder, key), writable: ts.isPropertyDeclaration(members[0]) };
  }
}
