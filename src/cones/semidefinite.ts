import { cholesky, gram, transposeDense } from "../linalg/dense.js";
import { eigenvalues, symmetricEigen } from "../linalg/eigen.js";
import { denseMatrix, type DenseMatrix } from "../linalg/matrix.js";
import {
  forEachInTriangle,
  fromTriangle,
  toTriangle,
  triangleOrder,
  trianglePlace,
  triangleSize,
} from "../linalg/triangle.js";
import type { Cone, ConeFamily, ConeSizes, MemberSetter } from "./cone.js";
import { sharedBySize } from "./norm-bound.js";

/** A matrix with a unit diagonal and no eigenvalue below minus this is outside by little more than rounding. */
const NEARLY_INSIDE = 1e-8;

/** The nearest semidefinite matrix: the sum of λ·vv' over the positive eigenvalues. */
function positivePart(matrix: DenseMatrix): DenseMatrix {
  const { values, vectors } = symmetricEigen(matrix);
  const roots = values.map((value) => Math.sqrt(Math.max(0, value)));
  const factor = vectors.values.map((entry, p) => entry * roots[Math.floor(p / matrix.rows)]);
  return gram(transposeDense({ ...vectors, values: factor }));
}

/** Positive semidefinite matrices, as the vectors of linalg/triangle.ts. It is its own dual. */
class SemidefiniteCone implements Cone {
  readonly family: ConeFamily = SEMIDEFINITE;
  readonly size: number;
  /** The diagonal. */
  readonly legs: readonly number[];
  readonly symbol: string;

  constructor(readonly order: number) {
    this.size = triangleSize(order);
    this.legs = Array.from({ length: order }, (_, i) => trianglePlace(order, i, i));
    this.symbol = `\\mathbf{S}_{+}^{${order}}`;
  }

  get interior(): readonly number[] {
    const identity = new Array<number>(this.size).fill(0);
    for (const leg of this.legs) identity[leg] = 1;
    return identity;
  }

  slack(v: ArrayLike<number>): number {
    return eigenvalues(fromTriangle(this.order, v))[0];
  }

  /**
   * A zero on the diagonal clears its row. Where little is lacking, the entries off the diagonal shrink by a common
   * factor, which does not depend on the units of the rows. Any other matrix is projected.
   */
  moveInside(values: Float64Array, at: number): void {
    const { order, legs } = this;
    const kept = [...legs.keys()].filter((i) => values[at + legs[i]] !== 0);
    const placeOf = (i: number, j: number): number => at + trianglePlace(order, kept[i], kept[j]);
    const packed = new Float64Array(triangleSize(kept.length));
    forEachInTriangle(kept.length, (i, j, place) => (packed[place] = values[placeOf(i, j)]));
    const matrix = fromTriangle(kept.length, packed);
    if (!cholesky(matrix)) {
      const roots = kept.map((i) => Math.sqrt(values[at + legs[i]]));
      const unit = matrix.values.map((entry, p) => entry / roots[p % kept.length] / roots[Math.floor(p / kept.length)]);
      const lack = unit.every(Number.isFinite) ? -eigenvalues({ ...matrix, values: unit })[0] : Infinity;
      if (!(lack <= NEARLY_INSIDE)) packed.set(toTriangle(positivePart(matrix)));
      else if (lack > 0) forEachInTriangle(kept.length, (i, j, place) => (packed[place] /= i === j ? 1 : 1 + lack));
    }
    values.fill(0, at, at + this.size);
    forEachInTriangle(kept.length, (i, j, place) => (values[placeOf(i, j)] = packed[place]));
  }

  moveIntoDual(values: Float64Array, at: number): void {
    this.moveInside(values, at);
  }

  /** u'Xu ≥ 0 for each eigenvector u with a negative eigenvalue. */
  cuts(v: ArrayLike<number>): Float64Array[] {
    const { order } = this;
    const { values, vectors } = symmetricEigen(fromTriangle(order, v));
    return Array.from(
      values.filter((value) => value < 0),
      (_, k) => toTriangle(gram(denseMatrix(order, 1, vectors.values.subarray(k * order, (k + 1) * order)))),
    );
  }

  isEngaged(y: Float64Array, at: number): boolean {
    return this.legs.some((leg) => y[at + leg] !== 0);
  }

  /** The face is that of the rows whose diagonal is left, and is linear if there is at most one. */
  faceWithout(isZero: (member: number) => boolean): readonly number[] | undefined {
    return this.legs.filter((leg) => !isZero(leg)).length > 1 ? undefined : this.interior;
  }

  /** D·X·D is semidefinite with X, for any diagonal D. */
  tieFactors(at: number, tie: (row: number, first: number, second: number, share: number) => void): void {
    const { legs } = this;
    forEachInTriangle(this.order, (i, j, place) => i < j && tie(at + place, at + legs[i], at + legs[j], 0.5));
  }

  /** An entry is in the unit of the geometric mean of its two diagonal entries, which also bounds it. */
  widen(sizes: Float64Array, at: number): void {
    const roots = this.legs.map((leg) => Math.sqrt(sizes[at + leg]));
    forEachInTriangle(this.order, (i, j, place) => {
      if (i < j) sizes[at + place] = Math.max(sizes[at + place], roots[i] * roots[j]);
    });
  }

  countIn(sizes: ConeSizes): void {
    sizes.semidefinite.push(this.order);
  }

  typeset(tex: MemberSetter): string {
    const { order } = this;
    const entry = (i: number, j: number): string =>
      tex.member(trianglePlace(order, Math.min(i, j), Math.max(i, j)), i === j ? 1 : Math.SQRT2);
    return `${tex.matrix(order, entry)} \\succeq 0`;
  }
}

export const semidefiniteCone: (order: number) => Cone = sharedBySize((order) => new SemidefiniteCone(order));

export const SEMIDEFINITE: ConeFamily = {
  name: "semidefinite",
  cbf: ["SVECPSD"],
  sizeFault: (size) =>
    size > 0 && Number.isInteger(triangleOrder(size))
      ? undefined
      : `a semidefinite cone has n(n + 1)/2 members for its order n, but this one has ${size}`,
  ofSize: (size) => semidefiniteCone(triangleOrder(size)),
};
