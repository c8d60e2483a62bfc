/** What a source expression lowers to, and the conversions that the language allows between them. */
import type { ts } from "#ts-morph";
import { constant, operation, read } from "../build.js";
import { diagnostics, Refusal } from "../diagnostics.js";
import type { Expr, Scalar, Span, StatePath, Storage } from "../ir.js";

export interface ScalarValue {
  readonly kind: "integer" | "boolean";
  readonly expr: Expr;
}

/** Something that exists only at compile time: an object, a function, a namespace, undefined. */
export interface StaticValue {
  readonly kind: "static";
  readonly value: unknown;
  readonly path: StatePath;
}

/** One of two arrays or objects, by a test that no later code can change. */
export interface Choice {
  readonly kind: "choice";
  readonly test: Expr;
  readonly arms: readonly [Value, Value];
}

/** A part of an array. No later code can change its offset or its length. */
export interface View {
  readonly kind: "view";
  readonly storage: Storage;
  readonly offset: Expr;
  readonly length: Expr;
}

export interface Variable {
  readonly kind: "variable";
  readonly scalar: Scalar;
  readonly isConst: boolean;
}

/** A scalar that is no variable is one that no later code can change. */
export type Field = Value | Variable;

/** An object or a tuple that device code made. */
export interface RecordValue {
  readonly kind: "record";
  readonly isTuple: boolean;
  readonly fields: ReadonlyMap<string, Field>;
  /** The literals that it may have come from. What a round learns of it is kept under these. */
  readonly origins: readonly ts.Node[];
  /** An id from when it was made. */
  readonly born: number;
}

export type Value =
  | View
  | RecordValue
  | ScalarValue
  | StaticValue
  | { readonly kind: "array"; readonly storage: Storage }
  | Choice
  /** What a call gives that returns nothing. No code may look at it. `isMixed` says that other paths give a value. */
  | { readonly kind: "void"; readonly isMixed?: boolean }
  /** Already reported. It passes for anything, so that one fault gives one diagnostic. */
  | { readonly kind: "refused" };

export const VOID: Value = { kind: "void" };
export const REFUSED: Value = { kind: "refused" };

export const staticValue = (value: unknown, path: StatePath = { keys: [] }): StaticValue => ({
  kind: "static",
  value,
  path,
});
export const integer = (expr: Expr): ScalarValue => ({ kind: "integer", expr });
export const boolean = (expr: Expr): ScalarValue => ({ kind: "boolean", expr });
export const isScalar = (value: Value): value is ScalarValue => "expr" in value;

export const isNullish = (value: Value): boolean => value.kind === "static" && (value.value ?? null) === null;

export const kindOf = (scalar: Scalar): ScalarValue["kind"] => (scalar.type.boolean ? "boolean" : "integer");
export const readScalar = (scalar: Scalar, span: Span): ScalarValue => ({
  kind: kindOf(scalar),
  expr: read(scalar, span),
});

export function describe(value: Value): string {
  if (value.kind !== "static") {
    return {
      integer: "an integer",
      boolean: "a boolean",
      array: "an array",
      view: "a part of an array",
      record: "a record or a tuple",
      choice: "a run-time choice of arrays or objects",
      void: "no value",
      refused: "refused",
    }[value.kind];
  }
  if (value.value === undefined || value.value === null) return String(value.value);
  return typeof value.value === "object" ? "an object" : `a ${typeof value.value}`;
}

export function asScalar(value: Value, kind: ScalarValue["kind"], span: Span): Expr {
  if (value.kind === "refused") return { kind: "unknown", span };
  if (value.kind === kind) return value.expr;
  throw new Refusal(
    span,
    diagnostics.mismatch(kind === "integer" ? "an integer" : "a boolean", describe(value)),
  );
}

export const asInteger = (value: Value, span: Span): Expr => asScalar(value, "integer", span);

/** The arrays or objects that a value can be, some perhaps more than once. */
export const alternativesOf = (value: Value): Value[] =>
  value.kind === "choice" ? value.arms.flatMap(alternativesOf) : [value];

/** `test ? yes : no` for booleans, without the parts that decide nothing. */
export function selectTruth(test: Expr, yes: Expr, no: Expr, span: Span): Expr {
  if (yes.kind !== "const" || no.kind !== "const") return operation("select", [test, yes, no], span);
  return yes.value === no.value ? yes : yes.value ? test : operation("not", [test], span);
}

/** JavaScript's truthiness. */
export function asCondition(value: Value, span: Span): Expr {
  switch (value.kind) {
    case "integer":
      return operation("ne", [value.expr, constant(0, span)], span);
    case "array":
    case "view":
    case "record":
      return constant(1, span);
    case "static":
      return constant(value.value ? 1 : 0, span);
    case "choice":
      return selectTruth(
        value.test,
        asCondition(value.arms[0], span),
        asCondition(value.arms[1], span),
        span,
      );
    case "boolean":
    case "void":
    case "refused":
      return asScalar(value, "boolean", span);
  }
}
