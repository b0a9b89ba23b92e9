import { diagonalize, leastEigenvalue, leastRitzValue } from "../../../../linalg/assembly/eigen";
import { List, Reals } from "../../../../linalg/assembly/memory";
import { setScaled } from "../../../../linalg/assembly/vector";
import { Variables } from "../embedding";
import { Scaling } from "../scaling";
import { Frame } from "../semidefinite/frame";
import { toMatrix, Workspace } from "../semidefinite/workspace";
import { Band, Cones } from "./cone";

/** A step stops short of the boundary by this factor, which also covers the error of a Ritz value. */
const CAUTION: f64 = 1.02;
/** From this order on, so many Lanczos steps cost less than all the eigenvalues. */
const LANCZOS_ORDER: i32 = 64,
  LANCZOS_STEPS: i32 = 24;

/**
 * Cones of positive semidefinite matrices. After `scale`, points, steps and targets are in the frames of the cones,
 * where S = Z = Λ. The Jordan product is A∘B = (AB + BA)/2.
 */
export class SemidefiniteCones implements Cones {
  constructor(
    private readonly frames: List<Frame>,
    private readonly work: Workspace,
  ) {}

  degree(): i32 {
    let total = 0;
    for (let cone = 0; cone < this.frames.count; cone++) total += this.frames.at(cone).order;
    return total;
  }

  writeUnit(vector: Reals): void {
    for (let cone = 0; cone < this.frames.count; cone++) {
      const frame = this.frames.at(cone);
      for (let k = 0, row = frame.first; k < frame.order; row += frame.order - k, k++) vector[row] = 1;
    }
  }

  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- self-dual
  margin(vector: Reals, _dual: bool): f64 {
    let least: f64 = Infinity;
    for (let cone = 0; cone < this.frames.count; cone++) {
      const frame = this.frames.at(cone),
        matrix = toMatrix(vector.from(frame.first), frame.order, this.work.a);
      least = min(least, leastEigenvalue(matrix, frame.order, this.work.columns));
    }
    return least;
  }

  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- in its frame, H stays the identity
  scale(point: Variables, _scaling: Scaling): bool {
    for (let cone = 0; cone < this.frames.count; cone++) {
      const frame = this.frames.at(cone);
      if (!frame.update(point.s.from(frame.first), point.z.from(frame.first))) return false;
    }
    return true;
  }

  aim(_point: Variables, mu: f64, step: Variables, weight: f64, target: Reals): void {
    for (let cone = 0; cone < this.frames.count; cone++) {
      const frame = this.frames.at(cone),
        n = frame.order,
        product = this.multiply(frame, step, 0, weight, 1);
      for (let k = 0; k < n; k++) product[k * n + k] -= mu;
      frame.writeLambda(target.from(frame.first));
      addToTarget(frame, product, target);
    }
  }

  recentre(_point: Variables, step: Variables, length: f64, band: Band, target: Reals): void {
    const work = this.work,
      vectors = work.a,
      pulled = work.b,
      values = work.columns;
    for (let cone = 0; cone < this.frames.count; cone++) {
      const frame = this.frames.at(cone),
        n = frame.order,
        product = this.multiply(frame, step, 1, length, length);
      vectors.clear(n * n);
      for (let k = 0; k < n; k++) vectors[k * n + k] = 1;
      diagonalize(product, n, values, vectors, n, values.from(n));
      for (let k = 0; k < n; k++) setScaled(pulled.from(k * n), vectors.from(k * n), n, -band.pull(values[k]));
      addToTarget(frame, work.cross(product, vectors, pulled, n, n, true), target);
    }
  }

  reach(_point: Variables, step: Variables, limit: f64): f64 {
    let speed = 1 / limit;
    for (let cone = 0; cone < this.frames.count; cone++) {
      const frame = this.frames.at(cone);
      speed = this.approach(frame, step.z.from(frame.first), this.approach(frame, step.s.from(frame.first), speed));
    }
    return 1 / speed;
  }

  /** 1 / (the step from Λ along D to the boundary), if that is above `known`: minus the least eigenvalue of Λ^(−1/2)·D·Λ^(−1/2). */
  private approach(frame: Frame, change: Reals, known: f64): f64 {
    const n = frame.order,
      work = this.work,
      roots = work.columns,
      D = toMatrix(change, n, work.a);
    for (let k = 0; k < n; k++) roots[k] = 1 / sqrt(frame.lambda[k]);
    for (let i = 0; i < n; i++) for (let j = 0; j < n; j++) D[i * n + j] *= roots[i] * roots[j];
    const guess = n < LANCZOS_ORDER ? known : max(known, -CAUTION * leastRitzValue(D, n, LANCZOS_STEPS, work.columns));
    const shifted = work.b.assign(D, n * n);
    for (let k = 0; k < n; k++) shifted[k * n + k] += guess;
    return work.cholesky(shifted, n) ? guess : max(known, -CAUTION * leastEigenvalue(D, n, work.columns));
  }

  /** The upper triangle of (base·Λ + primal·ΔS)∘(base·Λ + dual·ΔZ), in the last matrix of the workspace. */
  private multiply(frame: Frame, step: Variables, base: f64, primal: f64, dual: f64): Reals {
    const n = frame.order,
      work = this.work;
    const left = toMatrix(step.s.from(frame.first), n, work.a),
      right = toMatrix(step.z.from(frame.first), n, work.b);
    setScaled(left, left, n * n, primal);
    setScaled(right, right, n * n, dual);
    for (let k = 0; k < n; k++) {
      left[k * n + k] += base * frame.lambda[k];
      right[k * n + k] += base * frame.lambda[k];
    }
    const product = work.cross(work.c, left, right, n, n, false);
    for (let i = 0; i < n; i++) {
      for (let j = i + 1; j < n; j++) product[i * n + j] = (product[i * n + j] + product[j * n + i]) / 2;
    }
    return product;
  }
}

/** target += U, where Λ∘U = the matrix with this upper triangle. */
function addToTarget(frame: Frame, matrix: Reals, target: Reals): void {
  const n = frame.order,
    lambda = frame.lambda;
  for (let i = 0, row = target.from(frame.first); i < n; row = row.from(n - i), i++) {
    row[0] += matrix[i * n + i] / lambda[i];
    for (let j = i + 1; j < n; j++) row[j - i] += (2 * Math.SQRT2 * matrix[i * n + j]) / (lambda[i] + lambda[j]);
  }
}
