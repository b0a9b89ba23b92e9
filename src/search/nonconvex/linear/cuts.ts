import { combine, scale, shift, valueAt } from "../../../ir/affine.js";
import type { Affine } from "../../../ir/model.js";
import { symmetricEigen } from "../../../linalg/eigen.js";
import { denseMatrix } from "../../../linalg/matrix.js";
import { activityOf, type Box, type LinearRow } from "../../box.js";
import type { QuadraticProgram } from "../program.js";
import { cliquesOf, triplesOf } from "./cliques.js";
import { CutSum, nearestCorner } from "./cut-sum.js";
import { cornerRow, type Products } from "./products.js";

/** In the coordinates of the node's box, a cut must be broken by this much. */
const LEAST_VIOLATION = 1e-3;
/** A convex part is cut down to about the accuracy of the linear program. */
const CONVEX_ACCURACY = 1e-9;
const MOST_TRIPLES = 20_000;
const MOST_PAIRINGS = 5000;
const EIGENVECTORS = 3;

/** A linear row that is multiplied by the distance of a variable from a bound. */
interface Pairing {
  /** It is never negative. */
  readonly slack: Affine;
  readonly variable: number;
}

const along = (j: number, weight: number, constant: number): Affine => ({ columns: [j], weights: [weight], constant });

/** Finds rows that hold for the true products in a box, and that a point of the linear program breaks. */
export class Cuts {
  /** A linear equality times a variable, where all its products have columns. They hold everywhere. */
  readonly equalities: LinearRow[] = [];
  private readonly pairings: Pairing[] = [];
  private readonly cliques: number[][];
  private readonly triples: number[][];

  constructor(
    private readonly program: QuadraticProgram,
    private readonly products: Products,
    private readonly units: Float64Array,
  ) {
    [this.cliques, this.triples] = [cliquesOf(products), triplesOf(products, MOST_TRIPLES)];
    for (const { body, lower, upper } of program.rows) {
      if (body.weights.length > 0) continue;
      const counts = new Map<number, number>();
      for (const i of body.linear.columns)
        for (const j of products.of[i].keys()) counts.set(j, (counts.get(j) ?? 0) + 1);
      for (const [variable, count] of counts) {
        const missing = body.linear.columns.length - count;
        if (missing > count || this.pairings.length + this.equalities.length > MOST_PAIRINGS) continue;
        if (missing === 0 && lower === upper) {
          const sum = new CutSum(products, program.box, units).addProduct(
            shift(body.linear, -lower),
            along(variable, 1, 0),
          );
          this.equalities.push(sum.row(true) as LinearRow);
          continue;
        }
        if (lower > -Infinity) this.pairings.push({ slack: shift(body.linear, -lower), variable });
        if (upper < Infinity) this.pairings.push({ slack: shift(scale(body.linear, -1), upper), variable });
      }
    }
  }

  /** Tangents of the squares and the cones. */
  convex(x: Float64Array, box: Box): LinearRow[] {
    const { products, program, units } = this;
    const cuts: (LinearRow | undefined)[] = [];
    for (const product of products.list) {
      const { first: j, second, column, tendsDown } = product;
      if (j !== second || !tendsDown) continue;
      const [a, b] = program.isInteger[j] ? [Math.floor(x[j]), Math.floor(x[j]) + 1] : [x[j], x[j]];
      const width = Math.min(box.upper[j] - box.lower[j], units[j]);
      const least = Math.max(
        CONVEX_ACCURACY * x[j] ** 2,
        (product.tendsUp ? LEAST_VIOLATION : CONVEX_ACCURACY) * width ** 2,
      );
      if ((a + b) * x[j] - a * b - x[column] > least) cuts.push(cornerRow(product, a, b, true));
    }
    for (const { cone, members } of program.cones) {
      const v = members.map((member) => valueAt(member, x));
      if (cone.slack(v) >= -CONVEX_ACCURACY * v.reduce((size, entry) => size + Math.abs(entry), 0)) continue;
      for (const y of cone.cuts(v)) cuts.push(new CutSum(products, box, x).addForm(combine(members, y), 1).row());
    }
    return cuts.filter((cut) => cut !== undefined);
  }

  /** The `most` deepest among the products of rows with bounds (RLT), the eigenvector cuts and the triangles. */
  lifted(x: Float64Array, box: Box, most: number): LinearRow[] {
    const sums = [...this.ofPairings(x, box), ...this.ofEigenvectors(x, box), ...this.ofTriples(x, box)];
    return sums
      .sort((a, b) => b.depth - a.depth)
      .slice(0, most)
      .map(({ fill }) => fill(new CutSum(this.products, box, x)).row())
      .filter((cut): cut is LinearRow => cut !== undefined && activityOf(cut, x) < cut.lower);
  }

  private ofPairings(x: Float64Array, box: Box): Found[] {
    const { lower, upper } = box;
    const found: Found[] = [];
    for (const { slack, variable: j } of this.pairings) {
      if (lower[j] === upper[j]) continue;
      for (const sign of [1, -1]) {
        const bound = sign > 0 ? lower[j] : upper[j];
        let [value, reach] = [sign * (x[j] - bound) * valueAt(slack, x), 0];
        for (let k = 0; k < slack.columns.length; k++) {
          const [i, weight] = [slack.columns[k], sign * slack.weights[k]];
          const product = this.products.of[j].get(i);
          reach = Math.max(reach, Math.abs(weight) * this.widthOf(i, box));
          if (product) value += weight * (x[product.column] - x[i] * x[j]);
          else {
            const [u, v] = nearestCorner(i, j, weight, box, x);
            value -= weight * (x[i] - u) * (x[j] - v);
          }
        }
        const depth = -value / (reach * this.widthOf(j, box));
        if (depth > LEAST_VIOLATION && depth < Infinity)
          found.push({ depth, fill: (sum) => sum.addProduct(slack, along(j, sign, -sign * bound)) });
      }
    }
    return found;
  }

  /** X − xx' must be semidefinite. An eigenvector v that shows otherwise gives the cut (v'(y − x))² ≥ 0 on all points y. */
  private ofEigenvectors(x: Float64Array, box: Box): Found[] {
    return this.cliques.flatMap((clique) => {
      const members = clique.filter((j) => box.lower[j] < box.upper[j]);
      const [n, widths] = [members.length, members.map((j) => this.widthOf(j, box))];
      if (n < 2) return [];
      const spread = denseMatrix(n, n);
      for (let p = 0; p < n; p++)
        for (let q = p; q < n; q++)
          spread.values[p * n + q] = this.excess(members[p], members[q], x) / (widths[p] * widths[q]);
      const { values, vectors } = symmetricEigen(spread);
      return [...values.subarray(0, EIGENVECTORS)]
        .filter((value) => value < -LEAST_VIOLATION)
        .map((value, k) => {
          const v = vectors.values.subarray(k * n, (k + 1) * n);
          const form = combine(
            members.map((j) => along(j, 1, -x[j])),
            v.map((entry, p) => (Math.abs(entry) < 0.05 ? 0 : entry / widths[p])),
          );
          return { depth: -value, fill: (sum: CutSum) => sum.addProduct(form, form) };
        });
    });
  }

  /** The triangle inequalities of the semidefinite relaxation, with the box mapped onto [−1, 1]. */
  private ofTriples(x: Float64Array, { lower, upper }: Box): Found[] {
    const found: Found[] = [];
    const signed = (j: number): Affine =>
      along(j, 2 / (upper[j] - lower[j]), (lower[j] + upper[j]) / (lower[j] - upper[j]));
    const at = lower.subarray(0, this.units.length).map((low, j) => (2 * x[j] - low - upper[j]) / (upper[j] - low));
    const entry = (i: number, j: number): number =>
      at[i] * at[j] + (4 * this.excess(i, j, x)) / ((upper[i] - lower[i]) * (upper[j] - lower[j]));
    for (const [i, j, k] of this.triples) {
      const [ij, ik, jk] = [entry(i, j), entry(i, k), entry(j, k)];
      const a = Math.abs(ik + jk) - ij > Math.abs(ik - jk) + ij ? 1 : -1;
      const b = ik + a * jk > 0 ? -1 : 1;
      const depth = -(1 + a * ij + b * ik + a * b * jk) / 4;
      if (!(depth > LEAST_VIOLATION && depth < Infinity)) continue;
      const fill = (sum: CutSum): CutSum =>
        sum
          .addConstant(1)
          .addProduct(signed(i), signed(j), a)
          .addProduct(signed(i), signed(k), b)
          .addProduct(signed(j), signed(k), a * b);
      found.push({ depth, fill });
    }
    return found;
  }

  private excess(i: number, j: number, x: Float64Array): number {
    return x[this.products.of[i].get(j)?.column as number] - x[i] * x[j];
  }

  private widthOf(j: number, { lower, upper }: Box): number {
    return upper[j] - lower[j] < Infinity ? upper[j] - lower[j] : this.units[j];
  }
}

/** A cut that is built only if it is among the deepest. */
interface Found {
  readonly depth: number;
  readonly fill: (sum: CutSum) => CutSum;
}
