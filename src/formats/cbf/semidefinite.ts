import { semidefiniteCone } from "../../cones/semidefinite.js";
import { fail } from "../../diagnostics/diagnostic.js";
import { column } from "../../ir/affine.js";
import type { Membership, Variable } from "../../ir/model.js";
import { FormStore } from "../../ir/store.js";
import { semidefiniteMembers } from "../../ir/values/symmetric.js";
import type { Lines } from "../reading/lines.js";
import { GivenEntries, MatrixList } from "../reading/matrices.js";
import { Triplets } from "../reading/triplets.js";

/** What the sections PSDVAR, PSDCON, OBJFCOORD, FCOORD, HCOORD and DCOORD hold. Methods read the present line. */
export class SemidefiniteParts {
  /** Only their orders count. Each entry of their triangles is a column. */
  readonly variables: MatrixList = new MatrixList();
  readonly constraints: MatrixList = new MatrixList();
  /** By row and column, where row −1 is the objective. */
  private readonly products: Triplets = new Triplets();
  private readonly ofProducts: GivenEntries = new GivenEntries();
  private readonly ofConstraints: GivenEntries = new GivenEntries();

  /** ⟨F, X⟩ counts an entry off the diagonal twice. The fields from `k` on are X, two indices and a value. */
  readProduct(lines: Lines, row: number, k: number): void {
    const matrix = matrixAt(lines, k, this.variables, "PSDVAR");
    const [i, j] = indicesAt(lines, k + 1, this.variables.orders[matrix]);
    const [place, value] = [this.variables.placeOf(matrix, i, j), lines.finite(k + 3)];
    if (this.ofProducts.isNew(place, row + 1, i > j, value, lines))
      this.products.add(row, place, i === j ? value : 2 * value);
  }

  /** The first field is the constraint, and those from `k` on are two indices and a value. `variable` is −1 for the constant. */
  readEntry(lines: Lines, variable: number, k: number): void {
    const matrix = matrixAt(lines, 0, this.constraints, "PSDCON");
    const [i, j] = indicesAt(lines, k, this.constraints.orders[matrix]);
    const [place, value] = [this.constraints.placeOf(matrix, i, j), lines.finite(k + 2)];
    if (this.ofConstraints.isNew(place, variable + 1, i > j, value, lines))
      this.constraints.add(matrix, variable, i, j, value);
  }

  /** Adds the products to the costs and the rows, where the matrices' columns follow `scalars` others. */
  addProducts(scalars: number, costs: Triplets, coefficients: Triplets): void {
    const { i, j, v } = this.products;
    i.forEach((row, k) => (row < 0 ? costs : coefficients).add(Math.max(0, row), scalars + j[k], v[k]));
  }

  /** The k-th matrix variable is `Xk`, with the constraint `Xk.psd`, and the k-th matrix inequality is `#psdk`. */
  build(scalars: number): { variables: Variable[]; constraints: Membership[] } {
    const { orders, spans } = this.variables;
    const columnOf = (matrix: number, i: number, j: number): number => scalars + this.variables.placeOf(matrix, i, j);
    const variables = orders.map((order, k): Variable => {
      return {
        name: `X${k + 1}`,
        layout: { lengths: [order, order] },
        isSymmetric: true,
        offset: columnOf(k, 0, 0),
        span: spans[k],
      };
    });
    const store = new FormStore();
    const own = orders.map((order, k): Membership => {
      const members = store.addAll(semidefiniteMembers(order, (i, j) => column(columnOf(k, i, j))));
      return { kind: "membership", name: `X${k + 1}.psd`, span: spans[k], cone: semidefiniteCone(order), members };
    });
    return { variables, constraints: this.constraints.build(scalars, (k) => `#psd${k + 1}`).concat(own) };
  }
}

function matrixAt(lines: Lines, k: number, { orders }: MatrixList, section: string): number {
  const index = lines.whole(k);
  if (index < orders.length) return index;
  return fail(
    "file-reference",
    lines.span(k),
    `there is no matrix ${index}: ${section} declares ${orders.length}, counted from 0`,
  );
}

function indicesAt(lines: Lines, first: number, order: number): number[] {
  return [first, first + 1].map((k) => {
    const index = lines.whole(k);
    if (index < order) return index;
    return fail(
      "file-reference",
      lines.span(k),
      `this matrix has no row or column ${index}: it has ${order}, counted from 0`,
    );
  });
}
