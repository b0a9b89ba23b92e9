import type { Diagnostic } from "../../diagnostics/diagnostic.js";
import type { Matrix } from "../../linalg/matrix.js";
import type { Labels } from "../model.js";

/** Where a table came from, so that a message can name the place of a cell. */
export interface Origin {
  readonly file: string;
  /** The line of the file that holds each row. */
  readonly lines?: readonly number[];
  /** The column of the file, counted from 1, that holds each column. */
  readonly columns?: readonly number[];
}

interface Loaded {
  /** If the value is complex: the imaginary part of its matrix, or of each of its members. */
  readonly imaginary?: readonly Matrix[];
  readonly origin?: Origin;
  /** Doubts about how the file was read. They are reported if a model uses the value. */
  readonly warnings?: readonly Diagnostic[];
}

/** One value of data, checked and owned by us. It is plain data, so it can be sent to a worker. */
export interface Table extends Loaded {
  readonly kind: "table";
  /** NaN marks a missing cell. */
  readonly matrix: Matrix;
  /** Whether a single row is a vector unless the declared shape says otherwise, as in a CSV file. */
  readonly rowIsVector: boolean;
  readonly rowLabels?: Labels;
  readonly columnLabels?: Labels;
  /** Each row of a header that has several. */
  readonly columnLevels?: readonly Labels[];
  /** A long table (date, name, value) with its keys along the two axes, for a parameter that is declared with two. */
  readonly wide?: Table;
  /** Of a wide table, the headings of those keys. */
  readonly axisNames?: Labels;
}

/** An array three deep: matrices of one shape. */
export interface Family extends Loaded {
  readonly kind: "family";
  readonly members: readonly Matrix[];
  readonly labels?: Labels;
}

/** An entry of a data file that is no table. It is an error only if the model uses it. */
export interface UnusableEntry {
  readonly kind: "unusable";
  readonly diagnostics: Diagnostic[];
}
