/** One comparison of a kernel with a peer, both measured in the same run. */
export interface BenchRow {
  readonly kernel: string;
  readonly case: string;
  readonly cpu: string;
  /** Of `ours` and `peerValue`. Emulators count instructions, not cycles. */
  readonly unit: string;
  readonly ours: number;
  readonly peer: string;
  readonly peerValue: number;
  /** peerValue / ours, so above 1 is in our favour. */
  readonly ratio: number;
  readonly oursWorst: number;
  readonly peerWorst: number;
  /** What the accuracies measure. */
  readonly accuracyUnit: string;
  readonly oursAccuracy: number;
  readonly peerAccuracy: number;
  readonly oracleAccuracy?: number;
  readonly codeBytes: number;
  readonly tableBytes: number;
  readonly ramBytes: number;
  readonly stackBytes: number;
}
