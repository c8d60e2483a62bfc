/** What a source expression lowers to, and the conversions that the language allows between them. */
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

export type Value =
  | ScalarValue
  | StaticValue
  | { readonly kind: "array"; readonly storage: Storage }
  /** One of two arrays or objects, by a test that no later code can change. */
  | { readonly kind: "choice"; readonly test: Expr; readonly arms: readonly [Value, Value] }
  | { readonly kind: "void" }
  /** Already reported. It passes for anything, so that one fault gives one diagnostic. */
  | { readonly kind: "refused" };

export const VOID: Value = { kind: "void" };
export const REFUSED: Value = { kind: "refused" };

export const integer = (expr: Expr): ScalarValue => ({ kind: "integer", expr });
export const boolean = (expr: Expr): ScalarValue => ({ kind: "boolean", expr });
export const isScalar = (value: Value): value is ScalarValue => "expr" in value;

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

/** JavaScript's truthiness. */
export function asCondition(value: Value, span: Span): Expr {
  if (value.kind === "integer") return operation("ne", [value.expr, constant(0, span)], span);
  if (value.kind === "array") return constant(1, span);
  if (value.kind === "static") return constant(value.value ? 1 : 0, span);
  return asScalar(value, "boolean", span);
}

export function asArray(value: Value, span: Span): Storage {
  if (value.kind === "array") return value.storage;
  throw new Refusal(span, diagnostics.mismatch("an array", describe(value)));
}
