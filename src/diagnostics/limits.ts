/** Input past these limits is refused before anything is allocated for it. */
export const LIMITS = {
  /** Characters in a `.qcqp` model. */
  sourceLength: 8_000_000,
  /** Bytes in a data or model file, after decompression. */
  fileBytes: 256 * 2 ** 20,
  /** Depth of brackets, signs and powers in one expression. */
  nesting: 200,
  /** Length of a dimension, and the number of scalar variables or constraint rows in a model. */
  dimension: 5_000_000,
  /** Stored numbers in one matrix, and nonzero coefficients in a model. */
  nonzeros: 50_000_000,
  /** Coefficients of a model whose shared sums are written out, for a file or to judge its convexity. */
  writtenOut: 10_000_000,
  /** Rows of a matrix that is inverted, or split into eigenvectors. */
  denseOrder: 3000,
  /** Rows of a matrix that must be semidefinite. */
  semidefiniteOrder: 2000,
  /** Passes through the `for` clauses of one statement, but for those that `if` rules out without a test. */
  loopSteps: 10_000_000,
  /** Alternatives in one constraint with `or` or a set, over all its entries. */
  choices: 1_000_000,
  /** Diagnostics reported by one run. */
  diagnostics: 100,
} as const;
