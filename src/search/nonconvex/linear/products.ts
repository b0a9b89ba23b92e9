import type { Box, LinearRow } from "../../box.js";
import { productOf, squareOf } from "../bounds/interval.js";
import type { Quadratic, QuadraticProgram } from "../program.js";

/** A column of the linear program that stands for x[first]·x[second]. */
export interface Product {
  readonly first: number;
  readonly second: number;
  readonly column: number;
  /** Whether some row gains from its being below the true product, and from its being above. */
  tendsDown: boolean;
  tendsUp: boolean;
}

export const ROWS_PER_PRODUCT = 4;
const FREE_ROW: LinearRow = { columns: [], weights: [], lower: -Infinity, upper: Infinity };

/** Only these need branching: a square that is pushed down is held by its tangents. */
export function isNonconvex({ first, second, tendsDown, tendsUp }: Product): boolean {
  return tendsUp || (tendsDown && first !== second);
}

/** The products of a program. Their columns follow its own. */
export class Products {
  readonly list: Product[] = [];
  /** For each variable, its products by their other factor. */
  readonly of: Map<number, Product>[];

  constructor({ objective, rows, isInteger }: QuadraticProgram) {
    this.of = Array.from(isInteger, () => new Map());
    for (const { body, lower, upper } of [{ body: objective, lower: -Infinity, upper: 0 }, ...rows]) {
      body.weights.forEach((weight, k) => {
        const product = this.add(body.first[k], body.second[k]);
        product.tendsDown ||= weight > 0 ? upper < Infinity : lower > -Infinity;
        product.tendsUp ||= weight < 0 ? upper < Infinity : lower > -Infinity;
      });
    }
  }

  /** The number of columns, with the program's own. */
  get size(): number {
    return this.of.length + this.list.length;
  }

  add(i: number, j: number): Product {
    let product = this.of[i].get(j);
    if (!product) {
      product = { first: Math.min(i, j), second: Math.max(i, j), column: this.size, tendsDown: false, tendsUp: false };
      this.list.push(product);
      this.of[i].set(j, product);
      this.of[j].set(i, product);
    }
    return product;
  }

  linearize({ first, second, weights, linear }: Quadratic, lower: number, upper: number): LinearRow {
    return {
      columns: [...linear.columns, ...first.map((i, k) => this.add(i, second[k]).column)],
      weights: [...linear.weights, ...weights],
      lower: lower - linear.constant,
      upper: upper - linear.constant,
    };
  }
}

export function rangeOfProduct({ first, second }: Product, { lower, upper }: Box): readonly [number, number] {
  const range = [lower[first], upper[first]] as const;
  return first === second ? squareOf(range) : productOf(range, [lower[second], upper[second]]);
}

/** (x − a)(y − b) ≥ 0, or ≤ 0, with the product's column in place of xy. */
export function cornerRow({ first, second, column }: Product, a: number, b: number, isBelow: boolean): LinearRow {
  if (!Number.isFinite(a * b)) return FREE_ROW;
  const [lower, upper] = isBelow ? [-a * b, Infinity] : [-Infinity, -a * b];
  return first === second
    ? { columns: [column, first], weights: [1, -a - b], lower, upper }
    : { columns: [column, first, second], weights: [1, -b, -a], lower, upper };
}

/** McCormick's envelope: the planes through the four corners of the box. A square has a third tangent instead of a second chord. */
export function envelopeOf(product: Product, { lower, upper }: Box, isInteger: Uint8Array): LinearRow[] {
  const { first, second } = product;
  let [a, A, b, B] = [lower[first], upper[first], lower[second], upper[second]];
  if (first === second) {
    // A whole number is never strictly between two neighbours, so its tangents are chords.
    const [middle, step] = isInteger[first] && a < A ? [Math.floor((a + A) / 2), 1] : [(a + A) / 2, 0];
    return [
      cornerRow(product, a, a + step, true),
      cornerRow(product, A, A - step, true),
      cornerRow(product, a, A, false),
      cornerRow(product, middle, middle + step, true),
    ];
  }
  // With one factor fixed the product is linear, whatever the range of the other.
  if (a === A) [b, B] = [0, 0];
  else if (b === B) [a, A] = [0, 0];
  return [
    cornerRow(product, a, b, true),
    cornerRow(product, A, B, true),
    cornerRow(product, a, B, false),
    cornerRow(product, A, b, false),
  ];
}
