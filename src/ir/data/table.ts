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

/** One value of data, checked and owned by us. It is plain data, so it can be sent to a worker. */
export interface Table {
  readonly kind: "table";
  /** NaN marks a missing cell. */
  readonly matrix: Matrix;
  /** Whether a single row is a vector unless the declared shape says otherwise, as in a CSV file. */
  readonly rowIsVector: boolean;
  readonly rowLabels?: Labels;
  readonly columnLabels?: Labels;
  readonly origin?: Origin;
}
