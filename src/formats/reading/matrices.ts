import { semidefiniteCone } from "../../cones/semidefinite.js";
import { fail } from "../../diagnostics/diagnostic.js";
import type { Span } from "../../diagnostics/span.js";
import type { Membership } from "../../ir/model.js";
import { FormList, FormStore } from "../../ir/store.js";
import { trianglePlace, triangleSize } from "../../linalg/triangle.js";
import type { Lines } from "./lines.js";
import { checkLimit, checkSums, Triplets } from "./triplets.js";

export function checkMatrixOrder(order: number, span: Span): void {
  checkLimit(order, "semidefiniteOrder", "rows in a semidefinite matrix", span);
}

/** The entries of symmetric matrices that a file has given so far. */
export class GivenEntries {
  /** For each owner, the value at each place. Places below the diagonal are negative. */
  private readonly values: (Map<number, number> | undefined)[] = [];

  /** An entry stands for its mirror image too, which may be given as well. Any other repeat might be meant to add or to replace. */
  isNew(place: number, owner: number, isBelow: boolean, value: number, lines: Lines): boolean {
    const values = (this.values[owner] ??= new Map());
    const own = isBelow ? ~place : place;
    const image = values.get(~own);
    if (values.has(own) || (image !== undefined && image !== value)) {
      const fault = values.has(own) ? "is given twice" : `differs from its mirror image, which is ${image}`;
      fail("file-reference", lines.span(), `this entry ${fault}`, "list each entry of one triangle once");
    }
    values.set(own, value);
    return image === undefined;
  }
}

/** Symmetric matrices of a file that must be semidefinite, each affine in the variables. */
export class MatrixList {
  readonly orders: number[] = [];
  readonly spans: Span[] = [];
  /** The first row of each matrix, and after them the number of rows. */
  private readonly starts: number[] = [0];
  private readonly coefficients: Triplets = new Triplets();
  /** A matrix of one column. */
  private readonly constants: Triplets = new Triplets();

  get rows(): number {
    return this.starts[this.orders.length];
  }

  /** Returns its number. Nothing is allocated for it before `build`. */
  declare(order: number, span: Span): number {
    if (order === 0) fail("file-syntax", span, "a matrix needs at least one row");
    checkMatrixOrder(order, span);
    this.starts.push(this.rows + triangleSize(order));
    this.spans.push(span);
    this.orders.push(order);
    checkLimit(this.rows, "dimension", "entries of semidefinite matrices", span);
    return this.orders.length - 1;
  }

  /** Among the entries of all the triangles. Indices count from 0, and may be in either triangle. */
  placeOf(matrix: number, i: number, j: number): number {
    return this.starts[matrix] + trianglePlace(this.orders[matrix], Math.min(i, j), Math.max(i, j));
  }

  /** `variable` is −1 for the constant. */
  add(matrix: number, variable: number, i: number, j: number, value: number): void {
    const entries = variable < 0 ? this.constants : this.coefficients;
    entries.add(this.placeOf(matrix, i, j), Math.max(0, variable), i === j ? value : Math.SQRT2 * value);
  }

  build(variables: number, nameOf: (matrix: number) => string): Membership[] {
    const constants = new Float64Array(this.rows);
    this.constants.i.forEach((row, k) => (constants[row] += this.constants.v[k]));
    const store = FormStore.of(this.coefficients.byRows(this.rows, variables), constants);
    return this.orders.map((order, matrix) => {
      const [first, end, span] = [this.starts[matrix], this.starts[matrix + 1], this.spans[matrix]];
      checkSums(store.values.subarray(store.start[first], store.start[end]), span);
      checkSums(constants.subarray(first, end), span);
      const members = new FormList(store, first, end - first);
      return { kind: "membership", name: nameOf(matrix), span, cone: semidefiniteCone(order), members };
    });
  }
}
