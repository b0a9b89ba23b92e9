import type { Affine } from "../../ir/model.js";
import { forEachInTriangle } from "../../linalg/triangle.js";

/** The entry that became this member, which a plain division by √2 can miss by a rounding. */
function unweighted(member: number, weight: number): number {
  const short = Number((member / weight).toPrecision(15));
  return weight === 1 ? member : short * weight === member ? short : member / weight;
}

/** Visits what is not zero in the upper triangle of a semidefinite constraint. `variable` is −1 for the constant. */
export function forEachMatrixEntry(
  order: number,
  members: readonly Affine[],
  visit: (variable: number, i: number, j: number, value: number) => void,
): void {
  forEachInTriangle(order, (i, j, place, weight) => {
    const { columns, weights, constant } = members[place];
    if (constant !== 0) visit(-1, i, j, unweighted(constant, weight));
    columns.forEach((column, k) => visit(column, i, j, unweighted(weights[k], weight)));
  });
}
