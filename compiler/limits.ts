/** The sizes past which a kernel is refused. docs/language.md states them for users. */
export const LIMITS = {
  sourceBytes: 2 ** 21,
  /** Depth of the syntax tree. */
  nesting: 256,
  /** Loops within loops in one function. */
  loopDepth: 12,
  callDepth: 48,
  /** Specialised copies of functions. */
  functions: 4096,
  arrayLength: 2 ** 24,
  /** The elements of one array on the stack. */
  scratchLength: 2 ** 14,
  /** An array argument may be this long when no contract says otherwise. */
  argumentLength: 2 ** 20,
  /** The length of a list of objects or of arrays that device code walks or indexes. */
  objects: 256,
  constructorSeconds: 30,
  /** Expressions that the range analysis may evaluate. */
  analysisSteps: 12_000_000,
} as const;
