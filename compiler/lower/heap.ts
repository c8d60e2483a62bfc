/** Maps the objects that the constructor built to constants, tables and state. */
import { types } from "node:util";
import { diagnostics, Refusal } from "../diagnostics.js";
import type { Cell, Scalar, Span, StatePath, Storage, Type } from "../ir.js";
import { LIMITS } from "../limits.js";
import { exactly, fits } from "../range.js";
import { docOf } from "../source/comments.js";
import { prototypeChain } from "../source/declarations.js";
import type { Instance } from "../source/instantiate.js";
import { plainName } from "../source/names.js";
import { ELEMENTS_KEY, Keys } from "./keys.js";
import type { Lowering, Target } from "./lowering.js";
import { ELEMENTS, NUMBER, scalarType } from "./types.js";
import { boolean, describe, integer, staticValue, type StaticValue, type Value } from "./values.js";

export const nameOf = (path: StatePath): string => path.keys.map(plainName).join("_");
const child = (path: StatePath, key: string): StatePath => ({ ...path, keys: [...path.keys, key] });

/** The shortest path to each part of a kernel, so that a shared part has one name. */
function shortestPaths({ object: kernel, declarations }: Instance): Map<unknown, StatePath> {
  const paths = new Map<unknown, StatePath>([[kernel, { keys: [] }]]);
  for (const [owner, path] of paths) {
    if (!owner || ArrayBuffer.isView(owner) || (Array.isArray(owner) && typeof owner[0] === "number"))
      continue;
    for (const [key, part] of declarations.partsOf(owner))
      if (!paths.has(part)) paths.set(part, child(path, key));
  }
  return paths;
}

type IntegerArray = ArrayLike<number> & Partial<ArrayBufferView>;

export class Heap {
  private readonly fields = new Map<unknown, Map<string, Scalar>>();
  private readonly arrays = new Map<IntegerArray, Storage>();
  private readonly targets = new Map<Storage, Target>();
  /** In the order of first use. */
  readonly cells: Cell[] = [];
  /** The members and the arrays that device code reads or writes. */
  readonly used = new Keys();
  /** Those that it assigns, even where that is refused. */
  readonly assigned = new Keys();
  private readonly lowering: Lowering;
  private readonly paths: ReadonlyMap<unknown, StatePath>;

  constructor(lowering: Lowering) {
    this.lowering = lowering;
    this.paths = shortestPaths(lowering.instance);
  }

  /** An object as a part of the kernel's object, if it is one. */
  part(value: unknown): StaticValue | undefined {
    const path = this.paths.get(value);
    return path && staticValue(value, path);
  }

  /** The state behind `owner[key]`, which holds `value` at first, if some method writes it. */
  field(owner: StaticValue, key: string, value: unknown, use: Span): Scalar | undefined {
    this.used.add(owner.value, key);
    if (!this.lowering.learned.isWritten(owner.value, key)) return undefined;
    return this.once(owner, key, () => this.newField(owner, key, value, use));
  }

  /** If some method points `owner[key]` at another array: the arrays, and the state that says which it holds. */
  pointer(owner: StaticValue, key: string, use: Span): { which: Scalar; arrays: Value[] } | undefined {
    const targets = this.lowering.learned.targetsOf(owner.value, key);
    if (targets.length === 0) return undefined;
    this.used.add(owner.value, key);
    const arrays = targets.map((target) => this.constant(target.owner, target.key, target.data, use));
    const which = this.once(owner, key, () => {
      const common = this.common(owner, key, use);
      const among = targets.map(({ data }) => this.arrays.get(data as IntegerArray)!);
      const doc = `Which array it is now: ${among.map(({ name }, i) => `${i} for ${name}`).join(", ")}.`;
      const path = { ...common.path!, among: among.map((array) => array.path!) };
      return { ...common, name: `${common.name}_which`, doc, path, kind: "field", type: NUMBER, initial: 0 };
    });
    return { which, arrays };
  }

  /** How a later round finds an array again. Undefined if the constructor did not make it. */
  targetOf(array: Storage): Target | undefined {
    return this.targets.get(array);
  }

  private once(owner: StaticValue, key: string, make: () => Scalar): Scalar {
    const known = this.fields.get(owner.value) ?? new Map<string, Scalar>();
    this.fields.set(owner.value, known);
    if (!known.has(key)) {
      known.set(key, make());
      this.cells.push(known.get(key)!);
    }
    return known.get(key)!;
  }

  /** `owner[key]`, which no method writes. */
  constant(owner: StaticValue, key: string, value: unknown, use: Span): Value {
    const path = child(owner.path, key);
    const name = nameOf(path);
    if (typeof value === "boolean") return boolean({ kind: "const", value: Number(value), span: use });
    if (typeof value === "number") {
      if (!Number.isSafeInteger(value))
        throw new Refusal(use, diagnostics.float(`${name}, which is ${value},`));
      return integer({ kind: "const", value: value + 0, name, span: use });
    }
    if (Array.isArray(value) || types.isTypedArray(value)) checkOrdinary(value, name, use);
    const isPlain = Array.isArray(value) && value.every((element) => typeof element === "number");
    if (!isPlain && !types.isTypedArray(value))
      return { kind: "static", value, path: value ? (this.paths.get(value) ?? path) : path };
    const array = value as IntegerArray;
    if (!this.arrays.has(array)) {
      this.used.add(array, ELEMENTS_KEY);
      this.arrays.set(array, this.newStorage(array, owner, key, use));
      this.cells.push(this.arrays.get(array)!);
      this.targets.set(this.arrays.get(array)!, { owner, key, data: array });
    }
    return { kind: "array", storage: this.arrays.get(array)! };
  }

  /** Views of one buffer would be separate arrays in C, so a write through one would go unseen by the other. */
  reportSharedBuffers(): void {
    const views = [...this.arrays].filter(([view]) => view.buffer);
    for (const [a, written] of views.filter(([, storage]) => storage.written)) {
      const overlaps = (b: IntegerArray): boolean =>
        a.byteOffset! < b.byteOffset! + b.byteLength! && b.byteOffset! < a.byteOffset! + a.byteLength!;
      const other = views.find(([b]) => b !== a && b.buffer === a.buffer && overlaps(b));
      if (other) this.lowering.report(written.span, diagnostics.sharedBuffer(written.name, other[1].name));
    }
  }

  private common(
    owner: StaticValue,
    key: string,
    use: Span,
  ): Pick<Cell, "id" | "name" | "path" | "span" | "doc"> {
    const { lowering } = this;
    const [node] = lowering.instance.declarations.declared(owner.value as object, key);
    const path = child(owner.path, key);
    const span = node ? lowering.sources.spanOf(node.name) : use;
    return { id: lowering.nextId(), name: nameOf(path), path, span, doc: node && docOf(node) };
  }

  private newField(owner: StaticValue, key: string, value: unknown, use: Span): Scalar {
    const { sources, instance } = this.lowering;
    const common = this.common(owner, key, use);
    const [node] = instance.declarations.declared(owner.value as object, key);
    const type = scalarType(sources, node?.type, typeof value);
    if (typeof value !== (type.boolean ? "boolean" : "number"))
      throw new Refusal(
        common.span,
        diagnostics.mismatch(`a value of type ${type.name}`, describe(staticValue(value))),
      );
    const initial = Number(value) + 0;
    if (!Number.isSafeInteger(initial))
      throw new Refusal(common.span, diagnostics.float(`${common.name}, which is ${value},`));
    if (!fits(exactly(initial), type.bounds)) {
      throw new Refusal(common.span, diagnostics.doesNotFit(exactly(initial), common.name, type));
    }
    return { ...common, kind: "field", type, initial };
  }

  private newStorage(data: IntegerArray, owner: StaticValue, key: string, use: Span): Storage {
    const common = this.common(owner, key, use);
    if (data.length > LIMITS.arrayLength) {
      const what = `The length of ${common.name}, ${data.length},`;
      throw new Refusal(common.span, diagnostics.pastLimit(what, LIMITS.arrayLength, "Use a smaller size."));
    }
    const written = this.lowering.learned.isWritten(data, ELEMENTS_KEY);
    const type = elementType(data, common.name, use);
    return { ...common, kind: written ? "state" : "table", type, length: data.length, data, written };
  }
}

const ARRAY_MEMBERS = ["length", "fill", "set", "copyWithin", Symbol.iterator];
const STANDARD = new Set([Array.prototype, Object.getPrototypeOf(Int8Array.prototype), Buffer.prototype]);

/** Device code has its own `length`, `fill` and the rest, so an array may not bring others. */
function checkOrdinary(array: object, name: string, use: Span): void {
  const isReplaced = (key: PropertyKey): boolean => {
    const holder = prototypeChain(array).find((link) => Object.hasOwn(link, key));
    return !!holder && !STANDARD.has(holder) && !(key === "length" && Array.isArray(array));
  };
  if (types.isProxy(array) || ARRAY_MEMBERS.some(isReplaced)) {
    const what = `${name}, an array with methods of its own,`;
    throw new Refusal(use, diagnostics.unsupported(what, "Use a plain typed array."));
  }
}

function elementType(data: IntegerArray, name: string, use: Span): Type {
  if (!Array.isArray(data)) {
    const kind = String(Reflect.get(data, Symbol.toStringTag));
    if (!ELEMENTS.has(kind)) throw new Refusal(use, diagnostics.badType(kind));
    return ELEMENTS.get(kind)!;
  }
  const bad = data.findIndex((element) => !Number.isSafeInteger(element));
  if (bad >= 0 && !(bad in data))
    throw new Refusal(
      use,
      diagnostics.unsupported(`${name}, an array with holes,`, "Give it values, as in .fill(0)."),
    );
  if (bad >= 0) throw new Refusal(use, diagnostics.float(`${name}[${bad}], which is ${data[bad]},`));
  return NUMBER;
}
