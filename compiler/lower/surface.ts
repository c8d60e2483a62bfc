/**
 * What TypeScript code can do with a kernel: its public members and its file's exports. Each becomes an entry point,
 * is refused, or is shown to change nothing that the device uses. None just goes missing.
 */
import { ts } from "#ts-morph";
import { diagnostics } from "../diagnostics.js";
import type { Access } from "../ir.js";
import { prototypeChain, type Callable, type FunctionNode, type Member } from "../source/declarations.js";
import { usesThis } from "../source/marks.js";
import { hasModifier } from "../source/names.js";
import { parametersOf, typeNodeOf } from "./functions.js";
import type { Lowering } from "./lowering.js";
import { annotation, NUMBER } from "./types.js";
import { staticValue, type StaticValue } from "./values.js";

export interface Exposed {
  readonly name: string;
  readonly access: Access;
  readonly callable: Callable & { readonly node: FunctionNode };
  readonly receiver?: StaticValue;
  /**
   * "plain" is a method, a getter or a top-level function; these come first, so that nothing else moves their numbers
   * or takes their names. "other" is an entry point too. "doubtful" is one only if it changes what the device uses.
   */
  readonly standing: "plain" | "other" | "doubtful";
}

const isHidden = (node: ts.Declaration): boolean =>
  hasModifier(node, ts.ModifierFlags.NonPublicAccessibilityModifier);

function takesKernelTypes({ sources }: Lowering, node: FunctionNode): boolean {
  const isTyped = (parameter: ts.ParameterDeclaration): boolean => {
    try {
      return (annotation(sources, typeNodeOf(parameter))?.type ?? NUMBER) !== NUMBER;
    } catch {
      return false;
    }
  };
  return parametersOf(node).length > 0 && parametersOf(node).every(isTyped);
}

/** Whether a function that has no source may be one of the object's own methods in disguise. */
function standsForMethod(func: unknown, member: Member | undefined): boolean {
  if ((func as () => void).name.startsWith("bound ")) return true;
  // `new Function` gives this name.
  if ((func as () => void).name === "anonymous" && /\bthis\b/.test(String(func))) return true;
  if (!member || ts.isParameter(member)) return false;
  return (
    !ts.isPropertyDeclaration(member) || ts.isAutoAccessorPropertyDeclaration(member) || usesThis(member)
  );
}

function membersOf(lowering: Lowering, receiver: StaticValue, holder: "object" | "class"): Exposed[] {
  const { sources, instance } = lowering;
  const { declarations } = instance;
  const owner = receiver.value as object;
  const links = prototypeChain(owner).filter(
    (link) => link !== Object.prototype && link !== Function.prototype,
  );
  const keys = new Set(links.flatMap((link) => Object.getOwnPropertyNames(link)));
  const expose = (key: string, how: Access["how"], func: unknown, isInherited: boolean): Exposed[] => {
    if (typeof func !== "function" || declarations.classes.has(func) || key === "constructor") return [];
    const callable = declarations.callable(func);
    const { node } = callable;
    const declared = declarations.declared(owner, key);
    const member = declared.find((each) => ts.isSetAccessor(each) === (how === "set")) ?? declared[0];
    const found = (standing: Exposed["standing"]): Exposed[] => {
      const name = how === "set" ? `set_${key}` : key;
      return [
        { name, access: { holder, key, how }, callable: { ...callable, node: node! }, receiver, standing },
      ];
    };
    const isMethod = !!node && !callable.self && ts.isClassLike(node.parent);
    // A hidden method is public all the same where a field or a declaration of another name hands it out.
    const isHiddenMethod = isMethod && isHidden(node);
    if (isHiddenMethod && !member && node.name?.getText() === key) return [];
    if (isMethod && !isHiddenMethod && how !== "set" && holder === "object") return found("plain");
    if (member && isHidden(member)) return [];
    if (holder === "class") return node ? found("doubtful") : [];

    const isDecorated = !!member && ts.canHaveDecorators(member) && !!ts.getDecorators(member);
    const isReplaced = !!member && ts.isFunctionLike(member) && node !== member;
    if (node ? isDecorated && isReplaced : standsForMethod(func, member)) {
      const why = isDecorated ? "is changed by a decorator" : "is not a function of the kernel's files";
      const where = member?.name ?? declarations.classes.get(owner.constructor)!;
      lowering.report(sources.spanOf(where), diagnostics.noSource(key, why));
      return [];
    }
    if (!node) return [];
    const isInline = !!ts.findAncestor(node, ts.isClassLike);
    const isMeant =
      how === "set" ||
      isInherited ||
      isReplaced ||
      usesThis(node) ||
      (isInline && takesKernelTypes(lowering, node));
    return found(isMeant ? "other" : "doubtful");
  };
  return [...keys].flatMap((key) => {
    const { holder: home, value, get, set } = declarations.property(owner, key)!;
    const uses = { call: value, get, set };
    return (["call", "get", "set"] as const).flatMap((how) => expose(key, how, uses[how], home !== owner));
  });
}

function exportsOf(lowering: Lowering): Exposed[] {
  const { exports, declarations } = lowering.instance;
  const found = Object.keys(exports).flatMap((name): Exposed[] => {
    const callable = declarations.callable(exports[name]);
    const { node } = callable;
    if (!node) return [];
    const isTopLevel = !ts.findAncestor(node.parent, ts.isFunctionLike);
    const isPlain =
      isTopLevel && !callable.self && (!ts.isExpression(node) || ts.isVariableDeclaration(node.parent));
    const standing = isPlain ? "plain" : takesKernelTypes(lowering, node) ? "other" : "doubtful";
    return [
      {
        name,
        access: { holder: "exports", key: name, how: "call" },
        callable: { ...callable, node },
        standing,
      },
    ];
  });
  return found.sort((a, b) => a.callable.node.pos - b.callable.node.pos);
}

/** In the order of the entry points. Two may have the same name. */
export function surfaceOf(lowering: Lowering): Exposed[] {
  const { object, exports, recipe } = lowering.instance;
  const members = object ? membersOf(lowering, staticValue(object), "object") : [];
  const Kernel = recipe && staticValue(exports[recipe.exported], { keys: ["constructor"] });
  const taken = new Set(members.map(({ name }) => name));
  const functions = exportsOf(lowering).map((each): Exposed =>
    taken.has(each.name) ? { ...each, standing: "doubtful" } : each,
  );
  const all = [...members, ...functions, ...(Kernel ? membersOf(lowering, Kernel, "class") : [])];
  return [
    ...all.filter(({ standing }) => standing === "plain"),
    ...all.filter(({ standing }) => standing !== "plain"),
  ];
}
