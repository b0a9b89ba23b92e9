import { Reals } from "../../../../linalg/assembly/memory";
import { Variables } from "../embedding";
import { Scaling } from "../scaling";
import { Band, Cones } from "./cone";

/** Some loops take two rows at a time, and then an odd one. */
export class NonnegativeCones implements Cones {
  constructor(
    private readonly first: i32,
    private readonly end: i32,
  ) {}

  degree(): i32 {
    return this.end - this.first;
  }

  writeUnit(vector: Reals): void {
    vector.from(this.first).fill(this.degree(), 1);
  }

  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- self-dual
  margin(vector: Reals, _dual: bool): f64 {
    let least: f64 = Infinity;
    for (let i = this.first; i < this.end; i++) least = min(least, vector[i]);
    return least;
  }

  scale(point: Variables, scaling: Scaling): bool {
    const s = point.s,
      z = point.z,
      D = scaling.D,
      end = this.end;
    let i = this.first;
    for (; i + 1 < end; i += 2) D.setPair(i, f64x2.div(s.pair(i), z.pair(i)));
    if (i < end) D[i] = s[i] / z[i];
    return true;
  }

  aim(point: Variables, mu: f64, step: Variables, weight: f64, target: Reals): void {
    const s = point.s,
      z = point.z,
      ds = step.s,
      dz = step.z;
    for (let i = this.first, end = this.end; i < end; i++) target[i] = s[i] + (weight * ds[i] * dz[i] - mu) / z[i];
  }

  recentre(point: Variables, step: Variables, length: f64, band: Band, target: Reals): void {
    const s = point.s,
      z = point.z,
      ds = step.s,
      dz = step.z,
      end = this.end,
      both = f64x2.splat(length);
    let i = this.first;
    for (; i + 1 < end; i += 2) {
      const products = f64x2.mul(moved(s, both, ds, i), moved(z, both, dz, i));
      target.subtractPair(i, f64x2.div(band.pullBoth(products), z.pair(i)));
    }
    if (i < end) target[i] -= band.pull((s[i] + length * ds[i]) * (z[i] + length * dz[i])) / z[i];
  }

  reach(point: Variables, step: Variables, limit: f64): f64 {
    return this.reachZero(point.z, step.z, this.reachZero(point.s, step.s, limit));
  }

  private reachZero(v: Reals, d: Reals, limit: f64): f64 {
    const end = this.end;
    let length = limit,
      i = this.first;
    for (; i + 1 < end; i += 2) {
      if (!v128.any_true(f64x2.lt(moved(v, f64x2.splat(length), d, i), f64x2.splat(0)))) continue;
      length = shortened(v[i + 1], shortened(v[i], length, d[i]), d[i + 1]);
    }
    return i < end ? shortened(v[i], length, d[i]) : length;
  }
}

function moved(v: Reals, length: v128, d: Reals, i: i32): v128 {
  return f64x2.add(v.pair(i), f64x2.mul(length, d.pair(i)));
}

function shortened(value: f64, length: f64, change: f64): f64 {
  return value + length * change < 0 ? -value / change : length;
}
