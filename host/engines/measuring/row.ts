/** What a benchmark gives. */

export interface ProfileLine {
  /** The C function without its prefix, or a helper of the compiler's. Its callees are not included. */
  readonly name: string;
  /** Of all the work, from 0 to 1. */
  readonly share: number;
}

/** One case of a kernel, beside a peer measured in the same run. With no peer, the peer's fields are null. */
export interface BenchRow {
  readonly kernel: string;
  readonly case: string;
  readonly cpu: string;
  /** Of `ours` and `peerValue`, which are means for one solve, sample or call. Only the AVR's emulator counts cycles. */
  readonly unit: string;
  readonly ours: number;
  readonly peer: string | null;
  readonly peerValue: number | null;
  /** peerValue / ours, so above 1 is in our favour. */
  readonly ratio: number | null;
  readonly oursWorst: number;
  readonly peerWorst: number | null;
  /** What the accuracies measure. They are null for a kernel whose purpose is not known. */
  readonly accuracyUnit: string | null;
  readonly oursAccuracy: number | null;
  readonly peerAccuracy: number | null;
  readonly oracleAccuracy?: number;
  /** The sizes are 0 on the host. Code and tables make up the flash. */
  readonly codeBytes: number;
  readonly tableBytes: number;
  readonly ramBytes: number;
  readonly stackBytes: number;
  /** The solves, samples or calls that `ours` is the mean of. */
  readonly trials: number;
  /** The compiler under which each side did best. */
  readonly compiler?: string;
  readonly peerCompiler?: string;
  /** For a filter: the most taps whose mean count allows 8,000 samples a second in 100 million instructions. */
  readonly mostTaps?: number;
  readonly peerMostTaps?: number;
  /** The costliest first. */
  readonly profile?: readonly ProfileLine[];
}

export interface Cost {
  readonly mean: number;
  readonly worst: number;
}

export const costOf = (work: readonly number[]): Cost => ({
  mean: Math.round(work.reduce((sum, value) => sum + value, 0) / work.length),
  worst: work.reduce((most, value) => Math.max(most, value), 0),
});

export interface PeerResult extends Cost {
  readonly name: string;
  readonly accuracy: number;
  readonly mostTaps?: number;
  readonly compiler?: string;
}

type Comparison = Pick<
  BenchRow,
  | "ours"
  | "oursWorst"
  | "peer"
  | "peerValue"
  | "ratio"
  | "peerWorst"
  | "peerAccuracy"
  | "peerCompiler"
  | "peerMostTaps"
>;

export function compared(ours: Cost, peer?: PeerResult): Comparison {
  return {
    ours: ours.mean,
    peer: peer?.name ?? null,
    peerValue: peer?.mean ?? null,
    ratio: peer ? peer.mean / ours.mean : null,
    oursWorst: ours.worst,
    peerWorst: peer?.worst ?? null,
    peerAccuracy: peer?.accuracy ?? null,
    peerCompiler: peer?.compiler,
    peerMostTaps: peer?.mostTaps,
  };
}
