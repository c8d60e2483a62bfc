/** A kernel's report as text. */
import type { Report } from "../../../compiler/report.js";
import { table } from "../../charts/table.js";

export function formatReport({
  name,
  ramBytes,
  tableBytes,
  stackArrayBytes,
  functions,
  unboundedLoops,
}: Report): string {
  const count = (value: number | null): string => value?.toLocaleString("en-US") ?? "unbounded";
  const rows = functions.map((f) => [
    `${f.entry ? "" : "  "}${f.name}`,
    count(f.operations),
    count(f.multiplications),
    count(f.divisions),
  ]);
  const stack = stackArrayBytes > 0 ? `, ${count(stackArrayBytes)} bytes of arrays on the stack` : "";
  return [
    `${name}: ${count(ramBytes)} bytes of RAM, ${count(tableBytes)} bytes of tables in flash${stack}`,
    table(["worst case of", "operations", "multiplications", "divisions"], rows),
    ...unboundedLoops.map(
      ({ file, line }) => `${file}:${line}: this loop is unbounded: no static limit on its passes was found`,
    ),
  ].join("\n");
}
