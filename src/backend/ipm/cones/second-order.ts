import { BLOCK_LIMIT, type Scaling } from "../scaling.js";
import { pull, type Band, type Cones, type Pair } from "./cone.js";

const ROUNDING = 1e-15;

function dot(a: Float64Array, b: Float64Array, from: number, end: number): number {
  let total = 0;
  for (let i = from; i < end; i++) total += a[i] * b[i];
  return total;
}

function tailNorm(v: Float64Array, head: number, end: number): number {
  return Math.sqrt(dot(v, v, head + 1, end));
}

/**
 * √(v₀² − ‖v₁‖²), the geometric mean of the two eigenvalues. A point within rounding of the boundary is moved back
 * inside, so that one cone which has run out of digits does not halt the others.
 */
function radius(v: Float64Array, head: number, end: number): number {
  const tail = tailNorm(v, head, end);
  v[head] = Math.max(v[head], tail * (1 + ROUNDING * Math.sqrt(end - head)));
  return Math.sqrt((v[head] - tail) * (v[head] + tail));
}

/** 1 / (the step from v along d to the boundary): minus the least eigenvalue of d in the frame where v is the unit. */
function approach(v: Float64Array, size: number, d: Float64Array, head: number, end: number): number {
  const along = (v[head] * d[head] - dot(v, d, head + 1, end)) / size;
  const multiple = (along + d[head]) / (v[head] + size);
  let across = 0;
  for (let i = head + 1; i < end; i++) {
    const entry = d[i] - multiple * v[i];
    across += entry * entry;
  }
  return (Math.sqrt(across) - along) / size;
}

/**
 * Cones s₀ ≥ ‖s₁‖ under Nesterov–Todd scaling: H = W² and λ = W·z = W⁻¹·s, where W is η times the hyperbolic
 * rotation [w₀ w₁'; w₁ I + w₁w₁'/(1 + w₀)]. The Jordan product is a∘b = (a'b, a₀b₁ + b₀a₁).
 */
export class SecondOrderCones implements Cones {
  readonly degree: number;
  /** Cone k has the rows from heads[k] up to heads[k + 1]. */
  private readonly heads: Int32Array;
  private readonly eta: Float64Array;
  private readonly primalRadius: Float64Array;
  private readonly dualRadius: Float64Array;
  private readonly w: Float64Array;
  private readonly lambda: Float64Array;
  private readonly left: Float64Array;
  private readonly right: Float64Array;
  private readonly block = new Float64Array(BLOCK_LIMIT * BLOCK_LIMIT);

  constructor(first: number, sizes: readonly number[]) {
    this.degree = sizes.length;
    this.heads = new Int32Array(sizes.length + 1).fill(first);
    for (let k = 0; k < sizes.length; k++) this.heads[k + 1] = this.heads[k] + sizes[k];
    this.eta = new Float64Array(sizes.length);
    this.primalRadius = this.eta.slice();
    this.dualRadius = this.eta.slice();
    this.w = new Float64Array(this.heads[sizes.length]);
    this.lambda = this.w.slice();
    this.left = this.w.slice();
    this.right = this.w.slice();
  }

  writeUnit(vector: Float64Array): void {
    for (let k = 0; k < this.degree; k++) vector[this.heads[k]] = 1;
  }

  margin(vector: Float64Array): number {
    const { heads } = this;
    let least = Infinity;
    for (let k = 0; k < this.degree; k++) {
      least = Math.min(least, vector[heads[k]] - tailNorm(vector, heads[k], heads[k + 1]));
    }
    return least;
  }

  scale({ s, z }: Pair, scaling: Scaling): boolean {
    const { heads, w, lambda } = this;
    for (let k = 0; k < this.degree; k++) {
      const head = heads[k];
      const end = heads[k + 1];
      const primal = (this.primalRadius[k] = radius(s, head, end));
      const dual = (this.dualRadius[k] = radius(z, head, end));
      if (!(primal > 0 && dual > 0)) return false;
      const gamma = Math.sqrt((1 + Math.max(1, dot(s, z, head, end) / (primal * dual))) / 2);
      const mean = Math.sqrt(primal * dual);
      const s0 = s[head] / primal;
      const z0 = z[head] / dual;
      const blend = mean / (s0 + z0 + 2 * gamma);
      for (let i = head + 1; i < end; i++) {
        const si = s[i] / primal;
        const zi = z[i] / dual;
        w[i] = (si - zi) / (2 * gamma);
        lambda[i] = blend * ((gamma + z0) * si + (gamma + s0) * zi);
      }
      w[head] = Math.sqrt(1 + dot(w, w, head + 1, end));
      lambda[head] = gamma * mean;
      this.eta[k] = Math.sqrt(primal / dual);
      if (end - head > BLOCK_LIMIT) this.writeWide(k, scaling);
      else this.writeBlock(k, scaling);
    }
    return true;
  }

  aim({ s }: Pair, mu: number, step: Pair, weight: number, target: Float64Array): void {
    const { heads, left } = this;
    for (let k = 0; k < this.degree; k++) {
      this.scaleStep(k, step);
      this.multiply(k);
      for (let i = heads[k]; i < heads[k + 1]; i++) {
        left[i] *= weight;
        target[i] = s[i];
      }
      left[heads[k]] -= mu;
      this.addToTarget(k, target);
    }
  }

  recentre(_point: Pair, step: Pair, length: number, band: Band, target: Float64Array): void {
    const { heads, left, right, lambda } = this;
    for (let k = 0; k < this.degree; k++) {
      const head = heads[k];
      const end = heads[k + 1];
      this.scaleStep(k, step);
      for (let i = head; i < end; i++) {
        left[i] = lambda[i] + length * left[i];
        right[i] = lambda[i] + length * right[i];
      }
      this.multiply(k);
      const tail = tailNorm(left, head, end);
      const upper = pull(left[head] + tail, band);
      const lower = pull(left[head] - tail, band);
      if (upper === 0 && lower === 0) continue;
      left[head] = -(upper + lower) / 2;
      const multiple = tail > 0 ? (lower - upper) / (2 * tail) : 0;
      for (let i = head + 1; i < end; i++) left[i] *= multiple;
      this.addToTarget(k, target);
    }
  }

  reach({ s, z }: Pair, { s: ds, z: dz }: Pair, limit: number): number {
    const { heads, primalRadius, dualRadius } = this;
    let fastest = 1 / limit;
    for (let k = 0; k < this.degree; k++) {
      const primal = approach(s, primalRadius[k], ds, heads[k], heads[k + 1]);
      fastest = Math.max(fastest, primal, approach(z, dualRadius[k], dz, heads[k], heads[k + 1]));
    }
    return 1 / fastest;
  }

  private writeBlock(k: number, scaling: Scaling): void {
    const { w, block } = this;
    const head = this.heads[k];
    const size = this.heads[k + 1] - head;
    const eta = this.eta[k];
    for (let i = 0; i < size; i++) block[i] = block[i * size] = eta * w[head + i];
    for (let i = 1; i < size; i++) {
      const multiple = block[i] / (1 + w[head]);
      for (let j = 1; j < size; j++) block[i * size + j] = multiple * w[head + j];
      block[i * size + i] += eta;
    }
    scaling.setBlock(head, size, block, size);
  }

  /** H/η² has the eigenvalues ρ² and 1/ρ² along (1, ±w₁/‖w₁‖), with ρ = w₀ + ‖w₁‖, and 1 elsewhere. */
  private writeWide(k: number, { D, raise, lower }: Scaling): void {
    const { w } = this;
    const head = this.heads[k];
    const end = this.heads[k + 1];
    const tail = tailNorm(w, head, end);
    const rho = w[head] + tail;
    D.fill(this.eta[k] * this.eta[k], head, end);
    raise[head] = Math.sqrt(tail * rho);
    lower[head] = raise[head] / rho;
    const multiple = tail > 0 ? raise[head] / tail : 0;
    for (let i = head + 1; i < end; i++) {
      raise[i] = multiple * w[i];
      lower[i] = -raise[i] / rho;
    }
  }

  /** result = W·v if sign is 1, and W⁻¹·v if it is −1. */
  private rotate(k: number, sign: number, v: Float64Array, result: Float64Array): void {
    const { w } = this;
    const head = this.heads[k];
    const end = this.heads[k + 1];
    const factor = sign > 0 ? this.eta[k] : 1 / this.eta[k];
    const overlap = dot(w, v, head + 1, end);
    const multiple = sign * v[head] + overlap / (1 + w[head]);
    result[head] = factor * (w[head] * v[head] + sign * overlap);
    for (let i = head + 1; i < end; i++) result[i] = factor * (v[i] + multiple * w[i]);
  }

  private scaleStep(k: number, step: Pair): void {
    this.rotate(k, -1, step.s, this.left);
    this.rotate(k, 1, step.z, this.right);
  }

  /** left = left∘right */
  private multiply(k: number): void {
    const { left, right } = this;
    const head = this.heads[k];
    const end = this.heads[k + 1];
    const product = dot(left, right, head, end);
    for (let i = head + 1; i < end; i++) left[i] = left[head] * right[i] + right[head] * left[i];
    left[head] = product;
  }

  /** target += W·v, where λ∘v = left. */
  private addToTarget(k: number, target: Float64Array): void {
    const { left, lambda } = this;
    const head = this.heads[k];
    const end = this.heads[k + 1];
    const determinant = this.primalRadius[k] * this.dualRadius[k];
    left[head] = (lambda[head] * left[head] - dot(lambda, left, head + 1, end)) / determinant;
    for (let i = head + 1; i < end; i++) left[i] = (left[i] - left[head] * lambda[i]) / lambda[head];
    this.rotate(k, 1, left, left);
    for (let i = head; i < end; i++) target[i] += left[i];
  }
}
