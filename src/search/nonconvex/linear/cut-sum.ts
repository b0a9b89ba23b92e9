import type { Affine } from "../../../ir/model.js";
import type { Box, LinearRow } from "../../box.js";
import type { Products } from "./products.js";

/** A coefficient whose whole effect is below this share of the largest is moved into the bound. */
const NEGLIGIBLE = 1e-10;

/** Builds a cut from a sum of products that is never negative in a box. */
export class CutSum {
  private readonly weights: Map<number, number> = new Map();
  private constant: number = 0;
  private size: number = 0;

  /** `box` and `x` cover the columns of the products too. */
  constructor(
    private readonly products: Products,
    private readonly box: Box,
    private readonly x: Float64Array,
  ) {}

  addForm({ columns, weights, constant }: Affine, factor: number): this {
    for (let k = 0; k < columns.length; k++) this.addColumn(columns[k], factor * weights[k]);
    return this.addConstant(factor * constant);
  }

  addConstant(value: number): this {
    this.constant += value;
    this.size += Math.abs(value);
    return this;
  }

  /** A product that has no column is replaced by the plane of McCormick's that is nearest above it at x. */
  addProduct(a: Affine, b: Affine, factor: number = 1): this {
    this.addForm(a, factor * b.constant);
    b.columns.forEach((j, q) => {
      this.addColumn(j, factor * b.weights[q] * a.constant);
      a.columns.forEach((i, p) => {
        const weight = factor * a.weights[p] * b.weights[q];
        const product = this.products.of[i].get(j);
        if (product) return this.addColumn(product.column, weight);
        const [u, v] = nearestCorner(i, j, weight, this.box, this.x);
        this.addColumn(i, weight * v);
        this.addColumn(j, weight * u);
        this.addConstant(-weight * u * v);
      });
    });
    return this;
  }

  /** The sum is at least 0, or exactly 0. Undefined if it needs a bound that is infinite. */
  row(isEquality: boolean = false): LinearRow | undefined {
    const { lower, upper } = this.box;
    const reachOf = (j: number, weight: number): number => Math.abs(weight) * Math.max(-lower[j], upper[j]);
    let largest = 0;
    for (const [j, weight] of this.weights)
      if (reachOf(j, weight) < Infinity) largest = Math.max(largest, reachOf(j, weight));
    let give = 4 * Number.EPSILON * this.size;
    const row = { columns: [] as number[], weights: [] as number[] };
    for (const [j, weight] of this.weights) {
      if (!Number.isFinite(weight)) return undefined;
      if (weight === 0) continue;
      if (!isEquality && reachOf(j, weight) <= NEGLIGIBLE * largest) give += reachOf(j, weight);
      else void (row.columns.push(j), row.weights.push(weight));
    }
    if (!Number.isFinite(this.constant)) return undefined;
    return { ...row, lower: -this.constant - (isEquality ? 0 : give), upper: isEquality ? -this.constant : Infinity };
  }

  private addColumn(j: number, weight: number): void {
    this.weights.set(j, (this.weights.get(j) ?? 0) + weight);
  }
}

/** (u, v) such that weight·(x[i] − u)(x[j] − v) is never positive in the box, and is nearest to 0 at x. */
export function nearestCorner(
  i: number,
  j: number,
  weight: number,
  { lower, upper }: Box,
  x: Float64Array,
): [number, number] {
  if (i === j && weight < 0) return [x[i], x[i]];
  const [first, second] = weight > 0 ? [upper[j], lower[j]] : [lower[j], upper[j]];
  const isFirst = Math.abs((x[i] - lower[i]) * (x[j] - first)) <= (Math.abs((x[i] - upper[i]) * (x[j] - second)) || 0);
  return isFirst ? [lower[i], first] : [upper[i], second];
}
