/**
 * Records at an entry point. A record parameter is its fields, one parameter each, and a record result is an array of
 * one element for each field, after the other parameters. These functions go between that and what TypeScript sees.
 */

export type Shape =
  | { readonly kind: "plain" | "boolean" }
  | { readonly kind: "record" | "tuple"; readonly fields: readonly (readonly [string, Shape])[] };

export interface Shapes {
  readonly params: readonly Shape[];
  readonly result?: Shape;
}

/** The parts of `value` that are no records, in order. */
export function flattened(shape: Shape, value: unknown): unknown[] {
  if (!("fields" in shape)) return [value];
  return shape.fields.flatMap(([key, field]) => flattened(field, Reflect.get(Object(value), key)));
}

/** The reverse. It takes what it needs from the front of `parts`. */
export function assembled(shape: Shape, parts: unknown[]): unknown {
  if (!("fields" in shape)) return shape.kind === "boolean" ? Boolean(parts.shift()) : parts.shift();
  const fields = shape.fields.map(([key, field]) => [key, assembled(field, parts)] as const);
  return shape.kind === "tuple" ? fields.map(([, value]) => value) : Object.fromEntries(fields);
}

/** Calls a function that takes and gives records, with arguments as the targets have them. */
export function callWithRecords(
  { params, result }: Shapes,
  args: readonly unknown[],
  call: (args: readonly unknown[]) => unknown,
): unknown {
  const rest = [...args];
  const returned = call(params.map((shape) => assembled(shape, rest)));
  if (!result) return returned;
  flattened(result, returned).forEach((value, i) => ((rest[i] as number[])[0] = Number(value)));
  return undefined;
}
