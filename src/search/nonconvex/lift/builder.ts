import type { Weighted } from "../../../canon/quadratic/expand.js";
import type { Cone } from "../../../cones/cone.js";
import { EXPONENTIAL_CONE } from "../../../cones/exponential.js";
import { powerCone } from "../../../cones/power.js";
import { rotatedCone } from "../../../cones/rotated.js";
import { secondOrderCone } from "../../../cones/second-order.js";
import { NOWHERE, type Span } from "../../../diagnostics/span.js";
import { column, isConstant, scale, valueAt, ZERO } from "../../../ir/affine.js";
import type { ConeBuilder } from "../../../ir/atom.js";
import type { Evaluation } from "../../../ir/evaluate.js";
import type { Affine, Row } from "../../../ir/model.js";
import type { ConeRow } from "../program.js";

/** A quadratic as it was written: Σ weight·term + linear, where the arguments of the terms are linear. */
export interface Factored {
  readonly terms: readonly Weighted[];
  readonly linear: Affine;
}

/** The row of the model that a row stands for. With `rootWeight`, that one bounds rootWeight·√body. */
export interface Source {
  readonly row: Row;
  readonly rootWeight?: number;
}

export interface FactoredRow {
  readonly body: Factored;
  readonly lower: number;
  readonly upper: number;
  readonly span: Span;
  readonly source?: Source;
}

/** A new variable. `value` is what it stands for at a point of the model, given the new variables before it. */
export interface NewVariable {
  readonly span: Span;
  readonly lower: number;
  readonly isBinary?: boolean;
  readonly value?: (at: Evaluation, earlier: Float64Array) => number;
}

/** Whether a stand-in must be at or above what it stands for (1), at or below it (−1), or equal to it (0). */
export type Side = 1 | -1 | 0;

/** Collects the variables, rows and cones of a model in quadratic form. */
export class QuadraticBuilder implements ConeBuilder {
  readonly variables: NewVariable[] = [];
  readonly rows: FactoredRow[] = [];
  readonly cones: ConeRow[] = [];
  /** What is being lifted. */
  span: Span = NOWHERE;
  private readonly products: Map<string, Affine> = new Map();

  constructor(private readonly first: number) {}

  variable(traits: Partial<NewVariable> = {}): Affine {
    return column(this.first + this.variables.push({ span: this.span, lower: -Infinity, ...traits }) - 1);
  }

  /** Σ weight·left[k]·right[k] */
  term(left: readonly Affine[], right: readonly Affine[] = left, weight: number = 1): Weighted {
    return { weight, term: { kind: "product", left, right, span: this.span } };
  }

  /** Requires the body to be on that side of 0. */
  require(side: Side, linear: Affine, ...terms: Weighted[]): void {
    const [lower, upper] = [side < 0 ? -Infinity : 0, side > 0 ? Infinity : 0];
    this.rows.push({ body: { terms, linear }, lower, upper, span: this.span });
  }

  /** A variable that equals a·b, and is the same one each time. */
  product(a: Affine, b: Affine): Affine {
    if (isConstant(a) || isConstant(b)) return isConstant(a) ? scale(b, a.constant) : scale(a, b.constant);
    const key = [a, b].map((form) => `${form.columns}:${form.weights}:${form.constant}`).sort();
    let product = this.products.get(`${key}`);
    if (!product) {
      this.products.set(`${key}`, (product = this.variable({ value: (_, x) => valueAt(a, x) * valueAt(b, x) })));
      this.require(0, scale(product, -1), key[0] === key[1] ? this.term([a]) : this.term([a], [b]));
    }
    return product;
  }

  zero(value: Affine): void {
    this.require(0, value);
  }

  nonnegative(value: Affine): void {
    this.require(1, value);
  }

  cone(cone: Cone, members: readonly Affine[]): void {
    this.cones.push({ cone, members });
  }

  secondOrder(axis: Affine, body: readonly Affine[]): void {
    this.cone(secondOrderCone(Math.max(2, 1 + body.length)), [axis, ...(body.length > 0 ? body : [ZERO])]);
  }

  rotated(first: Affine, second: Affine, body: readonly Affine[]): void {
    this.cone(rotatedCone(2 + body.length), [first, second, ...body]);
  }

  exponential(x: Affine, y: Affine, z: Affine): void {
    this.cone(EXPONENTIAL_CONE, [x, y, z]);
  }

  power(x: Affine, y: Affine, z: Affine, alpha: number): void {
    this.cone(powerCone(alpha), [x, y, z]);
  }
}
