import { fail } from "../../diagnostics/diagnostic.js";
import { LIMITS } from "../../diagnostics/limits.js";
import type { Span } from "../../diagnostics/span.js";
import type { SparseMatrix } from "../../linalg/matrix.js";
import { fromTriplets } from "../../linalg/sparse.js";

export function checkLimit(count: number, limit: keyof typeof LIMITS, what: string, span: Span): void {
  if (count <= LIMITS[limit]) return;
  const [found, most] = [count, LIMITS[limit]].map((value) => value.toLocaleString("en-US"));
  fail("too-large", span, `${found} ${what} are more than the limit of ${most}`);
}

/** The entries of a sparse matrix, in any order. Repeated ones add up. */
export class Triplets {
  readonly i: number[] = [];
  readonly j: number[] = [];
  readonly v: number[] = [];

  add(i: number, j: number, value: number): void {
    this.i.push(i);
    this.j.push(j);
    this.v.push(value);
  }

  /** The transpose in compressed columns, so that each row can be read off in one piece. */
  byRows(rows: number, cols: number): SparseMatrix {
    return fromTriplets(cols, rows, this.j, this.i, this.v);
  }
}

/** Finite entries can still overflow when repeated ones add up. */
export function checkSums(values: ArrayLike<number>, span: Span): void {
  for (let k = 0; k < values.length; k++) {
    if (!Number.isFinite(values[k])) fail("file-syntax", span, "repeated coefficients add up to an infinite one");
  }
}
