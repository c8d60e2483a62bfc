/**
 * Chooses instructions for a pass's values, each when it is first needed. A value is needed whole, or as its low 32
 * bits, or as one half of a word. Of the ways to make a word, the one that adds the fewest instructions is taken.
 */
import type { Expr, Scalar } from "../../../../compiler/ir.js";
import { sumOfAddends } from "../../../../compiler/loops/carried.js";
import type { Dataflow } from "../../../../compiler/loops/dataflow.js";
import type { Schedule } from "../../../../compiler/loops/neighbours.js";
import type { Access } from "../../../../compiler/loops/pass.js";
import { declare, held, integer, ranged, temporary } from "../../../../compiler/loops/ranged.js";
import type { Addend } from "../../../../compiler/loops/unroll.js";
import { fits, INT32, SAFE, UINT32, type Range } from "../../../../compiler/range.js";
import { mapOperands, operandsOf } from "../../../../compiler/walk.js";
import { asShift, isShort, parallelForms, withoutWraps, type Halves } from "./halves.js";
import { dualProducts, type Dual, type Prices } from "./products.js";
import { cheapest, type Step, type Way } from "./steps.js";

/** Bits `shift` to `shift` + 15 of a word. */
interface Field {
  readonly word: Expr;
  readonly shift: number;
}

/** A word made before the loop costs no instruction in it, but it does take a register. */
const REGISTER = 0.25;

const asWord = (value: Expr): Expr => (fits(value.range!, INT32) ? value : ranged("wrap", value, 32));

/** A half of a word, as a signed value. */
export const extracted = ({ word, shift }: Field): Expr => ranged(shift === 0 ? "wrap" : "shr", word, 16);

export class Selector implements Prices {
  /** For before the loop, and for each pass. */
  readonly before: Step[] = [];
  readonly steps: Step[] = [];
  /** What stands for each changing variable that an index reads. */
  readonly indices = new Map<Expr, Expr>();
  /** About how many instructions a pass has fewer than its scalar form. */
  gain = 0;
  private readonly flow: Dataflow;
  private readonly schedule: Schedule;
  private readonly scalars = new Map<Expr, Expr>();
  private readonly words = new Map<string, Expr>();
  private readonly fields = new Map<Expr, Field>();
  private readonly stored: Set<string>;
  /** Both hold only until the next step is taken. */
  private readonly ways = new Map<string, Way>();
  private readonly costs = new Map<Expr, number>();

  constructor(flow: Dataflow, schedule: Schedule) {
    this.flow = flow;
    this.schedule = schedule;
    const pairs = schedule.steps.flatMap(({ group: [low, high] }) =>
      high ? [this.keyOf([low.value, high.value])] : [],
    );
    this.stored = new Set(pairs);
  }

  isFixed(value: Expr): boolean {
    return this.flow.isFixed(value);
  }

  isPrivate(value: Expr): boolean {
    return !this.isShared(value) && !this.isFixed(value) && !this.scalars.has(value);
  }

  scalarCost(value: Expr): number {
    if (this.isFixed(value) || this.scalars.has(value)) return 0;
    if (this.fieldOf(value) || this.schedule.loads.has(value)) return 1;
    if (!this.costs.has(value))
      this.costs.set(
        value,
        operandsOf(value).reduce(
          (sum, operand) => sum + 1 / operandsOf(value).length + this.scalarCost(operand),
          0,
        ),
      );
    return this.costs.get(value)!;
  }

  /** A word that is to be stored has to be made anyway. */
  factorsCost(halves: Halves): number {
    return this.stored.has(this.keyOf(halves)) ? 0 : this.wayTo(halves).cost;
  }

  /** Notes that a variable holds a value. */
  holdScalar(value: Expr, holder: Expr): void {
    this.scalars.set(value, holder);
  }

  /** Notes that a variable holds the low 16 bits of two values. */
  holdWord(halves: Halves, word: Expr): void {
    this.words.set(this.keyOf(halves), word);
    halves.forEach((half, i) => {
      const value = withoutWraps(half, 16);
      if (!this.isFixed(value) && !this.fields.has(value)) this.fields.set(value, { word, shift: 16 * i });
    });
    this.ways.clear();
    this.costs.clear();
  }

  /** Does the load that `value` comes from, unless it is done. */
  load(value: Expr): void {
    if (this.scalars.has(value) || this.fields.has(value)) return;
    const [low, high] = this.schedule.loads.get(value)!;
    this.prepare(low);
    const result = high
      ? temporary(this.labelOf([low.value, high.value]), INT32, value.span)
      : this.variableFor(value);
    this.steps.push({ kind: "load", result, from: low, isPair: !!high });
    if (!high) return this.holdScalar(value, held(result));
    this.holdWord([low.value, high.value], held(result));
    this.gain += 1;
  }

  /** An index stays as it is, for the pointers' sake. This gives a value to each variable that it reads. */
  prepare({ index }: Access): void {
    const visit = (value: Expr): void => {
      if (value.kind !== "read") return operandsOf(value).forEach(visit);
      if (!this.flow.writes.has(value.scalar) || this.indices.has(value)) return;
      this.indices.set(value, this.scalar(value));
    };
    visit(index);
  }

  scalar(value: Expr): Expr {
    if (value.kind === "const") return value;
    if (this.schedule.loads.has(value)) this.load(value);
    const known = this.scalars.get(value);
    if (known) return known;
    if (value.kind === "read" && value.scalar.kind !== "field" && !this.fieldOf(value)) return value;
    const made = this.computed(value);
    if (made.kind === "read" && made !== value) this.scalars.set(value, made);
    else if (this.isShared(value) || this.isFixed(value) || this.flow.names.has(value)) {
      const variable = this.variableFor(value);
      this.stepsFor(value).push({ kind: "plain", stmt: declare(variable, made) });
      this.scalars.set(value, held(variable));
    }
    return this.scalars.get(value) ?? made;
  }

  word(halves: Halves): Expr {
    const word = this.wayTo(halves).take();
    this.holdWord(halves, word);
    return word;
  }

  private isShared(value: Expr): boolean {
    return (this.schedule.uses.get(value) ?? 0) > 1;
  }

  private keyOf(halves: Halves): string {
    return halves.map((half) => this.flow.keyOf(withoutWraps(half, 16))).join();
  }

  /** Where a word holds all of a value. */
  private fieldOf(value: Expr): Field | undefined {
    return isShort(value) ? this.fields.get(withoutWraps(value, 16)) : undefined;
  }

  private stepsFor(...values: Expr[]): Step[] {
    return values.every((value) => this.isFixed(value)) ? this.before : this.steps;
  }

  private labelOf(halves: Halves): string {
    const names = halves.map((half) => this.nameOf(half));
    return names.includes(undefined) ? "pair" : names.join("_");
  }

  private nameOf(value: Expr): string | undefined {
    return value.kind === "read" && !this.schedule.loads.has(value)
      ? value.scalar.name.replace(/.*\./, "")
      : this.flow.names.get(value);
  }

  private variableFor(value: Expr): Scalar {
    return temporary(this.flow.names.get(value) ?? "value", value.range!, value.span);
  }

  private instruction(
    name: string,
    args: Expr[],
    label: string,
    range: Range = INT32,
    into = this.steps,
  ): Expr {
    const result = temporary(label, range, args[0].span);
    into.push({ kind: "instruction", name, result, args });
    return held(result);
  }

  private computed(value: Expr): Expr {
    if (this.isFixed(value)) return mapOperands(value, (operand) => this.scalar(operand));
    const field = this.fieldOf(value);
    if (field) {
      this.gain -= 0.5;
      return { ...extracted(field), range: value.range };
    }
    if (value.kind !== "op") return value;
    const needsWord = value.op === "wrap" ? value.args[1].range!.lo <= 32 : value.op === "toUint32";
    if (needsWord) return { ...value, args: [this.lowWord(value.args[0]), ...value.args.slice(1)] };
    const isWord = fits(value.range!, INT32);
    const isWide = !isWord && !fits(value.range!, UINT32);
    const special = this.sum(value, isWide) ?? this.upperProduct(value);
    if (!special) return mapOperands(value, (operand) => this.scalar(operand));
    return { ...(isWord || isWide ? special : ranged("toUint32", special)), range: value.range };
  }

  /** A word with the low 32 bits of a value. */
  private lowWord(value: Expr): Expr {
    const isFree = !fits(value.range!, INT32) && this.isPrivate(value);
    return (isFree ? this.sum(value, false) : undefined) ?? asWord(this.scalar(value));
  }

  /** A sum with dual products in it: exact if `isWide`, and otherwise modulo 2³². */
  private sum(value: Expr, isWide: boolean): Expr | undefined {
    const { duals, others } = dualProducts(value, this);
    if (duals.length === 0) return undefined;
    const zero = integer(0, value.span);
    const fitted = (sum: Expr): Expr => (isWide ? sum : asWord(sum));
    const accumulate = (start: Expr, { a, b, subtracts, crossed }: Dual): Expr => {
      const adds = isWide || start !== zero;
      const name = `sm${adds ? "l" : "u"}${subtracts ? "s" : "a"}${isWide ? "l" : ""}d${crossed ? "x" : ""}`;
      this.gain += isWide ? 2 : 1;
      const args = [this.word(a), this.word(b), ...(adds ? [start] : [])];
      return this.instruction(name, args, "sum", isWide ? SAFE : INT32);
    };
    // The instructions only add. So if any pair is subtracted, the sum starts out negated.
    const [added, taken] = [1, -1].map((sign) => duals.filter((dual) => dual.sign === sign));
    const isNegated = taken.length > 0;
    const rest = others.map(({ expr, sign }): Addend => ({
      expr: this.scalar(expr),
      sign: sign > 0 === isNegated ? -1 : 1,
    }));
    const first = taken.reduce(accumulate, fitted(sumOfAddends(rest.toReversed(), zero)));
    return added.reduce(accumulate, isNegated ? fitted(ranged("neg", first)) : first);
  }

  /** The factors of (word · short) >> 16, if SMULWB does better than a plain product. */
  private upperFactors(value: Expr): Halves | undefined {
    const [product, count] = asShift(value) ?? [];
    if (count !== 16 || product?.kind !== "op" || product.op !== "mul" || !this.isPrivate(product))
      return undefined;
    const [word, short] = isShort(product.args[0]) ? product.args.toReversed() : product.args;
    return isShort(short) && !isShort(word) && fits(word.range!, INT32) ? [word, short] : undefined;
  }

  private upperProduct(value: Expr): Expr | undefined {
    const [word, short] = this.upperFactors(value) ?? [];
    if (!word || !short) return undefined;
    const field = this.field(short, false);
    this.gain += 1;
    return this.instruction(
      field.shift === 0 ? "smulwb" : "smulwt",
      [this.scalar(word), field.word],
      "product",
    );
  }

  /** Where the low 16 bits of a value are. Unless `isAnywhere`, that is one half of a word. */
  private field(half: Expr, isAnywhere: boolean): Field {
    const value = withoutWraps(half, 16);
    if (this.schedule.loads.has(value)) this.load(value);
    const known = this.fields.get(value);
    if (known) return known;
    const [operand, shift] = asShift(value) ?? [value, 0];
    const isLeftOut = isAnywhere && shift <= 16 && !this.scalars.has(value) && !this.isFixed(value);
    return isLeftOut && !this.upperFactors(value)
      ? { word: this.lowWord(operand), shift }
      : { word: this.lowWord(value), shift: 0 };
  }

  private packed(halves: Halves): Expr {
    const { span } = halves[0];
    const [a, b] = halves;
    if (a.kind === "const" && b.kind === "const") return integer((a.value & 0xffff) | (b.value << 16), span);
    const [low, high] = halves.map((half) => this.field(half, true));
    const into = this.stepsFor(...halves);
    if (into === this.steps) this.gain -= 1;
    const pack = (name: string, kept: Expr, moved: Expr, by: number): Expr =>
      this.instruction(name, [kept, moved, integer(by, span)], this.labelOf(halves), INT32, into);
    if (low.shift === 0) return pack("pkhbt", low.word, high.word, 16 - high.shift);
    const top = high.shift === 16 ? high.word : ranged("shl32", high.word, 16 - high.shift);
    return pack("pkhtb", top, low.word, low.shift);
  }

  private wayTo(given: Halves): Way {
    const key = this.keyOf(given);
    if (!this.ways.has(key)) {
      const way = cheapest(this.waysTo([withoutWraps(given[0], 16), withoutWraps(given[1], 16)]));
      this.ways.set(key, way);
    }
    return this.ways.get(key)!;
  }

  private waysTo(halves: Halves): Way[] {
    const [low, high] = halves;
    const key = this.keyOf(halves);
    if (this.words.has(key)) return [{ cost: 0, take: () => this.words.get(key)! }];
    const take = (): Expr => this.packed(halves);
    if (this.isFixed(low) && this.isFixed(high)) return [{ cost: REGISTER, take }];
    const loads = this.schedule.loads.get(low);
    if (loads?.[0].value === low && loads[1]?.value === high)
      return [{ cost: 1, take: () => (this.load(low), this.words.get(key)!) }];
    const parallel = parallelForms(halves).map(({ name, operands }) => ({
      cost: operands.reduce((sum, operand) => sum + this.wayTo(operand).cost, 1),
      take: (): Expr => {
        this.gain += name.startsWith("q") || name.startsWith("sh") ? 3 : 1;
        const args = operands.map((operand) => this.word(operand));
        return this.instruction(name, args, this.labelOf(halves));
      },
    }));
    return [...parallel, { cost: 1 + this.scalarCost(low) + this.scalarCost(high), take }];
  }
}
