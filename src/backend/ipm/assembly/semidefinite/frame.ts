import { diagonalize } from "../../../../linalg/assembly/eigen";
import { Ints, ints, Reals, reals, zeros } from "../../../../linalg/assembly/memory";
import { Sparse } from "../../../../linalg/assembly/sparse";
import { addScaled, dot, scale } from "../../../../linalg/assembly/vector";
import { toMatrix, toVector, transpose, triangle, Workspace } from "./workspace";

/** With fewer entries than this share of n², loops over the entries beat a dense product. */
const SPARSE: f64 = 1.0 / 8;

/**
 * The Nesterov–Todd scaling of one semidefinite cone: the T with T·S·T' = Λ and Z = T'·Λ·T for a diagonal Λ. In this
 * frame S and Z are both Λ, and H is the identity. Vectors here begin at the cone's first row.
 */
export class Frame {
  readonly size: i32;
  readonly lambda: Reals;
  readonly T: Reals;
  readonly transposed: Reals;
  /** The rows on the diagonal, and those with an entry in A or in b. A slack is zero on all others. */
  readonly support: Ints;
  supportCount: i32 = 0;
  /** Where each row of the support stands in the matrix. */
  readonly i: Ints;
  readonly j: Ints;

  /** Starts as the identity. `rows` is A'. */
  constructor(
    readonly first: i32,
    readonly order: i32,
    rows: Sparse,
    b: Reals,
    private readonly work: Workspace,
  ) {
    const size = triangle(order);
    this.size = size;
    this.lambda = reals(order);
    this.T = zeros(order * order);
    this.transposed = zeros(order * order);
    this.support = ints(size);
    this.i = ints(size);
    this.j = ints(size);
    for (let i = 0, row = 0; i < order; i++) {
      this.T[i * order + i] = 1;
      this.transposed[i * order + i] = 1;
      for (let j = i; j < order; j++, row++) {
        if (j > i && rows.count(first + row) === 0 && b[first + row] === 0) continue;
        this.i[this.supportCount] = i;
        this.j[this.supportCount] = j;
        this.support[this.supportCount++] = row;
      }
    }
  }

  /** With Z = R'R and R·S·R' = Q·Λ²·Q', T is Λ^(−1/2)·Q'·R. False if the point is not interior. */
  update(s: Reals, z: Reals): bool {
    const n = this.order,
      T = this.T,
      lambda = this.lambda;
    if (!this.work.cholesky(toMatrix(z, n, T), n)) return false;
    transpose(T, n, this.transposed);
    diagonalize(this.congruence(s), n, lambda, T, n, this.work.columns);
    for (let k = 0; k < n; k++) {
      if (!(lambda[k] > 0)) return false;
      lambda[k] = sqrt(lambda[k]);
      scale(T.from(k * n), n, 1 / sqrt(lambda[k]));
    }
    transpose(T, n, this.transposed);
    return true;
  }

  writeLambda(vector: Reals): void {
    vector.clear(this.size);
    for (let k = 0, row = 0; k < this.order; row += this.order - k, k++) vector[row] = this.lambda[k];
  }

  /** S becomes T·S·T'. It is zero outside the support. */
  scaleSlack(s: Reals): void {
    toVector(this.congruence(s), this.order, s);
  }

  /** result = T'·Z·T */
  unscaleDual(z: Reals, result: Reals): void {
    const n = this.order,
      work = this.work;
    work.cross(work.b, toMatrix(z, n, work.a), this.T, n, n, false);
    toVector(work.cross(work.a, this.T, work.b, n, n, true), n, result);
  }

  /** `unscaleDual`, for a reader of the support alone. */
  unscaleOnSupport(z: Reals, result: Reals): void {
    const n = this.order,
      work = this.work;
    if (!this.isSparse) return this.unscaleDual(z, result);
    const half = work.cross(work.b, this.T, toMatrix(z, n, work.a), n, n, false);
    for (let k = 0; k < this.supportCount; k++) {
      const i = this.i[k],
        j = this.j[k];
      result[this.support[k]] = (i === j ? 1 : Math.SQRT2) * dot(half.from(i * n), this.transposed.from(j * n), n);
    }
  }

  private get isSparse(): bool {
    return <f64>this.supportCount < SPARSE * this.order * this.order;
  }

  /** The upper triangle of T·S·T', in the workspace. */
  private congruence(s: Reals): Reals {
    const n = this.order,
      work = this.work,
      transposed = this.transposed,
      half = work.b;
    if (this.isSparse) {
      half.clear(n * n);
      for (let k = 0; k < this.supportCount; k++) {
        const i = this.i[k],
          j = this.j[k],
          entry = (i === j ? 1 : Math.SQRT1_2) * s[this.support[k]];
        addScaled(half.from(i * n), transposed.from(j * n), n, entry);
        if (i !== j) addScaled(half.from(j * n), transposed.from(i * n), n, entry);
      }
    } else work.cross(half, toMatrix(s, n, work.a), transposed, n, n, false);
    return work.cross(work.a, transposed, half, n, n, true);
  }
}
