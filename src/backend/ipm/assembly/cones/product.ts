import { Reals } from "../../../../linalg/assembly/memory";
import { Variables } from "../embedding";
import { ConeSizes } from "../problem";
import { Scaling } from "../scaling";
import { Frames } from "../semidefinite/frames";
import { Band, Cones } from "./cone";
import { ExponentialShape } from "./exponential";
import { NonnegativeCones } from "./nonnegative";
import { NonsymmetricCones } from "./nonsymmetric";
import { PowerShape } from "./power";
import { SecondOrderCones } from "./second-order";
import { SemidefiniteCones } from "./semidefinite";

class Product implements Cones {
  constructor(
    private readonly left: Cones,
    private readonly right: Cones,
  ) {}

  degree(): i32 {
    return this.left.degree() + this.right.degree();
  }

  writeUnit(vector: Reals): void {
    this.left.writeUnit(vector);
    this.right.writeUnit(vector);
  }

  margin(vector: Reals, dual: bool): f64 {
    return min(this.left.margin(vector, dual), this.right.margin(vector, dual));
  }

  scale(point: Variables, scaling: Scaling): bool {
    return this.left.scale(point, scaling) && this.right.scale(point, scaling);
  }

  aim(point: Variables, mu: f64, step: Variables, weight: f64, target: Reals): void {
    this.left.aim(point, mu, step, weight, target);
    this.right.aim(point, mu, step, weight, target);
  }

  recentre(point: Variables, step: Variables, length: f64, band: Band, target: Reals): void {
    this.left.recentre(point, step, length, band, target);
    this.right.recentre(point, step, length, band, target);
  }

  reach(point: Variables, step: Variables, limit: f64): f64 {
    return this.right.reach(point, step, this.left.reach(point, step, limit));
  }
}

/** Equalities need no entry: their slack stays 0 and their dual is free. */
export function conesOf(sizes: ConeSizes, frames: Frames): Cones {
  let row = sizes.zero + sizes.nonnegative;
  let cones: Cones = new NonnegativeCones(sizes.zero, row);
  if (sizes.secondOrder > 0) cones = new Product(cones, new SecondOrderCones(row, sizes.secondOrder, sizes.lengths));
  if (sizes.semidefinite > 0) cones = new Product(cones, new SemidefiniteCones(frames.all, frames.work));
  row = sizes.semidefiniteEnd;
  if (sizes.exponential > 0) {
    cones = new Product(cones, new NonsymmetricCones<ExponentialShape>(row, sizes.exponential, new ExponentialShape()));
  }
  row += 3 * sizes.exponential;
  if (sizes.power === 0) return cones;
  return new Product(cones, new NonsymmetricCones<PowerShape>(row, sizes.power, new PowerShape(sizes.alphas)));
}
