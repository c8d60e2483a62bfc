/** Picks one variable of a file that holds several, as in `file.mat:name`. */
import { UsageError } from "../../compiler/errors.js";
import type { Table } from "./table.js";

export interface Variable {
  readonly name: string;
  /** What it is, if not numbers: "a struct". */
  readonly other?: string;
  open(): Table;
}

function listed(variables: readonly Variable[]): string {
  const names = variables.slice(0, 20).map(({ name, other }) => (other ? `${name} (${other})` : name));
  return `${names.join(", ").replace(/\p{Cc}/gu, "?")}${variables.length > 20 ? ", …" : ""}`;
}

/** Without a name, the only numeric variable. */
export function openVariable(variables: readonly Variable[], name?: string): Table {
  if (variables.length === 0) throw new UsageError("it holds no variables. Save it again.");
  const numeric = variables.filter(({ other }) => !other);
  if (name === undefined && numeric.length > 1)
    throw new UsageError(
      `it holds several variables: ${listed(numeric)}. Name one after a colon, as in FILE:${listed([numeric[0]])}.`,
    );
  const chosen = name === undefined ? numeric[0] : variables.findLast((variable) => variable.name === name);
  if (name !== undefined && !chosen)
    throw new UsageError(`it has no variable "${name}". Choose from: ${listed(variables)}.`);
  if (!chosen || chosen.other)
    throw new UsageError(
      `${listed(chosen ? [chosen] : variables)} is not an array of numbers. Save the numbers as a variable of their own.`,
    );
  return chosen.open();
}
