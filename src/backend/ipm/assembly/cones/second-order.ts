import { Ints, ints, Reals, reals } from "../../../../linalg/assembly/memory";
import { Variables } from "../embedding";
import { BLOCK_LIMIT, clearRows, WIDTH } from "../gram";
import { Scaling } from "../scaling";
import { Band, Cones } from "./cone";

const ROUNDING: f64 = 1e-15;

/** v₁'d₁, over the rows after the head. */
function tailDot(v: Reals, d: Reals, head: i32, end: i32): f64 {
  if (end - head === 3) return v[head + 1] * d[head + 1] + v[head + 2] * d[head + 2];
  let total: f64 = 0;
  for (let i = head + 1; i < end; i++) total += v[i] * d[i];
  return total;
}

function tailNorm(v: Reals, head: i32, end: i32): f64 {
  return sqrt(tailDot(v, v, head, end));
}

/**
 * √(v₀² − ‖v₁‖²), the geometric mean of the two eigenvalues. A point within rounding of the boundary is moved back
 * inside, so that one cone which has run out of digits does not halt the others.
 */
function radius(v: Reals, head: i32, end: i32): f64 {
  const tail = tailNorm(v, head, end),
    least = tail * (1 + ROUNDING * sqrt(<f64>(end - head)));
  if (v[head] < least) v[head] = least;
  return sqrt((v[head] - tail) * (v[head] + tail));
}

/**
 * Cones s₀ ≥ ‖s₁‖ under Nesterov–Todd scaling: H = W² and λ = W·z = W⁻¹·s, where W is η times the hyperbolic
 * rotation [w₀ w₁'; w₁ I + w₁w₁'/(1 + w₀)]. The Jordan product is a∘b = (a'b, a₀b₁ + b₀a₁).
 */
export class SecondOrderCones implements Cones {
  /** Cone k has the rows from heads[k] up to heads[k + 1]. */
  private readonly heads: Ints;
  private readonly eta: Reals;
  /** Those of s and z for each cone. */
  private readonly radii: Reals;
  private readonly w: Reals;
  private readonly lambda: Reals;
  /** Room for one cone. */
  private readonly left: Reals;
  private readonly right: Reals;
  private readonly block: Reals = reals(BLOCK_LIMIT * WIDTH);

  constructor(
    first: i32,
    private readonly count: i32,
    lengths: Ints,
  ) {
    const heads = ints(count + 1);
    let longest = 0;
    heads[0] = first;
    for (let k = 0; k < count; k++) {
      heads[k + 1] = heads[k] + lengths[k];
      longest = max(longest, lengths[k]);
    }
    this.heads = heads;
    this.eta = reals(count);
    this.radii = reals(2 * count);
    this.w = reals(heads[count] - first).from(-first);
    this.lambda = reals(heads[count] - first).from(-first);
    this.left = reals(longest);
    this.right = reals(longest);
  }

  degree(): i32 {
    return this.count;
  }

  writeUnit(vector: Reals): void {
    for (let k = 0; k < this.count; k++) vector[this.heads[k]] = 1;
  }

  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- self-dual
  margin(vector: Reals, _dual: bool): f64 {
    const heads = this.heads;
    let least: f64 = Infinity;
    for (let k = 0; k < this.count; k++)
      least = min(least, vector[heads[k]] - tailNorm(vector, heads[k], heads[k + 1]));
    return least;
  }

  scale(point: Variables, scaling: Scaling): bool {
    const s = point.s,
      z = point.z,
      w = this.w,
      lambda = this.lambda;
    for (let k = 0; k < this.count; k++) {
      const head = this.heads[k],
        end = this.heads[k + 1],
        primal = radius(s, head, end),
        dual = radius(z, head, end);
      if (!(primal > 0 && dual > 0)) return false;
      const cosh = (s[head] * z[head] + tailDot(s, z, head, end)) / (primal * dual);
      const gamma = sqrt((1 + max(1, cosh)) / 2),
        mean = sqrt(primal * dual);
      const s0 = s[head] / primal,
        z0 = z[head] / dual,
        blend = mean / (s0 + z0 + 2 * gamma);
      for (let i = head + 1; i < end; i++) {
        const si = s[i] / primal,
          zi = z[i] / dual;
        w[i] = (si - zi) / (2 * gamma);
        lambda[i] = blend * ((gamma + z0) * si + (gamma + s0) * zi);
      }
      w[head] = sqrt(1 + tailDot(w, w, head, end));
      lambda[head] = gamma * mean;
      this.radii.setPair(2 * k, f64x2(primal, dual));
      this.eta[k] = sqrt(primal / dual);
      if (end - head > BLOCK_LIMIT) this.writeWide(head, end, this.eta[k], scaling);
      else this.writeBlock(head, end - head, this.eta[k], scaling);
    }
    return true;
  }

  aim(point: Variables, mu: f64, step: Variables, weight: f64, target: Reals): void {
    const heads = this.heads,
      left = this.left;
    target.from(heads[0]).assign(point.s.from(heads[0]), heads[this.count] - heads[0]);
    for (let k = 0; k < this.count; k++) {
      const size = heads[k + 1] - heads[k];
      this.scaleStep(k, step, 0, weight, 1);
      this.multiply(size);
      left[0] -= mu;
      this.addToTarget(k, target);
    }
  }

  recentre(_point: Variables, step: Variables, length: f64, band: Band, target: Reals): void {
    const heads = this.heads,
      left = this.left;
    for (let k = 0; k < this.count; k++) {
      const size = heads[k + 1] - heads[k];
      this.scaleStep(k, step, 1, length, length);
      this.multiply(size);
      const tail = tailNorm(left, 0, size),
        upper = band.pull(left[0] + tail),
        lower = band.pull(left[0] - tail);
      if (upper === 0 && lower === 0) continue;
      left[0] = -(upper + lower) / 2;
      const multiple = tail > 0 ? (lower - upper) / (2 * tail) : 0;
      for (let i = 1; i < size; i++) left[i] *= multiple;
      this.addToTarget(k, target);
    }
  }

  /**
   * 1 / (the step from v along d to the boundary) is minus the least eigenvalue of d, in the frame where v is the
   * unit. One lane has s and the other z.
   */
  reach(point: Variables, step: Variables, limit: f64): f64 {
    const heads = this.heads,
      s = point.s,
      z = point.z,
      ds = step.s,
      dz = step.z;
    let fastest = f64x2.splat(1 / limit),
      poison = f64x2.splat(0);
    for (let k = 0; k < this.count; k++) {
      const head = heads[k],
        end = heads[k + 1],
        size = this.radii.pair(2 * k);
      const v0 = lanes(s, z, head),
        d0 = lanes(ds, dz, head);
      let overlap = f64x2.splat(0),
        across = overlap;
      for (let i = head + 1; i < end; i++) overlap = f64x2.add(overlap, f64x2.mul(lanes(s, z, i), lanes(ds, dz, i)));
      const along = f64x2.div(f64x2.sub(f64x2.mul(v0, d0), overlap), size);
      const multiple = f64x2.div(f64x2.add(along, d0), f64x2.add(v0, size));
      for (let i = head + 1; i < end; i++) {
        const entry = f64x2.sub(lanes(ds, dz, i), f64x2.mul(multiple, lanes(s, z, i)));
        across = f64x2.add(across, f64x2.mul(entry, entry));
      }
      const speed = f64x2.div(f64x2.sub(f64x2.sqrt(across), along), size);
      fastest = f64x2.pmax(fastest, speed);
      poison = v128.or(poison, f64x2.ne(speed, speed));
    }
    return v128.any_true(poison) ? NaN : 1 / max(f64x2.extract_lane(fastest, 0), f64x2.extract_lane(fastest, 1));
  }

  private writeBlock(head: i32, size: i32, eta: f64, scaling: Scaling): void {
    const w = this.w.from(head),
      block = this.block;
    clearRows(block, size);
    block[0] = eta * w[0];
    for (let i = 1; i < size; i++) {
      const row = block.from(i * WIDTH),
        edge = eta * w[i],
        multiple = edge / (1 + w[0]);
      block[i] = edge;
      row[0] = edge;
      for (let j = 1; j < size; j++) row[j] = multiple * w[j];
      row[i] += eta;
    }
    scaling.setBlock(head, size, block);
  }

  /** H/η² has the eigenvalues ρ² and 1/ρ² along (1, ±w₁/‖w₁‖), with ρ = w₀ + ‖w₁‖, and 1 elsewhere. */
  private writeWide(head: i32, end: i32, eta: f64, scaling: Scaling): void {
    const w = this.w,
      raise = scaling.raise,
      lower = scaling.lower;
    const tail = tailNorm(w, head, end),
      rho = w[head] + tail;
    scaling.D.from(head).fill(end - head, eta * eta);
    raise[head] = sqrt(tail * rho);
    lower[head] = raise[head] / rho;
    const multiple = tail > 0 ? raise[head] / tail : 0;
    for (let i = head + 1; i < end; i++) {
      raise[i] = multiple * w[i];
      lower[i] = -raise[i] / rho;
    }
  }

  /** left = base·λ + primal·W⁻¹·Δs, and right = base·λ + dual·W·Δz. */
  @inline
  private scaleStep(k: i32, step: Variables, base: f64, primal: f64, dual: f64): void {
    const head = this.heads[k],
      size = this.heads[k + 1] - head,
      left = this.left,
      right = this.right;
    const w = this.w.from(head),
      lambda = this.lambda.from(head),
      ds = step.s.from(head),
      dz = step.z.from(head);
    const shrink = primal / this.eta[k],
      stretch = dual * this.eta[k];
    const primalOverlap = tailDot(w, ds, 0, size),
      dualOverlap = tailDot(w, dz, 0, size);
    const primalTurn = primalOverlap / (1 + w[0]) - ds[0],
      dualTurn = dualOverlap / (1 + w[0]) + dz[0];
    left[0] = base * lambda[0] + shrink * (w[0] * ds[0] - primalOverlap);
    right[0] = base * lambda[0] + stretch * (w[0] * dz[0] + dualOverlap);
    for (let i = 1; i < size; i++) {
      left[i] = base * lambda[i] + shrink * (ds[i] + primalTurn * w[i]);
      right[i] = base * lambda[i] + stretch * (dz[i] + dualTurn * w[i]);
    }
  }

  /** left = left∘right */
  @inline
  private multiply(size: i32): void {
    const left = this.left,
      right = this.right,
      left0 = left[0],
      right0 = right[0];
    let product = left0 * right0;
    for (let i = 1; i < size; i++) {
      product += left[i] * right[i];
      left[i] = left0 * right[i] + right0 * left[i];
    }
    left[0] = product;
  }

  /** target += W·v, where λ∘v = left. */
  @inline
  private addToTarget(k: i32, target: Reals): void {
    const head = this.heads[k],
      size = this.heads[k + 1] - head,
      v = this.left,
      eta = this.eta[k];
    const w = this.w.from(head),
      lambda = this.lambda.from(head),
      own = target.from(head);
    const determinant = this.radii[2 * k] * this.radii[2 * k + 1],
      inverse = 1 / lambda[0];
    const v0 = (lambda[0] * v[0] - tailDot(lambda, v, 0, size)) / determinant;
    let overlap: f64 = 0;
    for (let i = 1; i < size; i++) {
      v[i] = (v[i] - v0 * lambda[i]) * inverse;
      overlap += w[i] * v[i];
    }
    const turn = v0 + overlap / (1 + w[0]);
    own[0] += eta * (w[0] * v0 + overlap);
    for (let i = 1; i < size; i++) own[i] += eta * (v[i] + turn * w[i]);
  }
}

function lanes(a: Reals, b: Reals, i: i32): v128 {
  return v128.load64_lane(b.address(i), v128.load64_zero(a.address(i)), 1);
}
