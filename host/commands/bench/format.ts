/** Benchmark rows as text. */
import { table } from "../../charts/table.js";
import type { BenchRow } from "../../engines/measuring/row.js";
import type { BenchFailure } from "./bench.js";

type Cell = string | undefined;

const count = (value?: number | null): Cell => value?.toLocaleString("en-US");
const size = (bytes: number): Cell => (bytes > 0 ? count(bytes) : undefined);
const accuracy = (value?: number | null): Cell => value?.toFixed(1);

/** A column that is empty in every row is left out. */
const COLUMNS: Readonly<Record<string, (row: BenchRow) => Cell>> = {
  kernel: (row) => row.kernel,
  case: (row) => row.case,
  cpu: (row) => row.cpu,
  cc: (row) => row.compiler,
  mean: (row) => count(row.ours),
  worst: (row) => (row.cpu === "generic" ? undefined : count(row.oursWorst)),
  dB: (row) => accuracy(row.oursAccuracy),
  oracle: (row) => accuracy(row.oracleAccuracy),
  taps: (row) => count(row.mostTaps),
  peer: (row) => row.peer ?? undefined,
  "its cc": (row) => row.peerCompiler,
  "its mean": (row) => count(row.peerValue),
  "its dB": (row) => accuracy(row.peerAccuracy),
  "its taps": (row) => count(row.peerMostTaps),
  ratio: (row) => (row.ratio === null ? undefined : `${row.ratio.toFixed(2)}×`),
  code: (row) => size(row.codeBytes),
  tables: (row) => size(row.tableBytes),
  RAM: (row) => size(row.ramBytes),
  stack: (row) => size(row.stackBytes),
};

function formatGroup(rows: readonly BenchRow[]): string {
  const shown = Object.entries(COLUMNS).filter(([, cell]) => rows.some((row) => cell(row) !== undefined));
  const { unit, accuracyUnit } = rows[0];
  const notes = [
    unit === "instructions" ? "Counts are instructions, not cycles." : `Counts are ${unit}.`,
    accuracyUnit && `Accuracy is the ${accuracyUnit}.`,
    rows.some((row) => row.codeBytes > 0) && "Sizes are bytes; code and tables make up the flash.",
    rows.some((row) => row.mostTaps !== undefined) &&
      `Taps: the most that run at 8 kHz in 100 million ${unit} a second.`,
  ];
  const lines = rows.map((row) => shown.map(([, cell]) => cell(row) ?? "-"));
  return `${table(
    shown.map(([name]) => name),
    lines,
  )}\n${notes.filter(Boolean).join(" ")}`;
}

function formatProfile({ kernel, case: name, unit, ours, profile = [] }: BenchRow): string {
  const lines = profile
    .filter(({ share }) => share >= 0.002)
    .map((line) => [line.name, count(Math.round(line.share * ours))!, `${(100 * line.share).toFixed(1)}%`]);
  return table([`${kernel}, ${name}`, unit, "share"], lines);
}

export function formatRows(rows: readonly BenchRow[]): string {
  const groupOf = ({ unit, accuracyUnit }: BenchRow): string => `${unit} ${accuracyUnit}`;
  const groups = [...new Set(rows.map(groupOf))].map((group) => rows.filter((row) => groupOf(row) === group));
  const profiles = rows.filter(({ profile }) => profile && profile.length > 1).map(formatProfile);
  return [...groups.map(formatGroup), ...new Set(profiles)].join("\n\n");
}

/** A row that stands alone, for a run that is still going on. */
export function formatLine(row: BenchRow): string {
  const { kernel, cpu, ours, unit, peer, ratio, oursAccuracy, ramBytes } = row;
  const facts = [
    `${count(ours)} ${unit}`,
    oursAccuracy !== null && `${accuracy(oursAccuracy)} dB`,
    ramBytes > 0 && `${count(ramBytes)} bytes of RAM`,
    ratio !== null && `${ratio.toFixed(2)}× ${peer}`,
  ];
  return `${kernel} on ${cpu}, ${row.case}: ${facts.filter(Boolean).join(", ")}`;
}

export function formatFailures(failures: readonly BenchFailure[]): string {
  return failures.map(({ kernel, cpu, message }) => `FAILED ${kernel} on ${cpu}: ${message}`).join("\n");
}
