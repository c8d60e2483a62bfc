/** Sums of products in lanes. Two products of 16-bit values are one operation where the machine has it. */
import type { Expr } from "../../ir.js";
import { fits, INT16, negated, plus, type Range } from "../../range.js";
import { held, ranged } from "../ranged.js";
import { factorsOf } from "../split.js";
import type { Addend } from "../unroll.js";
import type { Vector } from "./description.js";
import type { Graph } from "./graph.js";
import { halfOf, loadedFrom, pack } from "./halves.js";
import type { Lanes } from "./lanes.js";

/** A value with its sign in a sum. `range` is that of the value. */
export interface Part {
  readonly value: Vector;
  readonly sign: 1 | -1;
  readonly range: Range;
}

/** A product of two 16-bit values. If one of them never changes, it is `b`. */
export interface Product {
  readonly a: Vector;
  readonly b: Vector;
  readonly addend: Addend;
  readonly rangeOfB: Range;
}

/** The products of 16-bit values in a sum, and its other addends. */
export function shortProducts(
  lanes: Lanes,
  addends: readonly Addend[],
): { products: Product[]; others: Addend[] } {
  const products: Product[] = [];
  const others = addends.filter((addend) => {
    const factors = factorsOf(addend.expr);
    if (!factors?.every((factor) => fits(factor.range!, INT16))) return true;
    const [a, b] = lanes.graph.moves(lanes.of(factors[0])) ? factors : factors.toReversed();
    products.push({ a: lanes.of(a), b: lanes.of(b), addend, rangeOfB: b.range! });
    return false;
  });
  return { products, others };
}

export const isWhole = (low: Vector, high: Vector): boolean => {
  const [a, b] = [low, high].map(halfOf);
  return a.word === b.word && !a.isHigh && b.isHigh;
};

/** Takes out of `products` each two that `join` accepts, trying either order of them and of their factors. */
export function takePairs<T>(products: Product[], join: (p: Product, q: Product) => T | undefined): T[] {
  const orders = (p: Product): Product[] => [p, { ...p, a: p.b, b: p.a, rangeOfB: INT16 }];
  const joined: T[] = [];
  for (const p of [...products]) {
    for (const q of products.includes(p) ? products.filter((other) => other !== p) : []) {
      const found = orders(p).flatMap((x) => orders(q).flatMap((y) => join(x, y) ?? []))[0];
      if (!found) continue;
      joined.push(found);
      for (const taken of [p, q]) products.splice(products.indexOf(taken), 1);
      break;
    }
  }
  return joined;
}

function dotOf(graph: Graph, p: Product, q: Product): Part | undefined {
  const [first, second] = [p, q].map(({ addend }) => addend.expr.range!);
  const dot = (low: Vector, high: Vector, sign: 1 | -1, range: Range): Part => ({
    value: graph.of("dot", pack(graph, p.a, q.a), pack(graph, low, high)),
    sign,
    range,
  });
  if (p.addend.sign === q.addend.sign) return dot(p.b, q.b, p.addend.sign, plus(first, second));
  const canNegate = !graph.moves(q.b) && fits(negated(q.rangeOfB), INT16);
  return canNegate
    ? dot(p.b, graph.of("sub", 0, q.b), p.addend.sign, plus(first, negated(second)))
    : undefined;
}

function single(graph: Graph, { a, b }: Product): Vector {
  const [x, y] = [a, b].map(halfOf);
  if (graph.has("dot"))
    return graph.of("dot", x.word, x.isHigh ? pack(graph, undefined, b) : pack(graph, b, undefined));
  const op = x.isHigh ? "mulHighs" : "mulLows";
  return x.isHigh === y.isHigh && graph.moves(b) && graph.has(op)
    ? graph.of(op, x.word, y.word)
    : graph.of("mul", a, b);
}

/** The addends of a sum as vectors, with products joined where that saves work. */
export function partsOf(lanes: Lanes, addends: readonly Addend[]): Part[] {
  const { graph } = lanes;
  const { products, others } = shortProducts(lanes, addends);
  const isCheap = (low: Vector, high: Vector): boolean =>
    halfOf(low).word === halfOf(high).word ||
    !(graph.moves(low) || graph.moves(high)) ||
    (graph.has("zip") && !!loadedFrom(low) && !!loadedFrom(high));
  const tiers = [
    (p: Product, q: Product): boolean => isWhole(p.a, q.a) && isCheap(p.b, q.b),
    (p: Product, q: Product): boolean => isCheap(p.a, q.a) && isCheap(p.b, q.b),
    (p: Product, q: Product): boolean => p.a === p.b && q.a === q.b,
  ];
  const dots = graph.has("dot")
    ? tiers.flatMap((suits) => takePairs(products, (p, q) => (suits(p, q) ? dotOf(graph, p, q) : undefined)))
    : [];
  const part = ({ expr, sign }: Addend, value: Vector): Part => ({ value, sign, range: expr.range! });
  const plain = (expr: Expr): Vector => {
    const [a, b] = factorsOf(expr)?.map((factor) => lanes.of(factor)) ?? [];
    if (!a) return lanes.of(expr);
    return graph.moves(a) ? graph.of("mul", a, b) : graph.of("mul", b, a);
  };
  return [
    ...others.map((addend) => part(addend, plain(addend.expr))),
    ...dots,
    ...products.map((product) => part(product.addend, single(graph, product))),
  ];
}

/** A vector times a scalar, if the machine can add that in one operation. */
function asScaled(graph: Graph, value: Vector): { vector: Vector; by: Expr } | undefined {
  const [a, b] = value.kind === "vector" && value.op === "mul" && graph.has("addScaled") ? value.args : [];
  return b?.kind === "vector" && b.op === "splat"
    ? { vector: a as Vector, by: b.args[0] as Expr }
    : undefined;
}

/** `start` plus the parts, modulo 2³². */
export function addUp(graph: Graph, parts: readonly Part[], start?: Vector): Vector {
  const add = (sum: Vector | undefined, { value }: Part): Vector => {
    if (!sum) return value;
    const scaled = asScaled(graph, value);
    return scaled ? graph.of("addScaled", sum, scaled.vector, scaled.by) : graph.of("add", sum, value);
  };
  // Negating a scalar saves a subtraction, and takes a register, of which a long sum has none to spare.
  const turned = parts.map((part): Part => {
    const scaled = part.sign < 0 && parts.length <= 5 ? asScaled(graph, part.value) : undefined;
    if (scaled?.by.kind !== "read") return part;
    return {
      ...part,
      sign: 1,
      value: graph.of("mul", scaled.vector, graph.of("splat", ranged("neg", held(scaled.by.scalar)))),
    };
  });
  const more = turned.filter(({ sign }) => sign > 0).reduce(add, start);
  const less = turned.filter(({ sign }) => sign < 0).reduce(add, undefined);
  return less ? graph.of("sub", more ?? 0, less) : (more ?? graph.constant(0));
}

export const sumInLanes = (lanes: Lanes, addends: readonly Addend[]): Vector =>
  addUp(lanes.graph, partsOf(lanes, addends));
